import type { Review } from '../../../shared/batch.ts';
import { unique } from '../../../shared/collections.ts';
import { decode } from '../model/json.ts';
import type { Db } from '../model/tables.ts';
import { runOfBatch } from './rules.ts';

/** `names` are as in the audit trail, and `ids` are users'. */
export type Authors = { names: string[]; ids: string[] };

/** Who planned a batch, changed its plan since, or wrote the rule that made it. */
export async function authorsOf(db: Db, batch: string): Promise<Authors> {
  const rows = await db
    .selectFrom('events')
    .select(['actor', 'data'])
    .where('subject', '=', batch)
    .where('kind', 'in', ['batch_opened', 'batch_reviewed'])
    .orderBy('seq')
    .execute();

  const events = rows.map(({ actor, data }) => ({
    actor,
    ...decode<{ review: Review; by?: string; coauthors?: string[] }>(data),
  }));
  const changes = events.filter(
    ({ review }, index) => review.digest !== events[index - 1]?.review.digest,
  );
  // Taking a transfer out changes the plan, though its digest waits for the next review.
  const removals = events.filter(({ review }) =>
    review.errors.some(({ code }) => code === 'superseded'),
  );
  const writers = (await runOfBatch(db, batch))?.authors ?? [];
  return {
    names: unique([...changes.map(({ actor }) => actor), ...writers.map(({ by }) => by)]),
    ids: unique([
      ...writers.map(({ user }) => user),
      ...[...changes, ...removals].flatMap(({ by }) => by ?? []),
      ...events.flatMap(({ coauthors = [] }) => coauthors),
    ]),
  };
}

/** The addresses that have signed one plan of a batch. */
export async function approversOf(db: Db, batch: string, digest: string): Promise<string[]> {
  const rows = await db
    .selectFrom('endorsements')
    .select('approver')
    .where('batch', '=', batch)
    .where('digest', '=', digest)
    .execute();
  return rows.map(({ approver }) => approver);
}

/** The batches that discarded a reference which this one now pays, latest first. */
export async function batchesReplacedBy(db: Db, batch: string): Promise<string[]> {
  const references = db.selectFrom('transfers').select('reference').where('batch', '=', batch);
  const rows = await db
    .selectFrom('transfers')
    .select('batch')
    .where('reference', 'in', references)
    .where('batch', '!=', batch)
    .where('discarded', '=', 1)
    .groupBy('batch')
    .orderBy((row) => row.fn.max('seq'), 'desc')
    .execute();
  return rows.map((row) => row.batch);
}
