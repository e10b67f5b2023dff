import { smaller } from '../../../../shared/amount.ts';
import { must } from '../../../../shared/collections.ts';
import type { Family } from '../../../../shared/families/family.ts';
import { NATIVE_TON, type TonAddress } from '../../../../shared/families/ton-address.ts';
import type { Stage, StageName } from '../../../../shared/transfer-state.ts';
import type { Entry } from '../../../chains/ton/history.ts';
import { receiptIn } from '../../../chains/ton/receipts.ts';
import type { TonSnapshot } from '../../../chains/ton/snapshot.ts';
import { follow, type Hop, succeeded, type Trace } from '../../../chains/ton/trace.ts';
import { stageAt } from '../evidence.ts';
import type { Followed, Observation } from '../observation.ts';
import { type TonOrder, timesSent } from './order.ts';

export type FromTon = Followed<TonOrder, 'ton', Family>;

export type Departure = Trace & {
  /** The messages that the wallet did send. */
  hops: Hop[];
  /** Null while the transfer's own amount has not left the account. */
  funded: Stage | null;
};

export function stageOf(
  name: StageName,
  { name: chain }: TonSnapshot,
  { hash: tx, time }: Pick<Entry, 'hash' | 'time'>,
  amount: bigint | null,
): Stage {
  return stageAt(name, chain, { tx, block: null, time }, amount);
}

/** Follows what a wallet sent for one transfer, but not into the account itself or `others`. */
export async function readDeparture(
  chain: TonSnapshot,
  { id, plan, funding }: Pick<FromTon, 'id' | 'plan' | 'funding'>,
  others: readonly TonAddress[],
): Promise<Departure> {
  const { account, order, from, amount } = plan;
  const times = timesSent(id, order, funding);
  const hops = order.messages.flatMap(({ to }, index) => {
    const lt = times[index] ?? null;
    return lt === null ? [] : { from: account, to, lt };
  });
  const trace = await follow(chain, hops, [account, ...others]);

  // TON leaves with its message. A jetton or an item leaves once its own contract has accepted the
  // transfer.
  const agreed = trace.entries.find(
    (entry) => entry.cause?.lt === times[0] && entry.cause?.from === account && succeeded(entry),
  );
  const left = from.address === NATIVE_TON ? hops.length > 0 && funding : agreed;
  return { ...trace, hops, funded: left ? stageOf('funded', chain, left, amount) : null };
}

/** The observation for a departure that has not reached its goal. */
export async function shortOfItsGoal(
  chain: TonSnapshot,
  { plan }: FromTon,
  departure: Departure,
  goal: string,
): Promise<Observation> {
  const { hops, entries, ended, funded } = departure;
  const seen = { stages: funded ? [funded] : [], escrow: null, conflict: null };
  const stopped = (words: string): Observation['bridge'] => ({
    state: 'stopped',
    words,
    closed: true,
  });

  if (!ended)
    return {
      ...seen,
      bridge: { state: 'moving', words: `It is on its way to ${goal}.`, closed: false },
    };
  if (hops.length === 0)
    return { ...seen, bridge: stopped('The wallet skipped its message, for want of TON.') };

  const exit = entries.map(exitCodeOf).find((code) => code !== null);
  const why =
    exit === undefined
      ? `It did not reach ${goal}.`
      : `A contract on its way to ${goal} refused it (exit code ${exit}).`;
  if (!funded) {
    // Its other assets may have gone without it.
    const partly = entries.length > hops.length;
    return partly
      ? {
          ...seen,
          bridge: { state: 'stopped', words: why, closed: false },
          conflict: `Only some of its assets left the account. ${why}`,
        }
      : { ...seen, bridge: stopped(why) };
  }

  const back = await receiptIn(
    chain,
    entries,
    { asset: plan.from, item: plan.riders?.item },
    plan.account,
  );
  const refunded = back
    ? [stageOf('refunded', chain, back.entry, smaller(back.amount, must(funded.amount)))]
    : [];
  return { ...seen, stages: [funded, ...refunded], bridge: stopped(why) };
}

export function exitCodeOf({ read }: Entry): number | null {
  const { description } = read();
  const compute = description.type === 'generic' ? description.computePhase : null;
  return compute?.type === 'vm' && !compute.success ? compute.exitCode : null;
}
