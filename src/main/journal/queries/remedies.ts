import { decode } from '../model/json.ts';
import type { TakenRemedy } from '../model/records.ts';
import type { Db } from '../model/tables.ts';

type Filter = Partial<Pick<TakenRemedy, 'digest' | 'subject' | 'step' | 'account'>>;

/** Oldest first. With `after`, only those taken since that time. */
export async function readRemedies(db: Db, filter: Filter, after = ''): Promise<TakenRemedy[]> {
  const rows = await db
    .selectFrom('remedies')
    .select('data')
    .where((row) => row.and(filter))
    .where('at', '>', after)
    .orderBy('at')
    .execute();
  return rows.map(({ data }) => decode(data));
}
