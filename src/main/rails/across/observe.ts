import type { Stage } from '../../../shared/standing.ts';
import { isoTime, spokenTime } from '../../../shared/words.ts';
import type { Followed, Lane, Observation } from '../rail.ts';
import { observeUnfunded } from '../unfunded.ts';
import type { AcrossOrder } from './deposit.ts';
import { observeFills, searchForFills } from './observe-fills.ts';
import { type Deposited, observeDeposits } from './observe-origin.ts';
import { observeRefunds, type Refund } from './observe-refunds.ts';

export async function observe(
  lane: Lane,
  transfers: readonly Followed<AcrossOrder>[],
): Promise<Observation[]> {
  const { origin } = lane;
  const sent = transfers.filter(({ funding }) => funding.result === 'succeeded');

  const deposited = await observeDeposits(origin, sent);
  const fills = await observeFills(lane, deposited);
  const refunds = await observeRefunds(
    lane,
    deposited.filter(
      (each) => !fills.has(each) && !isRefunded(each.stages) && hasExpired(lane, each),
    ),
  );

  const seen = new Map(
    deposited.map((each): [string, Observation] => {
      const fill = fills.get(each);
      if (!fill) return [each.id, unfilled(lane, each, refunds.get(each))];

      const passage = { state: 'moving', words: 'A relayer filled it.', closed: true } as const;
      return [
        each.id,
        { ...fill, stages: [...each.stages, ...fill.stages], escrow: null, passage },
      ];
    }),
  );
  const unfunded = await observeUnfunded(transfers, (some) => searchForFills(lane, some));
  return transfers.map((transfer) => seen.get(transfer.id) ?? unfunded(transfer));
}

function unfilled(lane: Lane, transfer: Deposited, refund: Refund | undefined): Observation {
  const { plan, relay } = transfer;
  const at = isoTime(relay.fillDeadline);
  const dueBy = relay.fillDeadline + plan.order.refundSeconds;

  if (!hasExpired(lane, transfer)) {
    const words = `It is deposited with Across on ${plan.from.chain}. A relayer may deliver it until ${spokenTime(at)}.`;
    const passage = { state: 'moving', words, closed: false, dueBy } as const;
    return { stages: transfer.stages, escrow: null, conflict: null, passage };
  }

  const stages: Stage[] = [
    ...transfer.stages,
    { name: 'expired', at, chain: plan.to.chain, tx: null, block: null, amount: null },
    ...(refund && 'stage' in refund ? [refund.stage] : []),
  ];
  const undeliverable = lane.destination.final.time > relay.fillDeadline;

  let words = 'No relayer delivered it in time.';
  if (refund && 'unattributed' in refund) {
    words += ` Across has yet to say whether its refund in ${refund.unattributed} was for this.`;
  } else if (!isRefunded(stages) && lane.origin.head.time <= dueBy) {
    words += ` Across refunds by itself, and this is due by ${spokenTime(isoTime(dueBy))}.`;
  } else if (refund && 'unreported' in refund) {
    words +=
      " What follows is Across's word, since the node serves too few blocks at a time to check it.";
  }

  const closed = undeliverable && isRefunded(stages);
  return {
    stages,
    escrow: null,
    conflict: refund && 'conflict' in refund ? refund.conflict : null,
    ...(refund && 'unseen' in refund && refund),
    passage: { state: 'returning', words, closed, undeliverable, dueBy },
  };
}

function hasExpired({ destination }: Lane, { relay }: Deposited): boolean {
  return destination.head.time > relay.fillDeadline;
}

function isRefunded(stages: readonly Stage[]): boolean {
  return stages.some(({ name }) => name === 'refunded');
}
