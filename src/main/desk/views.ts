import { sum } from '../../shared/amount.ts';
import { grouped } from '../../shared/collections.ts';
import { isOurs, type Stage } from '../../shared/standing.ts';
import { feeOf, type Plan, type Row } from '../../shared/transfer.ts';
import type { ActionsView, BatchView, PlanResult, TransferView } from '../../shared/views.ts';
import { countHeld, countStatuses, requireBatch } from '../journal/batches.ts';
import type { Batch, Transfer } from '../journal/records.ts';
import type { Db } from '../journal/tables.ts';
import { transfersById, transfersOfBatch } from '../journal/transfers.ts';
import { readFigures } from './batch-figures.ts';
import { awaitingSplit } from './track/refused.ts';

export function viewTransfer(transfer: Transfer): TransferView {
  const { id, batch, row, plan, simulation, successor, staleReason, createdAt } = transfer;
  const { watched: _, ruling: _ruling, undeliverable, ...standing } = transfer.standing;
  const held = standing.status === 'planned' ? staleReason : null;

  return {
    id,
    batch,
    line: row.line,
    reference: row.reference,
    memo: row.memo,
    rail: plan.rail,
    ...standing,
    ...(held && { summary: `It is held, and nothing is signed. ${held}` }),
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
    actions: viewActions(row, plan, standing.stages),
    simulation,
    found: plan.found !== undefined,
    canResend:
      undeliverable &&
      successor === null &&
      isOurs(standing) &&
      !standing.paidByRefund &&
      !plan.found?.opaque,
    resentAs: successor,
    createdAt,
  };
}

export function viewActions(
  { instructions }: Row,
  { script, arrivals = [] }: Plan,
  stages: readonly Stage[],
): ActionsView | null {
  if (!instructions || !script) return null;

  const { actions: list, recipe, fallback } = instructions;
  const { titles, tokens, payees } = script;
  const moves = stages
    .find((stage) => stage.moves)
    ?.moves?.filter(({ to }) => to === fallback || payees.includes(to));

  const received = grouped(moves ?? [], ({ to, token }) => `${to} ${token}`).flatMap((alike) => {
    const held = tokens.find(({ address }) => address === alike[0].token);
    if (!held) return [];
    return {
      holder: alike[0].to,
      token: held.token,
      decimals: held.decimals,
      amount: sum(alike.map(({ amount }) => amount)),
    };
  });
  return {
    list,
    recipe,
    fallback,
    titles,
    tokens: [...tokens, ...arrivals],
    payees,
    received: moves ? received : null,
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
