import type { ReactNode } from 'react';
import type { NetworkView } from '../../../shared/views.ts';
import { useNetwork } from '../../api/network.ts';
import { Copyable } from '../../components/copyable.tsx';
import { DialogButton } from '../../components/form/dialog-button.tsx';
import { Notice } from '../../components/notice.tsx';
import type { Column } from '../../components/table/column.ts';
import { ROW_BUTTON } from '../../components/table/row-button.ts';
import { ShortTable } from '../../components/table/short-table.tsx';
import { MARKET_NAMES } from '../../format/markets.ts';
import { RemoveButton } from '../remove-button.tsx';
import { Topic } from '../topic.tsx';
import { AddMarketDialog } from './add-market-dialog.tsx';

const COLUMNS: readonly Column<NetworkView['chains'][number]['markets'][number]>[] = [
  { title: 'Market', width: 160, cell: ({ id }) => id },
  { title: 'Contract', cell: ({ address }) => <Copyable value={address} whole /> },
  { title: 'Kind', align: 'right', cell: ({ kind }) => MARKET_NAMES[kind] },
];

export function Markets({ chain }: { chain: string }): ReactNode {
  const markets = useNetwork().chains.find(({ name }) => name === chain)?.markets ?? [];
  const remove: (typeof COLUMNS)[number] = {
    title: 'Actions',
    align: 'right',
    cell: ({ id }) => (
      <RemoveButton
        noun="market"
        name={id}
        change={{ kind: 'remove-market', chain, id }}
        trigger={ROW_BUTTON}
      >
        New actions can no longer use it. Money that is in it stays there, and cannot be seen or
        withdrawn here until it is added again.
      </RemoveButton>
    ),
  };
  const add = (
    <DialogButton size="xs" dialog={(close) => <AddMarketDialog chain={chain} onClose={close} />}>
      Add a market
    </DialogButton>
  );

  return (
    <Topic title="Markets" about="Where actions can swap, lend, deposit and wrap." action={add}>
      {markets.length > 0 ? (
        <ShortTable
          label="Markets"
          columns={[...COLUMNS, remove]}
          rows={markets}
          keyOf={({ id }) => id}
        />
      ) : (
        <Notice tone="neutral" title="No markets">
          Add one to use it in a transfer’s actions.
        </Notice>
      )}
    </Topic>
  );
}
