// The ends of a transfer on Tron and Solana, whose nodes report no balances from a simulation.
import { zip } from '../../../shared/collections.ts';
import type { Asset, BalanceChange } from '../../../shared/transfer.ts';
import { readHolders } from '../../chains/solana/recipients.ts';
import type { SolanaSnapshot } from '../../chains/solana/snapshot.ts';
import { balanceOf } from '../../chains/tron/contracts.ts';
import type { TronSnapshot } from '../../chains/tron/snapshot.ts';

type Wanted = { asset: Pick<Asset, 'address'>; holder: string; delta: bigint };

/** Each holder's balance now, and what `delta` makes of it. */
export async function balanceChanges(
  chain: TronSnapshot | SolanaSnapshot,
  wanted: readonly Wanted[],
): Promise<BalanceChange[]> {
  const holders = wanted.map(({ asset, holder }) => ({ token: asset.address, holder }));
  const balances =
    'accounts' in chain
      ? (await readHolders(chain, holders)).map(({ balance }) => balance ?? 0n)
      : await Promise.all(holders.map(({ token, holder }) => balanceOf(chain, token, holder)));

  return zip(wanted, balances).map(([{ asset, holder, delta }, before]) => ({
    chain: chain.name,
    holder,
    token: asset.address,
    delta,
    before,
    after: before + delta,
  }));
}
