import type { ReactNode } from 'react';
import type { ChainBasics } from '../../../shared/settings.ts';
import { Copyable } from '../../components/copyable.tsx';
import { DialogButton } from '../../components/form/dialog-button.tsx';
import { Notice } from '../../components/notice.tsx';
import type { Column } from '../../components/table/column.ts';
import { ShortTable } from '../../components/table/short-table.tsx';
import { Topic } from '../topic.tsx';
import { AddTokenDialog } from './add-token-dialog.tsx';

const COLUMNS: readonly Column<ChainBasics['tokens'][number]>[] = [
  { title: 'Token', width: 160, cell: ({ token }) => token },
  { title: 'Address', cell: ({ address }) => <Copyable value={address} whole /> },
  { title: 'Decimals', align: 'right', cell: ({ decimals }) => decimals },
];

export function Tokens({ chain: { name, tokens } }: { chain: ChainBasics }): ReactNode {
  const add = (
    <DialogButton size="xs" dialog={(close) => <AddTokenDialog chain={name} onClose={close} />}>
      Add a token
    </DialogButton>
  );

  return (
    <Topic title="Tokens" about="What can be paid on this chain." action={add}>
      {tokens.length > 0 ? (
        <ShortTable label="Tokens" columns={COLUMNS} rows={tokens} keyOf={({ token }) => token} />
      ) : (
        <Notice tone="neutral" title="No tokens yet">
          Add one to pay from this chain or to it.
        </Notice>
      )}
    </Topic>
  );
}
