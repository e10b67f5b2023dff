import { type SelectQueryBuilder, sql } from 'kysely';
import type { TransferNeed } from '../../shared/standing.ts';
import type { Db, Tables } from './tables.ts';

export type Needy = { id: string; need: TransferNeed };

/** Transfers that wait for a person: the largest first, and the oldest among equals. */
export async function largestNeeds(
  db: Db,
  limit: number,
): Promise<{ largest: Needy[]; total: number }> {
  const { total } = await waiting(db)
    .select((row) => row.fn.countAll<number>().as('total'))
    .executeTakeFirstOrThrow();
  const largest = await waiting(db)
    .select(['id', 'need'])
    .orderBy('magnitude', 'desc')
    .orderBy('seq')
    .limit(limit)
    .$narrowType<{ need: TransferNeed }>()
    .execute();
  return { largest, total };
}

/** Those of them that a notice tells of. */
export function urgentNeeds(db: Db): Promise<Needy[]> {
  return db
    .selectFrom('transfers')
    .select(['id', 'need'])
    .where('need', 'in', ['attention', 'refundable'])
    .whereRef('dismissed', 'is distinct from', 'need')
    .$narrowType<{ need: TransferNeed }>()
    .execute();
}

/** Word for word the condition of the index `transfers_waiting`, or SQLite would not use that. */
function waiting(db: Db): SelectQueryBuilder<Tables, 'transfers', object> {
  return db
    .selectFrom('transfers')
    .where('need', 'is not', null)
    .whereRef('dismissed', 'is distinct from', 'need')
    .where((row) => row.or([row('need', '!=', sql.lit('unpaid')), row('successor', 'is', null)]));
}

/** Batches that have a transfer sending or in flight. */
export async function batchesUnderWay(db: Db): Promise<string[]> {
  const rows = await db
    .selectFrom('transfers')
    .select('batch')
    .distinct()
    .where('status', 'in', ['sending', 'in_flight'])
    .execute();
  return rows.map(({ batch }) => batch);
}
