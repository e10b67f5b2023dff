import { isArrival, type TransferState, totalAt } from '../../../shared/transfer-state.ts';
import { custodyOf, locate, refundedOf } from './locate.ts';
import { inOrder } from './stage-order.ts';
import { onBridge } from './verdicts/bridge.ts';
import { delivered } from './verdicts/delivered.ts';
import { inEscrow } from './verdicts/escrow.ts';
import { type Evidence, type Facts, isFinal, type Verdict } from './verdicts/facts.ts';
import { failed } from './verdicts/failed.ts';

/** The one place where observations become a status. It reads no clock but the chains'. */
export function judge(evidence: Evidence): TransferState {
  const { plan, funding, escrow, bridge, operation } = evidence;
  const delivery = evidence.stages.find(isArrival);
  const { books, holdings } = locate(plan, evidence.stages, custodyOf(plan, evidence));

  const { stage, ...verdict } = verdictOn({ ...evidence, books, holdings });
  const { final = false, undeliverable = false, reclaim = null } = verdict;

  const stages = inOrder([...evidence.stages, ...(stage ? [stage] : [])], evidence.stageOrder);
  const refund = stages.findLast(({ name }) => name === 'refunded');

  const over =
    final &&
    (undeliverable || delivery !== undefined) &&
    (escrow?.balance ?? 0n) === 0n &&
    (bridge?.closed ?? true) &&
    stages.every((each) => isFinal(each, evidence));

  return {
    ...verdict,
    final,
    watched: !over,
    stages: [...evidence.earlier, ...stages],
    originTx: funding.result === 'lapsed' ? null : funding.hash,
    refund: refund?.tx ? { amount: refundedOf(plan, stages), tx: refund.tx } : null,
    reclaim,
    books,
    ...(operation && { operation }),
    ...(bridge?.completable && !delivery && { completable: true }),
    undeliverable,
  };
}

function verdictOn(facts: Facts): Verdict {
  const { escrow, bridge, funding, stages, excess } = facts;
  const delivery = stages.find(isArrival);
  const conflict = funding.difference ?? facts.conflict;

  if (conflict) return { status: 'attention', summary: conflict };
  if (delivery && bridge && totalAt(stages, 'refunded') > 0n) {
    return {
      status: 'attention',
      summary: 'It was delivered, and its money was returned as well.',
    };
  }
  if (delivery && excess)
    return { ...delivered(facts, delivery), status: 'attention', summary: excess };
  if (delivery) return delivered(facts, delivery);
  if (bridge) return onBridge(facts, bridge);
  return escrow ? inEscrow(facts, escrow) : failed(facts);
}
