// What the pool has refunded to an account. No state shows a refund, so it is known by its logs alone.
import type { Address, Hex } from 'viem';
import { sum } from '../../../shared/amount.ts';
import { grouped, lowest } from '../../../shared/collections.ts';
import { blocksOf, isLong, readFirstPage } from '../../chains/evm/find-logs.ts';
import { type Log, readLogs, readTokenTransfers, withTimes } from '../../chains/evm/logs.ts';
import type { Snapshot } from '../../chains/evm/snapshot.ts';
import type { Place } from '../kit/evidence.ts';
import { GapInLogs } from '../kit/observation.ts';
import type { Attribution } from './attribution.ts';
import { REFUNDED } from './contracts.ts';
import { argumentsIn } from './logs.ts';
import type { Deposited } from './observe-origin.ts';

/** What one transaction of the pool refunded to the account, in one token. */
export type Payout = {
  place: Place;
  token: Address;
  amount: bigint;
  /** Every transaction that ran a part of the same bundle, its own too. */
  bundle: Hex[];
};

export type Unseen = { unseen: string };

/** `isPartial`: only the blocks that the service named were read. */
export type Payouts = { payouts: Payout[]; isPartial: boolean };

/**
 * Every poll of an overdue transfer reads these pages again, so beyond this many the service is
 * trusted.
 */
const MOST_PAGES = 50;

/**
 * Logs are read from the deposits onwards, not from a cursor, since a refund may be attributed long
 * after it is paid. If that is many pages, the service is asked where to look. `askService` returns
 * null if there is no service.
 */
export async function readPayouts(
  origin: Snapshot,
  expired: readonly Deposited[],
  askService: () => Promise<ReadonlyMap<bigint, Attribution> | Unseen | null>,
): Promise<Payouts | Unseen> {
  const query = { addresses: expired.map(({ plan }) => plan.order.pool), events: [REFUNDED] };
  const after = lowest(expired.map(({ funding }) => funding.block));

  const first = await readFirstPage(origin, query, after);
  const said = isLong(origin, first.reached) ? await askService() : null;
  if (said && 'unseen' in said) return said;

  if (said) {
    const named = expired.flatMap(({ relay }) => said.get(relay.depositId)?.tx ?? []);
    const blocks = await blocksOf(origin, named);
    const payouts = await payoutsIn(origin, expired, await readLogs(origin, { ...query, blocks }));

    // The service may know of a refund that is newer than the snapshot. The next poll sees it.
    if (blocks.some((block) => block > origin.head.number)) return { payouts, isPartial: false };

    // Read every block before calling the service wrong, or a transfer overdue.
    const isTooLong = isLong(origin, first.reached, MOST_PAGES);
    const isExplained = ({ plan, relay }: Deposited): boolean => {
      const tx = said.get(relay.depositId)?.tx;
      return tx
        ? payouts.some(({ token, bundle }) => token === plan.from.address && bundle.includes(tx))
        : isTooLong || origin.head.time <= relay.fillDeadline + plan.order.refundSeconds;
    };
    if (expired.every(isExplained)) return { payouts, isPartial: true };
  }

  const rest = await readLogs(origin, { ...query, after: first.reached });
  return { payouts: await payoutsIn(origin, expired, [...first.logs, ...rest]), isPartial: false };
}

async function payoutsIn(
  chain: Snapshot,
  expired: readonly Deposited[],
  logs: readonly Log[],
): Promise<Payout[]> {
  const holders = expired.map(({ plan }) => plan.account);
  const tokens = expired.map(({ plan }) => plan.from.address);

  const everybodys = logs.map((log) => ({ ...log, ...argumentsIn(REFUNDED, log) }));
  const leaves = await withTimes(
    chain,
    everybodys
      .filter(({ token }) => tokens.includes(token))
      .filter(({ refundAddresses }) => refundAddresses.some((each) => holders.includes(each))),
  );

  const blocks = leaves.map(({ block }) => block);
  const inflows = await readTokenTransfers(chain, { tokens, side: 'to', holders, blocks });

  return grouped(leaves, ({ tx, token }) => keyOf(tx, token)).map((alike) => {
    const [place] = alike;
    const { tx, token, address: pool } = place;
    const paid = inflows.filter(
      (log) => log.tx === tx && log.address === token && log.from === pool,
    );

    // If the token refuses to move a refund, the pool keeps it and logs it as deferred.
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

export function keyOf(tx: Hex, token: string): string {
  return `${tx} ${token.toLowerCase()}`;
}
