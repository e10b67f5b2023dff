// An intent's addresses serve one transfer, so all that their tokens' logs show is that transfer's.

import { formatMoney } from '../../../shared/amount.ts';
import { type Group, zip } from '../../../shared/collections.ts';
import { isArrival, type Stage } from '../../../shared/transfer-state.ts';
import { readTokenTransfers } from '../../chains/evm/logs.ts';
import { leastRefund, stageAt } from '../kit/evidence.ts';
import { type End, type Followed, GapInLogs } from '../kit/observation.ts';
import type { RailContext } from '../kit/rail.ts';
import { isBulk, type TrailsOrder } from './order.ts';
import { readRuns } from './runs.ts';
import { type Move, readDestinations, readOrigins, totalOf } from './statements.ts';

export type Evidence = {
  stages: Stage[];
  conflict: string | null;
  /** The end whose address has the money now. */
  heldAt: End | null;
  /** The destination's address holds enough to pay the recipient, whoever put it there. */
  isPayable: boolean;
};

type Funded = Followed<TrailsOrder>;

export async function readEvidence(
  context: RailContext,
  transfers: readonly Funded[],
): Promise<Evidence[]> {
  const [fundings, there] = await Promise.all([
    readFundings(context, transfers),
    readDestinations(context, transfers),
  ]);
  const [here, runs] = await Promise.all([
    readOrigins(context, zip(transfers, there)),
    readRuns(
      context.destination,
      zip(transfers, there).filter(([{ settled }]) => !settled.some(isArrival)),
    ),
  ]);

  return zip(zip(transfers, fundings), zip(here, there)).map(
    ([[transfer, funded], [origin, destination]]) => {
      const { plan, settled } = transfer;
      const stages = [...settled, ...funded, ...origin.outflows.flatMap(departure(transfer))];
      const forwarded = stages.some(({ name }) => name === 'forwarded');

      const atOrigin = isBulk(origin.balance, plan.spend);
      const isPayable = isBulk(destination.balance, plan.amount);
      if (!atOrigin && stages.every(({ name }) => name === 'funded')) {
        if (origin.outflows.length === 0) {
          throw new GapInLogs(plan.from.chain, 'a payment by an intent');
        }
        const conflict = `The money left the intent's address on ${plan.from.chain} in parts.`;
        return { stages, conflict, heldAt: null, isPayable };
      }

      const run = runs.get(transfer);
      const outcomes = run ? [run] : destination.outflows.flatMap(arrival(transfer, forwarded));
      stages.push(...outcomes.filter((each) => typeof each !== 'string'));

      return {
        stages,
        conflict:
          outcomes.find((each) => typeof each === 'string') ?? shortRefund(transfer, stages),
        heldAt: forwarded && isPayable ? 'destination' : atOrigin ? 'origin' : null,
        isPayable,
      };
    },
  );
}

/**
 * Reads only the destination: the bridge may have paid it for a deposit that a reorg then undid.
 */
export async function readUnfundedEvidence(
  context: RailContext,
  transfers: readonly Funded[],
): Promise<Evidence[]> {
  if (transfers.length === 0) return [];

  const there = zip(transfers, await readDestinations(context, transfers));
  const runs = await readRuns(
    context.destination,
    there.filter(([{ settled }]) => !settled.some(isArrival)),
  );

  return there.map(([transfer, { outflows, balance }]) => {
    const seen = [runs.get(transfer), ...outflows.flatMap(arrival(transfer, true))];
    const stages = [...transfer.settled, ...seen.filter((each) => typeof each === 'object')];
    const isPayable = isBulk(balance, transfer.plan.amount);
    return { stages: stages.slice(0, 1), conflict: null, heldAt: null, isPayable };
  });
}

/** For each, the stage of its funding, unless that is settled. */
async function readFundings(
  { origin }: RailContext,
  transfers: readonly Funded[],
): Promise<Stage[][]> {
  const isOpen = ({ settled }: Funded): boolean => !settled.some(({ name }) => name === 'funded');
  const open = transfers.filter(isOpen);

  const logs = await readTokenTransfers(origin, {
    tokens: open.map(({ plan }) => plan.from.address),
    side: 'to',
    holders: open.map(({ plan }) => plan.order.origin.address),
    blocks: open.map(({ funding }) => funding.block),
  });
  const paid = new Map(
    logs.map(({ tx, address, to, amount }) => [[tx, address, to].join(), amount]),
  );

  return transfers.map((transfer) => {
    if (!isOpen(transfer)) return [];

    const { plan, funding } = transfer;
    const amount = paid.get([funding.hash, plan.from.address, plan.order.origin.address].join());
    if (amount === undefined) throw new GapInLogs(origin.name, 'a deposit');
    return [stageAt('funded', origin.name, { ...funding, tx: funding.hash }, amount)];
  });
}

function departure({ plan }: Funded): (moves: Group<Move>) => Stage | [] {
  return (moves) => {
    const back = totalOf(moves, plan.account);
    if (isBulk(back, plan.spend)) return stageAt('refunded', plan.from.chain, moves[0], back);

    const onward = totalOf(moves) - back;
    return isBulk(onward, plan.spend)
      ? stageAt('forwarded', plan.from.chain, moves[0], onward)
      : [];
  };
}

/** A string is a conflict. Before the origin has paid, what is on the destination is not ours. */
function arrival(
  { plan }: Funded,
  forwarded: boolean,
): (moves: Group<Move>) => Stage | string | [] {
  const { account, recipient, amount, to, script } = plan;

  return (moves) => {
    const [paid, back] = [totalOf(moves, recipient), totalOf(moves, account)];
    if (!script && paid >= amount) return stageAt('delivered', to.chain, moves[0], paid);

    if (!forwarded || !isBulk(totalOf(moves), amount)) return [];
    if (isBulk(back, amount)) return stageAt('refunded', to.chain, moves[0], back);

    if (plan.found?.opaque) return stageAt('delivered', to.chain, moves[0], amount);

    const lacking = script ? 'its actions did not run' : 'the recipient was not paid in full';
    return `The money left the intent's address on ${to.chain} in ${moves[0].tx}, but ${lacking}.`;
  };
}

/** The rest would pass for a fee, though it may be in the address still, or with the recipient. */
function shortRefund({ plan }: Funded, stages: readonly Stage[]): string | null {
  const refund = stages.find(({ name }) => name === 'refunded');
  if (!refund) return null;

  const [asset, whole] =
    refund.chain === plan.from.chain ? [plan.from, plan.spend] : [plan.to, plan.amount];
  const back = refund.amount ?? 0n;
  if (back >= leastRefund(whole, asset)) return null;

  const [got, due] = [back, whole].map((amount) => formatMoney({ ...asset, amount }));
  return `Only ${got} of ${due} came back from the intent's address on ${asset.chain}, in ${refund.tx}.`;
}
