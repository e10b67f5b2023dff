// The API's JSON is written out field by field, so that a new field of a record does not reach it.

import { defined, must, picked } from '../../../shared/collections.ts';
import { type Holding, isPayment, sentenceOf } from '../../../shared/holdings.ts';
import { spokenWait } from '../../../shared/parts.ts';
import { feeOf, type Plan, type Row } from '../../../shared/transfer.ts';
import type { Stage, TransferState } from '../../../shared/transfer-state.ts';
import type {
  ActionsView,
  BatchView,
  OriginView,
  PlanResult,
  StageView,
  TransferView,
} from '../../../shared/views.ts';
import type { Batch, Transfer } from '../../journal/model/records.ts';
import type { Db } from '../../journal/model/tables.ts';
import {
  countDated,
  countHeld,
  countStatuses,
  countStopped,
  lastApprovalChange,
  requireBatch,
} from '../../journal/queries/batches.ts';
import { readAnswers } from '../../journal/queries/submissions.ts';
import { transfersById, transfersOfBatch } from '../../journal/queries/transfers.ts';
import { whereaboutsOf } from '../tracking/locate.ts';
import { awaitingSplit } from '../tracking/refused.ts';
import { readFigures } from './batch-figures.ts';
import { adviseResend, canResend } from './resend-advice.ts';

export function viewTransfer(transfer: Transfer): TransferView {
  const { id, batch, row, plan, simulation, standing, successor, staleReason, createdAt } =
    transfer;
  const held = standing.status === 'planned' ? staleReason : null;
  const { awaits = null, notBefore } = transfer;
  const payDate = row.payDate?.day;
  const waits = notBefore ? `It waits for its pay date, ${payDate}.` : awaits && spokenWait(awaits);
  const { books, holdings } = whereaboutsOf(transfer);
  const { operation, awaitsDesk, completable, resending, overtaken, paidByRefund, disputed } =
    standing;

  return {
    id,
    batch,
    line: row.line,
    reference: row.reference,
    memo: row.memo,
    ...defined({ ...picked(row, 'name', 'payee', 'category', 'invoice'), payDate, notBefore }),
    rail: plan.rail,
    status: standing.status,
    final: standing.final,
    summary: waits ? `Nothing is signed. ${waits}` : summaryOf(standing, holdings, held),
    stages: standing.stages.map(viewStage),
    originTx: standing.originTx,
    refund: standing.refund,
    reclaim: standing.reclaim,
    books,
    ...defined({
      operation,
      awaitsDesk,
      completable,
      resending,
      overtaken,
      paidByRefund,
      disputed,
    }),
    holdings,
    stale: staleReason !== null && !held,
    staleReason: held ? null : staleReason,
    held,
    ...(row.part && { part: { ...row.part, awaits } }),
    account: plan.account,
    recipient: plan.recipient,
    chain: plan.to.chain,
    token: plan.to.token,
    tokenAddress: plan.to.address,
    decimals: plan.to.decimals,
    amount: plan.amount,
    from: viewOrigin(plan),
    orderId:
      operation?.id ??
      plan.orderId ??
      standing.stages.find(({ orderId }) => orderId)?.orderId ??
      null,
    riders: plan.riders ?? {},
    toll: plan.toll ?? [],
    actions: viewActions(row, plan, holdings),
    simulation,
    found: plan.found !== undefined,
    canResend: canResend(transfer),
    resendAdvice: adviseResend(transfer),
    dismissal: transfer.dismissal,
    resentAs: successor,
    createdAt,
  };
}

function summaryOf(
  { summary }: TransferState,
  holdings: readonly Holding[],
  held: string | null,
): string {
  const unconfirmed = holdings.find(({ role }) => role === 'unconfirmed');
  if (unconfirmed) return `It is signed. ${sentenceOf(unconfirmed)}`;
  return held ? `It is held, and nothing is signed. ${held}` : summary;
}

function viewStage(stage: Stage): StageView {
  const { name, at, chain, tx, block, amount } = stage;
  const { orderId, depositVersion, to, moves, received, reason } = stage;

  return {
    name,
    at,
    chain,
    tx,
    block,
    amount,
    ...defined({ orderId, depositVersion, to, moves, received, reason }),
  };
}

export function viewOrigin(plan: Plan): OriginView {
  const { chain, chainId, token, address, decimals, kind } = plan.from;

  return {
    chain,
    chainId,
    token,
    address,
    decimals,
    ...defined({ kind }),
    spend: plan.spend,
    fee: feeOf(plan),
  };
}

export function viewActions(
  { instructions }: Row,
  { script, arrivals = [] }: Plan,
  holdings: readonly Holding[],
): ActionsView | null {
  if (!instructions || !script) return null;

  const { actions: list, recipe, fallback } = instructions;
  const { titles, tokens, payees } = script;
  const received = holdings
    .filter(({ role }) => role === 'recipient' || role === 'payee' || role === 'fallback')
    .map(({ holder, token, decimals, amount }) => ({
      holder: must(holder),
      token,
      decimals,
      amount,
    }));

  return {
    list,
    recipe,
    fallback,
    titles,
    tokens: [...tokens, ...arrivals].map((token) => picked(token, 'address', 'token', 'decimals')),
    payees,
    received: holdings.some(isPayment) ? received : null,
  };
}

export async function viewTransfers(db: Db, ids: readonly string[]): Promise<TransferView[]> {
  return (await transfersById(db, ids)).map(viewTransfer);
}

export async function viewBatch(db: Db, batch: Batch | string): Promise<BatchView> {
  const stored = typeof batch === 'string' ? await requireBatch(db, batch) : batch;
  const { id, name, source, createdAt, approval, options, payouts, review } = stored;

  const counts = await countStatuses(db, id);
  const resending = counts.failed ? (await awaitingSplit(db, id)).length : 0;
  const held = counts.planned ? await countHeld(db, id) : [];
  const stopped = counts.planned ? await countStopped(db, id) : 0;
  const dated = counts.planned ? await countDated(db, id) : undefined;
  const submission =
    approval === 'draft' && counts.planned ? (await readAnswers(db, id)).submission : null;
  const own = {
    id,
    name,
    source,
    createdAt,
    approval,
    options,
    counts,
    payouts,
    review,
    held,
    ...(stopped > 0 && { stopped }),
    ...(dated && { dated }),
    resending,
    ...(approval === 'paused' && { paused: await lastApprovalChange(db, id) }),
    ...(submission && { submission }),
  };
  return { ...own, figures: await readFigures(db, own) };
}

export async function viewPlan(db: Db, id: string): Promise<PlanResult & { batch: BatchView }> {
  const batch = await viewBatch(db, id);
  const transfers = (await transfersOfBatch(db, id)).map(viewTransfer);

  const { errors, warnings } = batch.counts.planned ? batch.review : { errors: [], warnings: [] };
  return { batch, transfers, errors, warnings };
}
