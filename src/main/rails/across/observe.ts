import { formatMoney, sum } from '../../../shared/amount.ts';
import { isArrival, type Stage } from '../../../shared/transfer-state.ts';
import { isoTime, spokenTime } from '../../../shared/words.ts';
import type { Followed, Observation } from '../kit/observation.ts';
import type { RailContext } from '../kit/rail.ts';
import type { AcrossOrder } from './deposit.ts';
import { observeFills } from './observe-fills.ts';
import { type Deposited, observeDeposits } from './observe-origin.ts';
import { observeRefunds, type Refund } from './observe-refunds.ts';
import { findFillsOfUnfunded, findStrayFills } from './stray-fills.ts';

const FILLED_UNDER_ANOTHER_ID =
  'A relayer paid the recipient under another deposit id, as it can after a reorg. The deposit itself ' +
  'will be filled again or refunded. Do not pay it another way.';

export async function observe(
  context: RailContext,
  transfers: readonly Followed<AcrossOrder>[],
): Promise<Observation[]> {
  const { origin } = context;
  const sent = transfers.filter(({ funding }) => funding.result === 'succeeded');

  const deposited = await observeDeposits(origin, sent);
  const fills = await observeFills(context, deposited);
  const refunds = await observeRefunds(
    context,
    deposited.filter(
      (each) => !fills.has(each) && !isRefunded(each.stages) && hasExpired(context, each),
    ),
  );

  const unfunded = transfers.filter(({ funding }) => funding.result !== 'succeeded');
  const strays = new Map([
    ...(await findStrayFills(context, deposited, fills)),
    ...(await findFillsOfUnfunded(context, unfunded)),
  ]);

  function ofDeposited(transfer: Deposited): Observation {
    const fill = fills.get(transfer);
    const stages = [...transfer.stages, ...(strays.get(transfer.id) ?? [])];
    if (fill) return arrived(transfer, [...stages, ...fill.stages], fill.conflict);

    const open = unfilled(context, { ...transfer, stages }, refunds.get(transfer));
    return stages.some(isArrival) ? { ...open, excess: FILLED_UNDER_ANOTHER_ID } : open;
  }

  function ofUnfunded(transfer: Followed<AcrossOrder>): Observation {
    const stages = [...transfer.settled.filter(isArrival), ...(strays.get(transfer.id) ?? [])];
    return stages.length > 0
      ? arrived(transfer, stages, null)
      : { stages, escrow: null, conflict: null };
  }

  const seen = new Map(deposited.map((each) => [each.id, ofDeposited(each)]));
  return transfers.map((transfer) => seen.get(transfer.id) ?? ofUnfunded(transfer));
}

function arrived(
  { plan }: Followed<AcrossOrder>,
  stages: Stage[],
  conflict: string | null,
): Observation {
  const bridge = { state: 'moving', words: 'A relayer filled it.', closed: true } as const;
  const fills = stages.filter(isArrival);
  const total = formatMoney({ ...plan.to, amount: sum(fills.map(({ amount }) => amount ?? 0n)) });
  const excess =
    `Relayers filled it ${fills.length} times, as they can after a reorg on ${plan.from.chain}, and so ` +
    `paid ${total} on ${plan.to.chain}. The extra fills cost the account nothing. Tell the recipient.`;

  return { stages, escrow: null, conflict, bridge, ...(fills.length > 1 && { excess }) };
}

function unfilled(
  context: RailContext,
  transfer: Deposited,
  refund: Refund | undefined,
): Observation {
  const { plan, relay } = transfer;
  const at = isoTime(relay.fillDeadline);
  const dueBy = relay.fillDeadline + plan.order.refundSeconds;

  if (!hasExpired(context, transfer)) {
    const words = `It is deposited with Across on ${plan.from.chain}. A relayer may deliver it until ${spokenTime(at)}.`;
    const bridge = { state: 'moving', words, closed: false, dueBy } as const;
    return { stages: transfer.stages, escrow: null, conflict: null, bridge };
  }

  const stages: Stage[] = [
    ...transfer.stages,
    { name: 'expired', at, chain: plan.to.chain, tx: null, block: null, amount: null },
    ...(refund && 'stage' in refund ? [refund.stage] : []),
  ];
  const undeliverable = context.destination.final.time > relay.fillDeadline;

  let words = 'No relayer delivered it in time.';
  if (refund && 'unattributed' in refund) {
    words += ` Across has yet to say whether its refund in ${refund.unattributed} was for this.`;
  } else if (!isRefunded(stages) && context.origin.head.time <= dueBy) {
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
    bridge: { state: 'returning', words, closed, undeliverable, dueBy },
  };
}

function hasExpired({ destination }: RailContext, { relay }: Deposited): boolean {
  return destination.head.time > relay.fillDeadline;
}

function isRefunded(stages: readonly Stage[]): boolean {
  return stages.some(({ name }) => name === 'refunded');
}
