import { Layers } from 'lucide-react';
import type { ReactNode } from 'react';
import { KEPT, PAID, tallyOfRows } from '../../../shared/batch-figures.ts';
import { visible } from '../../../shared/parsed.ts';
import type { BatchView } from '../../../shared/views.ts';
import { withCommas } from '../../../shared/words.ts';
import { useApi } from '../../api/api.tsx';
import { useMay } from '../../api/me.ts';
import { usePaged } from '../../api/use-paged.ts';
import { InlineTotals } from '../../components/amount.tsx';
import { Empty } from '../../components/empty.tsx';
import { Screen } from '../../components/screen.tsx';
import type { Column } from '../../components/table/column.ts';
import { PagedTable } from '../../components/table/paged-table.tsx';
import { RowLink } from '../../components/table/row-link.tsx';
import { Tag } from '../../components/tag.tsx';
import { Time } from '../../components/time.tsx';
import { paths } from '../../routing/paths.ts';
import { badgeOf } from '../batch-state.ts';
import { StatusBar } from '../status-bar.tsx';
import { ImportZone } from './import-zone.tsx';

const COLUMNS: readonly Column<BatchView>[] = [
  {
    title: 'Batch',
    cell: ({ id, name }) => <RowLink href={paths.batch(id)}>{visible(name)}</RowLink>,
  },
  {
    title: 'Amount',
    align: 'right',
    cell: ({ figures }) => <InlineTotals of={tallyOfRows(figures, KEPT).amounts} />,
  },
  { title: 'Status', width: 150, cell: (batch) => <Tag {...badgeOf(batch)} /> },
  { title: 'Progress', width: 120, cell: (batch) => <StatusBar batch={batch} /> },
  {
    title: 'Paid',
    width: 116,
    align: 'right',
    cell: ({ figures }) =>
      figures.state !== 'discarded' &&
      [tallyOfRows(figures, PAID), tallyOfRows(figures)]
        .map(({ transfers }) => withCommas(transfers))
        .join(' of '),
  },
  { title: 'Created', width: 132, cell: ({ createdAt }) => <Time at={createdAt} /> },
];

export function BatchesScreen(): ReactNode {
  const api = useApi();
  const mayPlan = useMay('plan');

  const list = usePaged(api.batches.list.key(), async (page, signal) => {
    const { batches, total } = await api.batches.list.call(page, { signal });
    return { rows: batches, total };
  });

  return (
    <Screen title="Batches">
      {mayPlan && <ImportZone />}
      <PagedTable
        label="Batches"
        list={list}
        columns={COLUMNS}
        keyOf={({ id }) => id}
        empty={
          <Empty icon={Layers} title="No batches yet">
            {mayPlan
              ? 'Drop a payout file above. Waybill checks each row and simulates both ends, so that you see what will happen before you send it.'
              : 'They show here once an operator plans one.'}
          </Empty>
        }
      />
    </Screen>
  );
}
