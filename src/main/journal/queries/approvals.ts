import type { Review } from '../../../shared/batch.ts';
import { unique } from '../../../shared/collections.ts';
import { decode } from '../model/json.ts';
import type { Db } from '../model/tables.ts';

/** Who planned a batch, or changed its plan since, as the audit trail names them. */
export async function authorsOf(db: Db, batch: string): Promise<string[]> {
  const rows = await db
    .selectFrom('events')
    .select(['actor', 'data'])
    .where('subject', '=', batch)
    .where('kind', 'in', ['batch_opened', 'batch_reviewed'])
    .orderBy('seq')
    .execute();

  const digests = rows.map(({ data }) => decode<{ review: Review }>(data).review.digest);
  return unique(
    rows.flatMap(({ actor }, index) => (digests[index] === digests[index - 1] ? [] : actor)),
  );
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
