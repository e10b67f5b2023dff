// A solver that does not wait for finality may deliver on a deposit that a reorg then undoes for good.
import { zip } from '../../../shared/collections.ts';
import type { Family } from '../../../shared/families/family.ts';
import { isArrival, type Stage } from '../../../shared/transfer-state.ts';
import type { Followed, Observation } from '../kit/observation.ts';

const NOTHING: Observation = { stages: [], escrow: null, conflict: null };

/**
 * Observes the transfers whose funding failed. `findArrivals` looks for a delivery of each on the
 * destination, since one that was delivered must not be sent again.
 */
export async function observeUnfunded<T extends Followed<unknown, Family, Family>>(
  transfers: readonly T[],
  findArrivals: (unfunded: T[]) => Promise<(Stage | undefined)[]>,
): Promise<(transfer: T) => Observation> {
  const open = transfers.filter(
    ({ funding, settled }) => funding.result !== 'succeeded' && !settled.some(isArrival),
  );
  const found = new Map(open.length > 0 ? zip(open, await findArrivals(open)) : []);

  return (transfer) => {
    const arrival = found.get(transfer) ?? transfer.settled.find(isArrival);
    const bridge = { state: 'moving', words: 'It arrived.', closed: true } as const;
    return arrival ? { ...NOTHING, stages: [arrival], bridge } : NOTHING;
  };
}
