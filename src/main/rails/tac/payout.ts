import { parseTonHash, type TonAddress } from '../../../shared/families/ton-address.ts';
import { historyOf } from '../../chains/ton/history.ts';
import type { TonSnapshot } from '../../chains/ton/snapshot.ts';
import { followFrom, type Trace } from '../../chains/ton/trace.ts';
import type { Profile } from './sequencer.ts';

/**
 * All the transactions that followed from executing an operation on TON's layer. Null until the
 * sequencer has named one of the layer's transactions, and its whole trace has run.
 */
export async function payoutOnTon(
  chain: TonSnapshot,
  layer: TonAddress,
  after: bigint,
  { executedInTON }: Profile,
  payee: TonAddress,
): Promise<Trace | null> {
  const hashes = (executedInTON?.transactions ?? []).map(({ hash }) => parseTonHash(hash));
  if (hashes.length === 0) return null;

  const starts = (await historyOf(chain, layer, after)).filter(({ hash }) => hashes.includes(hash));
  const traces = await Promise.all(starts.map((start) => followFrom(chain, start, [payee])));

  if (traces.length === 0 || traces.some(({ ended }) => !ended)) return null;
  return { entries: traces.flatMap(({ entries }) => entries), ended: true };
}
