import { Button } from '@mantine/core';
import { Stamp } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { type InboxItem, spokenTally, waitsForYou } from '../../shared/inbox.ts';
import { visible } from '../../shared/parsed.ts';
import { listed, withCommas } from '../../shared/words.ts';
import { useMay } from '../api/me.ts';
import { InlineTotals } from '../components/amount.tsx';
import { Empty } from '../components/empty.tsx';
import { Failure } from '../components/failure.tsx';
import { Loading } from '../components/loading.tsx';
import { Screen } from '../components/screen.tsx';
import type { Column } from '../components/table/column.ts';
import { RowLink } from '../components/table/row-link.tsx';
import { ShortTable } from '../components/table/short-table.tsx';
import { Tag } from '../components/tag.tsx';
import { Time } from '../components/time.tsx';
import { paths } from '../routing/paths.ts';
import { useInbox } from './use-inbox.ts';

const COLUMNS: readonly Column<InboxItem>[] = [
  {
    title: 'Batch',
    cell: ({ batch }) => <RowLink href={paths.approval(batch.id)}>{visible(batch.name)}</RowLink>,
  },
  {
    title: 'Amount',
    align: 'right',
    cell: ({ batch }) => <InlineTotals of={batch.review.payouts} />,
  },
  { title: 'Transfers', align: 'right', cell: ({ batch }) => withCommas(batch.review.transfers) },
  { title: 'Proposed by', cell: ({ proposers }) => listed(proposers) },
  { title: 'Approvals', cell: ({ tally }) => spokenTally(tally) },
  {
    title: 'Waits for',
    cell: (item) =>
      waitsForYou(item) ? <Tag label="You" tone="warn" /> : <Tag label="Others" tone="neutral" />,
  },
  {
    title: 'Submitted',
    cell: ({ batch }) => <Time at={batch.submission?.at ?? batch.createdAt} />,
  },
];

export function InboxScreen(): ReactNode {
  const { data, error, refetch } = useInbox();
  const signFile = useMay('approve') && (
    <Button component={Link} href={paths.signRequest} variant="default">
      Sign a request’s file
    </Button>
  );

  return (
    <Screen title="Approvals" actions={signFile}>
      <Failure title="The inbox could not be read" error={error} onRetry={refetch} />
      {!data && !error && <Loading>Reading the journal…</Loading>}
      {data?.batches.length === 0 && (
        <Empty icon={Stamp} title="Nothing waits for approval">
          A batch shows here when an operator submits it. Waybill sends it as soon as it has the
          approvals that its account’s policy asks for.
        </Empty>
      )}
      {data && data.batches.length > 0 && (
        <ShortTable
          label="Batches that wait for approval"
          columns={COLUMNS}
          rows={data.batches}
          keyOf={({ batch }) => batch.id}
          wraps
        />
      )}
    </Screen>
  );
}
