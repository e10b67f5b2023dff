import { magnitudeOf, totalByToken } from '../../../../shared/amount.ts';
import { zip } from '../../../../shared/collections.ts';
import { RefusedError } from '../../../../shared/errors.ts';
import type { BatchNeed, Need, Needs } from '../../../../shared/overview.ts';
import { amountsOf } from '../../../../shared/transfer-options.ts';
import { needOf } from '../../../../shared/transfer-state.ts';
import type { BatchView } from '../../../../shared/views.ts';
import type { Db } from '../../../journal/model/tables.ts';
import {
  batchesInNeed,
  largestNeeds,
  tallyUnsignedAndWaiting,
} from '../../../journal/queries/needs.ts';
import { readRules } from '../../../journal/queries/rules.ts';
import { requireTransfer } from '../../../journal/queries/transfers.ts';
import type { Desk } from '../../model/desk.ts';
import { viewBatch, viewTransfers } from '../views.ts';

export async function readNeeds(db: Db, limit: number): Promise<Needs> {
  const { largest, total } = await largestNeeds(db, limit);
  const views = await viewTransfers(
    db,
    largest.map(({ id }) => id),
  );

  const needs = zip(largest, views).map(([{ need }, transfer]): Need => {
    const { from, reclaim, status, final, canResend, createdAt } = transfer;
    const money =
      need === 'refundable' && reclaim
        ? [{ ...from, amount: reclaim.amount }]
        : amountsOf(transfer);
    const isEarly = need === 'unpaid' && status === 'refunded' && !final && !canResend;
    const kind = isEarly ? 'refund_not_final' : need;
    return { kind, transfer, amounts: totalByToken(money), since: createdAt };
  });

  const batches = await batchesInNeed(db);
  for (const id of batches) {
    const batch = await viewBatch(db, id);
    const { amounts } = await tallyUnsignedAndWaiting(db, id);
    needs.push({ kind: needOfBatch(batch), batch, amounts, since: batch.createdAt });
  }

  const rules = (await readRules(db)).flatMap(({ rule: { id, name, terms }, trouble }): Need[] => {
    if (!trouble) return [];
    const rule = { id, name, kind: terms.kind, message: trouble.message };
    return [{ kind: 'rule', rule, amounts: [], since: trouble.since }];
  });

  needs.sort((a, b) => worthOf(b) - worthOf(a) || a.since.localeCompare(b.since));
  // A rule that cannot run has no amount, and would be the first to drop off the list.
  return {
    needs: [...rules, ...needs].slice(0, limit),
    total: total + batches.length + rules.length,
  };
}

/** Records that a person has dealt with a transfer elsewhere. Its status does not change. */
export function dismissNeed({ journal }: Desk, name: string, reason?: string): Promise<void> {
  return journal.transact(async ({ db, record }) => {
    const { id, standing } = await requireTransfer(db, name);
    const need = needOf(standing);

    if (need === 'refundable') {
      throw new RefusedError(`${id} has money to reclaim, so it stays until it is refunded.`);
    }
    if (need) await record([{ kind: 'transfer_dismissed', transfer: id, need, reason }]);
  });
}

function needOfBatch({ approval, review, stopped, submission }: BatchView): BatchNeed {
  if (approval === 'approved') return stopped ? 'stopped' : 'held';
  if (approval === 'paused') return 'paused';
  if (submission) return submission.state === 'waiting' ? 'submitted' : 'rejected';
  return review.errors.length > 0 ? 'blocked' : 'review';
}

function worthOf({ amounts }: Need): number {
  return amounts.reduce((worth, money) => worth + magnitudeOf(money), 0);
}
