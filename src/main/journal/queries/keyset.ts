import { RefusedError } from '../../../shared/errors.ts';
import { quoted } from '../../../shared/parsed.ts';
import type { Status } from '../../../shared/transfer-state.ts';
import type { Transfer } from '../model/records.ts';
import type { Db } from '../model/tables.ts';
import { transfersById } from './transfers.ts';

type Query = {
  /** A transfer's id. Unlike its `seq`, that cannot name another transfer after a restore. */
  cursor?: string | undefined;
  limit: number;
  status?: Status | undefined;
  batch?: string | undefined;
};

/** Oldest first, so that transfers which are added meanwhile shift no page. */
export async function transfersAfter(
  db: Db,
  { cursor, limit, status, batch }: Query,
): Promise<{ transfers: Transfer[]; next: string | null }> {
  let page = db.selectFrom('transfers').select('id');
  if (cursor) page = page.where('seq', '>', await placeOf(db, cursor));
  if (status) page = page.where('status', '=', status);
  if (batch) page = page.where('batch', '=', batch);

  const found = await page
    .orderBy('seq')
    .limit(limit + 1)
    .execute();
  const ids = found.slice(0, limit).map(({ id }) => id);
  const next = found.length > limit ? (ids.at(-1) ?? null) : null;
  return { transfers: await transfersById(db, ids), next };
}

async function placeOf(db: Db, id: string): Promise<number> {
  const found = await db
    .selectFrom('transfers')
    .select('seq')
    .where('id', '=', id)
    .executeTakeFirst();
  if (found) return found.seq;
  throw new RefusedError(`The cursor ${quoted(id)} is no transfer's id. Start again without it.`);
}
