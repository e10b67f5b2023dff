import type { ListEntry, ListName, ListState } from '../../../shared/screening/lists.ts';
import { decode } from '../model/json.ts';
import type { Db } from '../model/tables.ts';

/** OFAC's first. */
export async function readLists(db: Db): Promise<ListState[]> {
  const stored = await db.selectFrom('screening_lists').select('state').orderBy('list').execute();
  return stored.map(({ state }) => decode(state));
}

/** By key. */
export async function readEntries(db: Db, list: ListName): Promise<ListEntry[]> {
  const stored = await db
    .selectFrom('listed_addresses')
    .select(['key', 'address', 'label', 'missing'])
    .where('list', '=', list)
    .orderBy('key')
    .execute();
  return stored.map(({ missing, ...entry }) => ({ ...entry, isMissing: missing === 1 }));
}
