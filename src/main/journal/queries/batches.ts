import type { Selectable, SelectQueryBuilder } from 'kysely';
import { sql } from 'kysely';
import { RefusedError } from '../../../shared/errors.ts';
import { quoted } from '../../../shared/parsed.ts';
import type { Status } from '../../../shared/transfer-state.ts';
import type { BatchView, Held } from '../../../shared/views.ts';
import { contains } from '../model/contains.ts';
import { decode } from '../model/json.ts';
import type { Batch, Revised } from '../model/records.ts';
import type { Db, Tables } from '../model/tables.ts';
import { textDigestOf } from '../model/text-digest.ts';
import { isTerm, withWords } from '../text-index/text-index.ts';
import { readLog } from './log.ts';
import { IS_STOPPED } from './parts.ts';

export type StatusCounts = Partial<Record<Status, number>>;

export async function requireBatch(db: Db, id: string): Promise<Batch> {
  const stored = await db.selectFrom('batches').selectAll().where('id', '=', id).executeTakeFirst();
  if (!stored) throw new RefusedError(`No batch has the id ${quoted(id)}.`);
  return toBatch(stored);
}

/** The id of a file's latest batch, even if that was wholly discarded. */
export async function lastBatchOfFile(db: Db, digest: string): Promise<string | undefined> {
  const ids = db.selectFrom('batches').select('id').where('file_digest', '=', digest);
  return (await ids.orderBy('seq', 'desc').limit(1).executeTakeFirst())?.id;
}

/** A file's batches, latest first, except those that were wholly discarded. */
export async function batchesOfFile(db: Db, digest: string): Promise<Batch[]> {
  const stored = await db
    .selectFrom('batches')
    .selectAll()
    .where('file_digest', '=', digest)
    .where(({ exists, selectFrom }) =>
      exists(
        selectFrom('transfers')
          .select('transfers.id')
          .whereRef('batch', '=', 'batches.id')
          .where('discarded', '=', 0),
      ),
    )
    .orderBy('seq', 'desc')
    .execute();
  return stored.map(toBatch);
}

/**
 * Batches of this same text that were parsed into other rows than `digest`, as other options cause.
 */
export async function batchesReadOtherwise(db: Db, text: string, digest: string): Promise<Batch[]> {
  const stored = await db
    .selectFrom('batches')
    .selectAll()
    .where('text_digest', '=', textDigestOf(text))
    .where('file_digest', '!=', digest)
    .orderBy('seq')
    .execute();
  return stored.map(toBatch);
}

/** Approved batches that still have something to sign without a person's help, oldest first. */
export function batchesToSign(db: Db, only?: readonly string[]): Promise<Revised[]> {
  const approved = db.selectFrom('batches').select(['id', 'revision']).orderBy('seq');
  const unsigned = db
    .selectFrom('transfers')
    .select('batch')
    .where('status', '=', 'planned')
    .where('not_before', 'is', null)
    .where((row) => row.not(IS_STOPPED));

  // Where the batches are named, the search ends at the first unsigned transfer of each.
  return approved
    .where('id', 'in', only ?? unsigned)
    .where('approval', '=', 'approved')
    .$if(only !== undefined, (query) =>
      query.where(({ exists }) =>
        exists(unsigned.where('batch', '=', sql.ref<string>('batches.id'))),
      ),
    )
    .execute();
}

/** Batches with unsigned transfers that wait for a person's approval, oldest first. */
export async function waitingBatches(db: Db): Promise<Batch[]> {
  const stored = await withUnsigned(db).where('approval', '!=', 'approved').execute();
  return stored.map(toBatch);
}

/** Drafts with unsigned transfers that were submitted to approvers at some time, oldest first. */
export async function onceSubmitted(db: Db): Promise<Batch[]> {
  const stored = await withUnsigned(db)
    .where('approval', '=', 'draft')
    .where(({ exists, selectFrom }) =>
      exists(
        selectFrom('events')
          .select('events.seq')
          .whereRef('subject', '=', 'batches.id')
          .where('kind', '=', 'batch_submitted'),
      ),
    )
    .execute();
  return stored.map(toBatch);
}

function withUnsigned(
  db: Db,
): SelectQueryBuilder<Tables, 'batches', Selectable<Tables['batches']>> {
  return db
    .selectFrom('batches')
    .selectAll()
    .where('id', 'in', db.selectFrom('transfers').select('batch').where('status', '=', 'planned'))
    .orderBy('seq');
}

export async function searchBatches(db: Db, text: string, limit: number): Promise<Batch[]> {
  const stored = await db
    .selectFrom('batches')
    .selectAll()
    .where((row) =>
      isTerm(text)
        ? row('seq', 'in', withWords(db, 'batch_words', text).orderBy('rowid', 'desc').limit(limit))
        : row.or([contains(row.ref('id'), text), contains(row.fn('lower', ['name']), text)]),
    )
    .orderBy('seq', 'desc')
    .limit(limit)
    .execute();
  return stored.map(toBatch);
}

export async function pageOfBatches(
  db: Db,
  { offset, limit }: { offset: number; limit: number },
): Promise<{ batches: Batch[]; total: number }> {
  const all = db.selectFrom('batches');

  const { total } = await all
    .select((row) => row.fn.countAll<number>().as('total'))
    .executeTakeFirstOrThrow();
  const stored = await all.selectAll().orderBy('seq', 'desc').limit(limit).offset(offset).execute();

  return { batches: stored.map(toBatch), total };
}

export async function countStatuses(db: Db, batch: string): Promise<StatusCounts> {
  const rows = await db
    .selectFrom('transfers')
    .select((row) => ['status', row.fn.countAll<number>().as('count')])
    .where('batch', '=', batch)
    .groupBy('status')
    .orderBy('status')
    .execute();
  return Object.fromEntries(rows.map(({ status, count }) => [status, count]));
}

/** How many of a batch's unsigned transfers are held, by rail and reason. */
export function countHeld(db: Db, batch: string): Promise<Held[]> {
  return db
    .selectFrom('transfers')
    .select((row) => ['rail', 'stale_reason as reason', row.fn.countAll<number>().as('transfers')])
    .where('batch', '=', batch)
    .where('status', '=', 'planned')
    .where('stale_reason', 'is not', null)
    .groupBy(['rail', 'stale_reason'])
    .orderBy('rail')
    .orderBy('stale_reason')
    .$narrowType<{ reason: string }>()
    .execute();
}

export async function countDated(db: Db, batch: string): Promise<BatchView['dated']> {
  const { transfers, next } = await db
    .selectFrom('transfers')
    .select(({ fn }) => [fn.countAll<number>().as('transfers'), fn.min('not_before').as('next')])
    .where('batch', '=', batch)
    .where('status', '=', 'planned')
    .where('not_before', 'is not', null)
    .executeTakeFirstOrThrow();
  return next === null ? undefined : { transfers, next };
}

export async function countStopped(db: Db, batch: string): Promise<number> {
  const { count } = await db
    .selectFrom('transfers')
    .select((row) => row.fn.countAll<number>().as('count'))
    .where('batch', '=', batch)
    .where('status', '=', 'planned')
    .where(IS_STOPPED)
    .executeTakeFirstOrThrow();
  return count;
}

/** How many of a batch's transfers wait for a block to say whether their cancellation came in time. */
export async function countCancelling(db: Db, batch: string): Promise<number> {
  const { count } = await db
    .selectFrom('transfers')
    .innerJoin('transactions', 'transactions.id', 'transfers.funding')
    .select((row) => row.fn.countAll<number>().as('count'))
    .where('transfers.batch', '=', batch)
    .where('status', '=', 'sending')
    .where('cancel_wanted', '=', 1)
    .executeTakeFirstOrThrow();
  return count;
}

/** The transfers that were discarded before the batch was first approved. */
export async function discardedFromDraft(db: Db, batch: string): Promise<string[]> {
  const events = await db
    .selectFrom('events')
    .select(['kind', 'subject'])
    .where('kind', 'in', ['batch_approval', 'transfer_discarded'])
    .where(
      'subject',
      'in',
      db
        .selectFrom('transfers')
        .select('id')
        .where('batch', '=', batch)
        .union(db.selectFrom('batches').select('id').where('id', '=', batch)),
    )
    .orderBy('seq')
    .execute();

  const approval = events.findIndex(({ kind }) => kind === 'batch_approval');
  return events.slice(0, approval < 0 ? undefined : approval).map(({ subject }) => subject);
}

/** Who last approved, paused or resumed a batch. */
export function lastApprovalChange(db: Db, batch: string): Promise<{ by: string; at: string }> {
  return db
    .selectFrom('events')
    .select(['actor as by', 'at'])
    .where('subject', '=', batch)
    .where('kind', '=', 'batch_approval')
    .orderBy('seq', 'desc')
    .limit(1)
    .executeTakeFirstOrThrow();
}

export async function fileOfBatch(
  db: Db,
  batch: string,
): Promise<{ name: string; text: string } | null> {
  const [opened] = await readLog(db, { subject: batch, kind: 'batch_opened' });
  if (!opened?.event.file) return null;
  return { name: opened.event.name, text: opened.event.file.text };
}

function toBatch(stored: Selectable<Tables['batches']>): Batch {
  return {
    id: stored.id,
    revision: stored.revision,
    name: stored.name,
    source: stored.source,
    fileDigest: stored.file_digest,
    options: decode(stored.options),
    approval: stored.approval,
    reported: stored.reported === 1,
    review: decode(stored.review),
    payouts: decode(stored.payouts),
    createdAt: stored.created_at,
  };
}
