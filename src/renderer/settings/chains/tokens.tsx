import type { ReactNode } from 'react';
import type { ChainBasics } from '../../../shared/settings.ts';
import { Copyable } from '../../components/copyable.tsx';
import { DialogButton } from '../../components/form/dialog-button.tsx';
import { Notice } from '../../components/notice.tsx';
import type { Column } from '../../components/table/column.ts';
import { ROW_BUTTON } from '../../components/table/row-button.ts';
import { ShortTable } from '../../components/table/short-table.tsx';
import { RemoveButton } from '../remove-button.tsx';
import { Topic } from '../topic.tsx';
import { AddTokenDialog } from './add-token-dialog.tsx';

const COLUMNS: readonly Column<ChainBasics['tokens'][number]>[] = [
  { title: 'Token', width: 160, cell: ({ token }) => token },
  { title: 'Address', cell: ({ address }) => <Copyable value={address} whole /> },
  { title: 'Decimals', align: 'right', cell: ({ decimals }) => decimals },
];

export function Tokens({ chain: { name, tokens } }: { chain: ChainBasics }): ReactNode {
  const remove: (typeof COLUMNS)[number] = {
    title: 'Actions',
    align: 'right',
    cell: ({ token }) => (
      <RemoveButton
        noun="token"
        name={token}
        change={{ kind: 'remove-token', chain: name, token }}
        trigger={ROW_BUTTON}
      >
        It can no longer be paid on this chain, and balances of it are no longer shown.
      </RemoveButton>
    ),
  };
  const add = (
    <DialogButton size="xs" dialog={(close) => <AddTokenDialog chain={name} onClose={close} />}>
      Add a token
    </DialogButton>
  );

  return (
    <Topic title="Tokens" about="What can be paid on this chain." action={add}>
      {tokens.length > 0 ? (
        <ShortTable
          label="Tokens"
          columns={[...COLUMNS, remove]}
          rows={tokens}
          keyOf={({ token }) => token}
        />
      ) : (
        <Notice tone="neutral" title="No tokens yet">
          Add one to pay from this chain or to it.
        </Notice>
      )}
    </Topic>
  );
}
