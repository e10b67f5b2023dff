import { magnitudeOf, totalByToken } from '../../../shared/amount.ts';
import { zip } from '../../../shared/collections.ts';
import { RefusedError } from '../../../shared/errors.ts';
import type { BatchNeed, Need, Needs } from '../../../shared/overview.ts';
import { needOf } from '../../../shared/standing.ts';
import { batchesToSign, waitingBatches } from '../../journal/batches.ts';
import { largestNeeds } from '../../journal/needs.ts';
import type { Batch } from '../../journal/records.ts';
import type { Db } from '../../journal/tables.ts';
import { listUnsigned, requireTransfer } from '../../journal/transfers.ts';
import type { Desk } from '../desk.ts';
import { viewBatch, viewTransfers } from '../views.ts';

export async function readNeeds(db: Db, limit: number): Promise<Needs> {
  const { largest, total } = await largestNeeds(db, limit);
  const views = await viewTransfers(
    db,
    largest.map(({ id }) => id),
  );

  const needs = zip(largest, views).map(([{ need }, transfer]): Need => {
    const { from, reclaim, createdAt } = transfer;
    const money = need === 'refundable' && reclaim ? { ...from, amount: reclaim.amount } : transfer;
    return { kind: need, transfer, amounts: totalByToken([money]), since: createdAt };
  });

  const batches = await waitingBatches(db);
  for (const batch of batches) {
    needs.push({
      kind: needOfBatch(batch),
      batch: await viewBatch(db, batch),
      amounts: totalByToken(batch.review.payouts),
      since: batch.createdAt,
    });
  }

  const signing = await Promise.all((await batchesToSign(db)).map((batch) => viewBatch(db, batch)));
  const stuck = signing.filter(({ held }) => held.length > 0);
  for (const batch of stuck) {
    const held = (await listUnsigned(db, batch.id)).flatMap(({ id, held }) => (held ? id : []));
    const amounts = totalByToken(await viewTransfers(db, held));
    needs.push({ kind: 'held', batch, amounts, since: batch.createdAt });
  }

  needs.sort((a, b) => worthOf(b) - worthOf(a) || a.since.localeCompare(b.since));
  return { needs: needs.slice(0, limit), total: total + batches.length + stuck.length };
}

/** A person's word that a transfer has been dealt with elsewhere. Its status stays as it is. */
export function dismissNeed({ journal }: Desk, name: string): Promise<void> {
  return journal.transact(async ({ db, record }) => {
    const { id, standing } = await requireTransfer(db, name);
    const need = needOf(standing);

    if (need === 'refundable') {
      throw new RefusedError(`${id} has money to reclaim, so it stays until it is refunded.`);
    }
    if (need) await record([{ kind: 'transfer_dismissed', transfer: id, need }]);
  });
}

function needOfBatch({ approval, review }: Batch): BatchNeed {
  if (approval === 'paused') return 'paused';
  return review.errors.length > 0 ? 'blocked' : 'review';
}

function worthOf({ amounts }: Need): number {
  return amounts.reduce((worth, money) => worth + magnitudeOf(money), 0);
}
