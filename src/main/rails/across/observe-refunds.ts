// A refund's log names an address and a total, and no deposit. The service says which deposits it
// was for, and is believed only where they add up to what the token moved.
import type { Address, Hex } from 'viem';
import { formatMoney, sum } from '../../../shared/amount.ts';
import { grouped, lowest, must, unique } from '../../../shared/collections.ts';
import { UnavailableError } from '../../../shared/errors.ts';
import type { Stage } from '../../../shared/standing.ts';
import { readLogs, readTokenTransfers, withTimes } from '../../chains/evm/logs.ts';
import type { Snapshot } from '../../chains/evm/snapshot.ts';
import { type Place, stageAt } from '../evidence.ts';
import { GapInLogs, type Lane } from '../rail.ts';
import { type Attribution, readAttributions } from './attribution.ts';
import { REFUNDED } from './contracts.ts';
import { argumentsIn, spanOf } from './logs.ts';
import { type Deposited, idIn } from './observe-origin.ts';
import { serviceOf } from './service.ts';

/** `unattributed`: money has come back that may be its own, and the service has yet to say. */
export type Refund =
  { stage: Stage } | { conflict: string } | { unseen: string } | { unattributed: Hex };

/** What one transaction of the pool refunded to the account, in one token. */
type Payout = {
  place: Place;
  token: Address;
  amount: bigint;
  /** Every transaction that ran a part of the same bundle, its own too. */
  bundle: Hex[];
};

/** What the service attributes to each transaction, by `keyOf`. */
type Totals = Map<string, bigint>;

/** How long the service gets to index a refund. */
const INDEXING_SECONDS = 3_600;

/** For one account's deposits that are unfilled and past their deadline. Those with no news are left out. */
export async function observeRefunds(
  lane: Lane,
  expired: readonly Deposited[],
): Promise<Map<Deposited, Refund>> {
  const { origin } = lane;
  const payouts = await readPayouts(origin, expired);
  const payoutsFor = ({ plan, relay }: Deposited): Payout[] =>
    payouts.filter(
      ({ token, place }) => token === plan.from.address && place.time > relay.fillDeadline,
    );

  const touched = expired.filter((transfer) => payoutsFor(transfer).length > 0);
  const [first] = touched;
  if (!first) return new Map();

  const all = (refund: Refund): Map<Deposited, Refund> =>
    new Map(touched.map((each) => [each, refund]));
  const service = serviceOf(lane);
  if (!service) {
    return all({
      conflict: `Across has refunded the account on ${origin.name}, and only its service can say for which deposits. Set rails.across.api in config.json.`,
    });
  }

  let attributions: Map<bigint, Attribution>;
  try {
    const depositor = { account: first.plan.account, chainId: origin.config.id };
    attributions = await readAttributions(service, depositor, touched);
  } catch (error) {
    if (error instanceof UnavailableError) return all({ unseen: error.message });
    throw error;
  }

  for (const [id, said] of attributions) attributions.set(id, placed(said, payouts));
  for (const [id, booked] of await bookedBefore(lane, touched, attributions))
    attributions.set(id, booked);

  const totals: Totals = new Map(
    grouped(attributions.values(), ({ tx, token }) => keyOf(tx, token)).map((alike) => [
      keyOf(alike[0].tx, alike[0].token),
      sum(alike.map(({ amount }) => amount)),
    ]),
  );

  return new Map(
    touched.flatMap((transfer) => {
      const said = attributions.get(transfer.relay.depositId);
      const refund = said
        ? weigh(transfer, said, payoutsFor(transfer), totals)
        : unexplained(origin, transfer, payoutsFor(transfer), totals);
      return refund ? [[transfer, refund]] : [];
    }),
  );
}

/** What the journal has booked in the same payments stands, or one could pass for many refunds in turn. */
async function bookedBefore(
  { origin, refundedIn }: Lane,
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
      const token = plan.from.address.toLowerCase();
      booked.set(BigInt(must(idIn(stages))), { tx, token, amount: plan.spend });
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

function weigh(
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

/** They are read from the deposits on, and not from a cursor: one may be attributed long after it. */
async function readPayouts(origin: Snapshot, expired: readonly Deposited[]): Promise<Payout[]> {
  const holders = expired.map(({ plan }) => plan.account);
  const tokens = expired.map(({ plan }) => plan.from.address);

  const logs = await readLogs(origin, {
    addresses: expired.map(({ plan }) => plan.order.pool),
    events: [REFUNDED],
    after: lowest(expired.map(({ funding }) => funding.block)),
  });
  const everybodys = logs.map((log) => ({ ...log, ...argumentsIn(REFUNDED, log) }));
  const leaves = await withTimes(
    origin,
    everybodys
      .filter(({ token }) => tokens.includes(token))
      .filter(({ refundAddresses }) => refundAddresses.some((each) => holders.includes(each))),
  );

  const { chain, after } = spanOf(
    origin,
    leaves.map(({ block }) => block),
  );
  const inflows = await readTokenTransfers(chain, { tokens, side: 'to', holders, after });

  return grouped(leaves, ({ tx, token }) => keyOf(tx, token)).map((alike) => {
    const [place] = alike;
    const { tx, token, address: pool } = place;
    const paid = inflows.filter(
      (log) => log.tx === tx && log.address === token && log.from === pool,
    );

    // The pool keeps a refund that the token refuses to move, and says so.
    const owed = alike.some(({ refundAmounts, refundAddresses, deferredRefunds }) =>
      refundAddresses.some(
        (each, at) => holders.includes(each) && refundAmounts[at] && !deferredRefunds,
      ),
    );
    if (owed && paid.length === 0) throw new GapInLogs(chain.name, 'the tokens of a refund');

    const bundle = everybodys
      .filter(({ rootBundleId }) => rootBundleId === place.rootBundleId)
      .map((leaf) => leaf.tx);
    return { place, token, amount: sum(paid.map(({ amount }) => amount)), bundle };
  });
}

function keyOf(tx: Hex, token: string): string {
  return `${tx} ${token.toLowerCase()}`;
}
