// What a direct payment has in common on Tron and Solana.
import { isCoin } from '../../../shared/assets.ts';
import { zip } from '../../../shared/collections.ts';
import type { ExpiringFamily } from '../../../shared/families/family.ts';
import type { Parsed } from '../../../shared/parsed.ts';
import type { Offer, Request } from '../../../shared/transfer.ts';
import { isTo } from '../../chains/expiring/receipts.ts';
import type { TokenMove } from '../../journal/model/records.ts';
import { balanceChanges } from '../kit/balance-changes.ts';
import { stageAt } from '../kit/evidence.ts';
import type { Followed, Observation } from '../kit/observation.ts';
import type { Carried, RailContext, SimulationPlan, Terms } from '../kit/rail.ts';
import { timesFrom } from './times.ts';

type Context = RailContext<ExpiringFamily, ExpiringFamily>;

const NOTE = 'The node ran the transfer. The balances after it are calculated.';
const TRX_NOTE =
  'A node cannot run a transfer of TRX in advance. The balances after it are calculated.';

export async function offer(
  { origin }: Context,
  requests: readonly Request[],
  { priced }: Terms,
): Promise<Parsed<Offer<null>>[]> {
  return requests.map(({ amount }) => {
    priced();
    return { value: { spend: amount, orderId: null, order: null, ...timesFrom(origin.head.time) } };
  });
}

export function paymentOf({ account, from, recipient, amount }: Request): TokenMove {
  return { token: from.address, from: account, to: recipient, amount };
}

/** `failures` has, for each transfer, why the node could not run it, to follow "because". */
export async function simulated(
  { origin }: Context,
  transfers: readonly Carried<null, ExpiringFamily, ExpiringFamily>[],
  failures: readonly (string | null)[],
): Promise<SimulationPlan[]> {
  const changes = await balanceChanges(
    origin,
    transfers.flatMap(({ plan: { account, recipient, from: asset, amount } }) => [
      { asset, holder: account, delta: -amount },
      { asset, holder: recipient, delta: amount },
    ]),
  );

  return zip(transfers, failures).map(([{ plan }, failure], index) => ({
    origin: {
      changes: failure ? [] : changes.slice(2 * index, 2 * index + 2),
      error: failure && `It would fail on ${origin.name}, because ${failure}.`,
      note: plan.from.family === 'tron' && isCoin(plan.from) ? TRX_NOTE : NOTE,
    },
    destination: null,
  }));
}

/** The outcome has what moved, so no node is asked. Each move pays one transfer, even among equal ones. */
export async function observe(
  { origin }: Context,
  transfers: readonly Followed<null, ExpiringFamily, ExpiringFamily>[],
): Promise<Observation[]> {
  const unclaimed = new Map(
    transfers.map(({ funding }) => [funding.hash, [...(funding.moves ?? [])]]),
  );

  return transfers.map(({ plan, funding }) => {
    const nothing = { stages: [], escrow: null, conflict: null };
    if (funding.result !== 'succeeded') return nothing;

    const { token, from, to, amount } = paymentOf(plan);
    const moves = unclaimed.get(funding.hash) ?? [];
    const index = moves.findIndex(
      (move) =>
        move.token === token && move.from === from && move.amount === amount && isTo(move, to),
    );
    if (index === -1) {
      const conflict = `The transaction succeeded, but ${plan.to.token} shows no payment of this amount to the recipient.`;
      return { ...nothing, conflict };
    }

    moves.splice(index, 1);
    const place = { ...funding, tx: funding.hash };
    return { ...nothing, stages: [stageAt('delivered', origin.name, place, amount)] };
  });
}
