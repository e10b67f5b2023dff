import { expressionBuilder, type SelectQueryBuilder, sql } from 'kysely';
import type { Tally } from '../../../shared/overview.ts';
import type { TransferNeed } from '../../../shared/transfer-state.ts';
import type { Db, Tables } from '../model/tables.ts';
import { TALLIED, tallyOf } from './figures.ts';
import { IS_STOPPED } from './parts.ts';

/** The journal, or a builder of subqueries. */
type Source = { selectFrom(table: 'transfers'): SelectQueryBuilder<Tables, 'transfers', object> };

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

/** Those that get a notification. */
export function urgentNeeds(db: Db): Promise<Needy[]> {
  return db
    .selectFrom('transfers')
    .select(['id', 'need'])
    .where('need', 'in', ['attention', 'refundable'])
    .whereRef('dismissed', 'is distinct from', 'need')
    .$narrowType<{ need: TransferNeed }>()
    .execute();
}

/** The `seq` of every transfer that Needs you lists, by itself or as part of its batch. */
export function needySeqs(): SelectQueryBuilder<Tables, 'transfers', { seq: number }> {
  const db = expressionBuilder<Tables, never>();
  return waiting(db).select('seq').unionAll(unsignedAndWaiting(db).select('seq'));
}

export async function batchesInNeed(db: Db): Promise<string[]> {
  const rows = await unsignedAndWaiting(db).select('batch').distinct().execute();
  return rows.map(({ batch }) => batch);
}

export async function tallyUnsignedAndWaiting(db: Db, batch: string): Promise<Tally> {
  const groups = unsignedAndWaiting(db)
    .select(TALLIED)
    .groupBy(['token', 'decimals'])
    .orderBy('token');
  return tallyOf(await groups.where('batch', '=', batch).execute());
}

/** Unsigned transfers that are held or stopped, or whose batch is a draft or paused. */
function unsignedAndWaiting(db: Source): SelectQueryBuilder<Tables, 'transfers', object> {
  return db
    .selectFrom('transfers')
    .where('status', '=', 'planned')
    .where((row) =>
      row.or([
        row('stale_reason', 'is not', null),
        IS_STOPPED,
        row.exists(
          row
            .selectFrom('batches')
            .select('batches.id')
            .whereRef('batches.id', '=', 'transfers.batch')
            .where('approval', '!=', 'approved'),
        ),
      ]),
    );
}

/**
 * This must match the condition of the index `transfers_waiting` exactly, or SQLite will not use
 * it.
 */
function waiting(db: Source): SelectQueryBuilder<Tables, 'transfers', object> {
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
