import { must } from '../../../shared/collections.ts';
import { type Holding, isPayment, sentenceOf } from '../../../shared/holdings.ts';
import { feeOf, type Plan, type Row } from '../../../shared/transfer.ts';
import type { ActionsView, BatchView, PlanResult, TransferView } from '../../../shared/views.ts';
import type { Batch, Transfer } from '../../journal/model/records.ts';
import type { Db } from '../../journal/model/tables.ts';
import { countHeld, countStatuses, requireBatch } from '../../journal/queries/batches.ts';
import { transfersById, transfersOfBatch } from '../../journal/queries/transfers.ts';
import { whereaboutsOf } from '../tracking/locate.ts';
import { awaitingSplit } from '../tracking/refused.ts';
import { readFigures } from './batch-figures.ts';
import { adviseResend, canResend } from './resend-advice.ts';

export function viewTransfer(transfer: Transfer): TransferView {
  const { id, batch, row, plan, simulation, successor, staleReason, createdAt } = transfer;
  const {
    watched: _,
    ruling: _ruling,
    undeliverable: _undeliverable,
    ...standing
  } = transfer.standing;
  const held = standing.status === 'planned' ? staleReason : null;
  const whereabouts = whereaboutsOf(transfer);
  const unconfirmed = whereabouts.holdings.find(({ role }) => role === 'unconfirmed');

  return {
    id,
    batch,
    line: row.line,
    reference: row.reference,
    memo: row.memo,
    rail: plan.rail,
    ...standing,
    ...whereabouts,
    ...(held && { summary: `It is held, and nothing is signed. ${held}` }),
    ...(unconfirmed && { summary: `It is signed. ${sentenceOf(unconfirmed)}` }),
    stale: staleReason !== null && !held,
    staleReason: held ? null : staleReason,
    held,
    account: plan.account,
    recipient: plan.recipient,
    chain: plan.to.chain,
    token: plan.to.token,
    tokenAddress: plan.to.address,
    decimals: plan.to.decimals,
    amount: plan.amount,
    from: { ...plan.from, spend: plan.spend, fee: feeOf(plan) },
    orderId:
      standing.operation?.id ??
      plan.orderId ??
      standing.stages.find(({ orderId }) => orderId)?.orderId ??
      null,
    riders: plan.riders ?? {},
    toll: plan.toll ?? [],
    actions: viewActions(row, plan, whereabouts.holdings),
    simulation,
    found: plan.found !== undefined,
    canResend: canResend(transfer),
    resendAdvice: adviseResend(transfer),
    dismissal: transfer.dismissal,
    resentAs: successor,
    createdAt,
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
    tokens: [...tokens, ...arrivals],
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
    resending,
  };
  return { ...own, figures: await readFigures(db, own) };
}

export async function viewPlan(db: Db, id: string): Promise<PlanResult & { batch: BatchView }> {
  const batch = await viewBatch(db, id);
  const transfers = (await transfersOfBatch(db, id)).map(viewTransfer);

  const { errors, warnings } = batch.counts.planned ? batch.review : { errors: [], warnings: [] };
  return { batch, transfers, errors, warnings };
}
