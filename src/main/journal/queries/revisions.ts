import { chunked } from '../../../shared/collections.ts';
import type { Revised } from '../model/records.ts';
import { type Db, KEYS_PER_QUERY } from '../model/tables.ts';

/** The ids of the records that have changed since they were read. */
export async function changedSince(
  db: Db,
  table: 'batches' | 'transfers' | 'transactions',
  records: readonly Revised[],
): Promise<Set<string>> {
  const read = new Map(records.map(({ id, revision }) => [id, revision]));
  const changed = new Set<string>();

  for (const ids of chunked([...read.keys()], KEYS_PER_QUERY)) {
    const rows = await db
      .selectFrom(table)
      .select(['id', 'revision'])
      .where('id', 'in', ids)
      .execute();
    for (const { id, revision } of rows) if (read.get(id) !== revision) changed.add(id);
  }
  return changed;
}
