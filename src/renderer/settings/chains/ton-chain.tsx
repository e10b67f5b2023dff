import type { ReactNode } from 'react';
import { NATIVE_TON } from '../../../shared/families/ton-address.ts';
import type { NetworkView } from '../../../shared/views.ts';
import { Copyable } from '../../components/copyable.tsx';
import { useFields } from '../../components/form/use-fields.ts';
import type { Column } from '../../components/table/column.ts';
import { ShortTable } from '../../components/table/short-table.tsx';
import { SettingsForm } from '../settings-form.tsx';
import { Topic } from '../topic.tsx';
import { ExplorerInput, explorerField } from './explorer-input.tsx';

type Chain = NetworkView['chains'][number];

const COLUMNS: readonly Column<Chain['tokens'][number]>[] = [
  { title: 'Token', cell: ({ token }) => token },
  { title: 'Kind', cell: kindOf },
  {
    title: 'Contract',
    cell: ({ address }) => (address === NATIVE_TON ? '–' : <Copyable value={address} whole />),
  },
  { title: 'Decimals', align: 'right', cell: ({ decimals }) => decimals },
];

/** A TON chain has no gas price, markets or contracts of ours. */
export function TonChain({ chain }: { chain: Chain }): ReactNode {
  const fields = useFields({ explorer: explorerField(chain) });

  return (
    <>
      <Topic
        title="Tokens"
        about="What can be paid on this chain. On TON, they cannot be changed from a page."
      >
        <ShortTable
          label="Tokens"
          columns={COLUMNS}
          rows={chain.tokens}
          keyOf={({ token }) => token}
        />
      </Topic>
      <Topic title="Explorer" about="Gas on this chain is paid in TON.">
        <SettingsForm
          fields={fields}
          describe={(values) => ({ kind: 'ton-chain', chain: chain.name, ...values })}
        >
          <ExplorerInput {...fields.bind('explorer')} />
        </SettingsForm>
      </Topic>
    </>
  );
}

function kindOf({ address, kind }: Chain['tokens'][number]): string {
  if (address === NATIVE_TON) return 'Native coin';
  return kind === 'nft' ? 'NFT collection' : 'Jetton';
}
