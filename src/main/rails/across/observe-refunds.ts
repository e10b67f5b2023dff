// A refund's log names an address and a total, but no deposit. The service says which deposits it
// was for, and is trusted only if they add up to what the token moved.

import type { Hex } from 'viem';
import { formatMoney, sum } from '../../../shared/amount.ts';
import { grouped, must, unique } from '../../../shared/collections.ts';
import { UnavailableError } from '../../../shared/errors.ts';
import type { Stage } from '../../../shared/transfer-state.ts';
import type { Snapshot } from '../../chains/evm/snapshot.ts';
import { stageAt } from '../kit/evidence.ts';
import type { RailContext } from '../kit/rail.ts';
import { type Attribution, readAttributions } from './attribution.ts';
import { type Deposited, idIn } from './observe-origin.ts';
import { keyOf, type Payout, readPayouts, type Unseen } from './payouts.ts';
import { serviceOf } from './service.ts';

/**
 * `unattributed`: money has come back that may be its own, and the service has yet to say.
 * `unreported`: the service names no refund, and the chain was not searched for one.
 */
export type Refund =
  { stage: Stage } | { conflict: string } | Unseen | { unattributed: Hex } | { unreported: true };

/** What the service attributes to each transaction, by `keyOf`. */
type Totals = Map<string, bigint>;

/** How long the service gets to index a refund. */
const INDEXING_SECONDS = 3_600;

/** For one account's deposits that are unfilled and past their deadline. Those with no news are left out. */
export async function observeRefunds(
  context: RailContext,
  expired: readonly Deposited[],
): Promise<Map<Deposited, Refund>> {
  const { origin } = context;
  if (expired.length === 0) return new Map();

  const service = serviceOf(context);
  const depositor = { account: must(expired[0]).plan.account, chainId: origin.config.id };
  let asking: Promise<Map<bigint, Attribution> | Unseen> | undefined;
  const ask = (some: readonly Deposited[]): NonNullable<typeof asking> => {
    asking ??= readAttributions(must(service), depositor, some).catch(unseenFrom);
    return asking;
  };

  const read = await readPayouts(origin, expired, async () => (service ? ask(expired) : null));
  if ('unseen' in read) return new Map(expired.map((each) => [each, read]));

  const { payouts, isPartial } = read;
  const unreported = expired.flatMap((each): [Deposited, Refund][] =>
    isPartial ? [[each, { unreported: true }]] : [],
  );
  const payoutsFor = ({ plan, relay }: Deposited): Payout[] =>
    payouts.filter(
      ({ token, place }) => token === plan.from.address && place.time > relay.fillDeadline,
    );

  const touched = expired.filter((transfer) => payoutsFor(transfer).length > 0);
  if (touched.length === 0) return new Map(unreported);

  const all = (refund: Refund): Map<Deposited, Refund> =>
    new Map(touched.map((each) => [each, refund]));
  if (!service) {
    return all({
      conflict: `Across has refunded the account on ${origin.name}, and only its service can say for which deposits. Set rails.across.api in config.json.`,
    });
  }

  const attributions = await ask(touched);
  if ('unseen' in attributions) return all(attributions);

  for (const [id, said] of attributions) attributions.set(id, placed(said, payouts));
  for (const [id, booked] of await bookedBefore(context, touched, attributions))
    attributions.set(id, booked);

  const totals: Totals = new Map(
    grouped(attributions.values(), ({ tx, token }) => keyOf(tx, token)).map((alike) => [
      keyOf(alike[0].tx, alike[0].token),
      sum(alike.map(({ amount }) => amount)),
    ]),
  );

  return new Map([
    ...unreported,
    ...touched.flatMap((transfer): [Deposited, Refund][] => {
      const said = attributions.get(transfer.relay.depositId);
      const refund = said
        ? evaluate(transfer, said, payoutsFor(transfer), totals)
        : unexplained(origin, transfer, payoutsFor(transfer), totals);
      return refund ? [[transfer, refund]] : [];
    }),
  ]);
}

/**
 * Counts what the journal has already booked from the same payments, or one payment could pass for
 * many refunds in turn.
 */
async function bookedBefore(
  { origin, refundedIn }: RailContext,
  open: readonly Deposited[],
  attributions: ReadonlyMap<bigint, Attribution>,
): Promise<Map<bigint, Attribution>> {
  const { rail, account } = must(open[0]).plan;
  const booked = new Map<bigint, Attribution>();

  for (const tx of unique(
    open.flatMap(({ relay }) => attributions.get(relay.depositId)?.tx ?? []),
  )) {
    for (const { plan, stages } of await refundedIn(tx)) {
      if (plan.rail !== rail || plan.account !== account || plan.from.chain !== origin.name)
        continue;

      // A transfer over the v1 API has no deposit in the pool.
      const [id, token] = [idIn(stages), plan.from.address.toLowerCase()];
      if (id !== undefined) booked.set(BigInt(id), { tx, token, amount: plan.spend });
    }
  }
  for (const { relay } of open) booked.delete(relay.depositId);
  return booked;
}

/** Across's indexer names any one transaction of the refund's bundle, which may have paid others. */
function placed(said: Attribution, payouts: readonly Payout[]): Attribution {
  const alike = payouts.filter(({ token }) => token.toLowerCase() === said.token);
  const payout =
    alike.find(({ place }) => place.tx === said.tx) ??
    alike.find(({ bundle }) => bundle.includes(said.tx));

  return payout ? { ...said, tx: payout.place.tx } : said;
}

function evaluate(
  { plan: { from, spend } }: Deposited,
  said: Attribution,
  payouts: readonly Payout[],
  totals: Totals,
): Refund {
  const payout = payouts.find(({ place }) => place.tx === said.tx);
  const key = keyOf(said.tx, from.address);
  const [paid, attributed] = [payout?.amount ?? 0n, totals.get(key) ?? 0n];
  const shown = (amount: bigint): string => formatMoney({ ...from, amount });
  const claim = `Across says that it was refunded in ${said.tx}`;

  if (said.amount !== spend || keyOf(said.tx, said.token) !== key) {
    return { conflict: `${claim}, but not with the ${shown(spend)} that was deposited.` };
  }
  if (!payout || paid !== attributed) {
    return {
      conflict: `${claim}, among deposits of ${shown(attributed)} in all, but the account got ${shown(paid)} there.`,
    };
  }
  return { stage: stageAt('refunded', from.chain, payout.place, spend) };
}

/** Null where other deposits account for all that has come back. */
function unexplained(
  { head }: Snapshot,
  { plan: { from } }: Deposited,
  payouts: readonly Payout[],
  totals: Totals,
): Refund | null {
  const payout = payouts.find(
    ({ place, token, amount }) => amount !== (totals.get(keyOf(place.tx, token)) ?? 0n),
  );
  if (!payout) return null;

  const { place, amount } = payout;
  if (head.time <= place.time + INDEXING_SECONDS) return { unattributed: place.tx };

  return {
    conflict: `Across refunded ${formatMoney({ ...from, amount })} to the account in ${place.tx}. The deposits that it names do not add up to that, and this one may be missing from them.`,
  };
}

function unseenFrom(error: unknown): Unseen {
  if (error instanceof UnavailableError) return { unseen: error.message };
  throw error;
}
