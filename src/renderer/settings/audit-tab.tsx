import { Anchor, Text } from '@mantine/core';
import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { Link } from 'wouter';
import type { AuditEntry } from '../../shared/audit.ts';
import { familyByForm } from '../../shared/families/addresses.ts';
import { visible } from '../../shared/parsed.ts';
import { useApi } from '../api/api.tsx';
import { Address } from '../components/address.tsx';
import { Failure } from '../components/failure.tsx';
import { Loading } from '../components/loading.tsx';
import type { Column } from '../components/table/column.ts';
import { ShortTable } from '../components/table/short-table.tsx';
import { Time } from '../components/time.tsx';
import { shortHex } from '../format/names.ts';
import { paths } from '../routing/paths.ts';
import { useOpenTransfer } from '../routing/use-open-transfer.ts';
import { AuditCheck } from './audit-check.tsx';
import { Topic } from './topic.tsx';

const AT_ONCE = 50;

const COLUMNS: readonly Column<AuditEntry>[] = [
  { title: 'When', cell: ({ at }) => <Time at={at} /> },
  {
    title: 'Who',
    cell: ({ actor }) => (
      <Text inherit truncate maw={220} title={actor}>
        {actor}
      </Text>
    ),
  },
  {
    title: 'Did',
    cell: ({ act, detail, reason }) => (
      <>
        <span title={act}>
          {act.replace(/\b(0x[0-9a-fA-F]{40}|[\dA-Za-z]{34,44}\b)/, shortHex)}
        </span>
        {detail && <Text inherit span c="dimmed">{` ${detail}`}</Text>}
        {reason && (
          <Text inherit c="dimmed" truncate maw={280} title={visible(reason)}>
            {visible(reason)}
          </Text>
        )}
      </>
    ),
  },
  {
    title: 'Concerning',
    cell: ({ subject }) => subject && <Subject id={subject} />,
  },
];

export function AuditTab(): ReactNode {
  const [limit, setLimit] = useState(AT_ONCE);
  const {
    data: entries,
    error,
    isPending,
    refetch,
  } = useQuery(
    useApi().audit.list.queryOptions({ input: { limit }, placeholderData: keepPreviousData }),
  );

  return (
    <>
      <Topic title="Integrity" about="Checks that no entry was edited or removed.">
        <AuditCheck />
      </Topic>

      <Topic
        title="Latest entries"
        about="Who planned, approved, published, cancelled and refunded."
      >
        <Failure title="The trail could not be read" error={error} onRetry={refetch} />
        {isPending && <Loading>Reading the journal…</Loading>}
        {entries?.length === 0 && <Text>Nothing yet. Plan a batch, and it is listed here.</Text>}
        {entries && entries.length > 0 && (
          <ShortTable
            label="Audit trail"
            columns={COLUMNS}
            rows={entries}
            keyOf={({ seq }) => `${seq}`}
          />
        )}
        {entries?.length === limit && (
          <Anchor component="button" ta="left" onClick={() => setLimit(limit + AT_ONCE)}>
            Show earlier entries
          </Anchor>
        )}
      </Topic>
    </>
  );
}

/** A batch or transfer id is a link. Anything else is an address or a hash, and copies on click. */
function Subject({ id }: { id: string }): ReactNode {
  const { hrefOf } = useOpenTransfer();
  const [, account, number] = /^\d+:(.+):(\d+)$/.exec(id) ?? [];
  if (account) {
    return (
      <>
        Transaction {number} of <Address of={account} />
      </>
    );
  }
  if (!/^[bt]_/.test(id)) return <Address of={id} whole={id.length < 40 && !familyByForm(id)} />;

  const [noun, href] = id.startsWith('b_') ? ['Batch', paths.batch(id)] : ['Transfer', hrefOf(id)];
  return (
    <Anchor component={Link} href={href} inherit>
      {noun} {id}
    </Anchor>
  );
}
