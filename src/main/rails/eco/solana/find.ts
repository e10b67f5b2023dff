import type { Hex } from 'viem';
import { grouped, unique } from '../../../../shared/collections.ts';
import { outcomeOf } from '../../../chains/expiring/receipts.ts';
import type { SolanaReceipt } from '../../../chains/solana/receipts.ts';
import type { SolanaSnapshot } from '../../../chains/solana/snapshot.ts';
import type { Search } from '../../kit/search.ts';
import type { Publication } from '../end.ts';
import { historiesOf } from './history.ts';
import { callsIn, vaultOf } from './portal.ts';

type Named = { portal: string; intentHash: Hex };

export async function inReceipt(
  search: Search,
  chain: SolanaSnapshot,
  portals: readonly string[],
  receipt: SolanaReceipt,
): Promise<{ published: Publication<'solana'>[]; named: Hex[] }> {
  const { there = [], here = [] } = Object.groupBy(callsIn(receipt, portals), ({ name }) =>
    name === 'fulfill' ? 'there' : 'here',
  );
  const published = grouped(here, ({ intentHash }) => intentHash).map(([call]) =>
    publicationOf(search, chain, call, [receipt]),
  );
  return {
    published: (await Promise.all(published)).flat(),
    named: unique(there.map(({ intentHash }) => intentHash)),
  };
}

export async function withHashes(
  search: Search,
  chain: SolanaSnapshot,
  portals: readonly string[],
  hashes: readonly Hex[],
): Promise<Publication<'solana'>[]> {
  const published = portals.flatMap((portal) =>
    hashes.map((intentHash) => publicationOf(search, chain, { portal, intentHash }, [])),
  );
  return (await Promise.all(published)).flat();
}

/** From the vault's history, and any transactions that are `known` to concern the intent. */
async function publicationOf(
  search: Search,
  chain: SolanaSnapshot,
  { portal, intentHash }: Named,
  known: readonly SolanaReceipt[],
): Promise<Publication<'solana'>[]> {
  const vault = vaultOf(portal, intentHash);
  const [history = []] = await historiesOf(chain, [{ address: vault, after: 0 }], 'partial');
  const calls = [...history, ...known].flatMap((receipt) =>
    callsIn(receipt, [portal]).flatMap((call) =>
      call.intentHash === intentHash ? { ...call, receipt } : [],
    ),
  );

  const published = calls.find((call) => call.name === 'publish');
  if (!published) {
    for (const { receipt } of calls.slice(0, 1))
      search.giveUp(
        receipt.id,
        `Eco's intent ${intentHash} is in ${receipt.id} on ${chain.name}. It cannot be followed, since no transaction of its vault has its route.`,
      );
    return [];
  }

  // Anybody may publish or fund an intent, so the one in which its creator paid is preferred.
  const { destination, route, reward } = published;
  const fundings = calls.filter(({ name }) => name === 'fund');
  const { receipt } =
    fundings.find(({ receipt: { moves } }) =>
      moves.some(({ from, to }) => from === reward.creator && to === vault),
    ) ??
    fundings[0] ??
    published;
  return [{ portal, intentHash, destination, route, reward, funding: outcomeOf(receipt) }];
}
