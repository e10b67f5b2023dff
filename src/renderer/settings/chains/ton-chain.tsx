import { Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { NATIVE_TON } from '../../../shared/families/ton-address.ts';
import type { NetworkView } from '../../../shared/views.ts';
import { Copyable } from '../../components/copyable.tsx';
import { Fact, Facts } from '../../components/facts.tsx';
import type { Column } from '../../components/table/column.ts';
import { ShortTable } from '../../components/table/short-table.tsx';
import { Topic } from '../topic.tsx';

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
export function TonChain({ chain: { name, id, explorer, tokens } }: { chain: Chain }): ReactNode {
  return (
    <>
      <Topic title="Network" about="Gas on this chain is paid in TON.">
        <Facts>
          <Fact label="Global id">{`${id}`}</Fact>
          <Fact label="Explorer">{explorer ?? 'None'}</Fact>
        </Facts>
        <Text c="dimmed">Its explorer and tokens are set in config.json, under chains.{name}.</Text>
      </Topic>
      <Topic title="Tokens" about="What can be paid on this chain.">
        <ShortTable label="Tokens" columns={COLUMNS} rows={tokens} keyOf={({ token }) => token} />
      </Topic>
    </>
  );
}

function kindOf({ address, kind }: Chain['tokens'][number]): string {
  if (address === NATIVE_TON) return 'Native coin';
  return kind === 'nft' ? 'NFT collection' : 'Jetton';
}
