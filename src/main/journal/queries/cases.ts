import type { SupportCase } from '../../../shared/cases.ts';
import { RefusedError } from '../../../shared/errors.ts';
import { quoted } from '../../../shared/parsed.ts';
import { decode } from '../model/json.ts';
import type { Db } from '../model/tables.ts';

const LATEST_CLOSED = 200;

/** All that are not closed, the oldest first. */
export async function unclosedCases(db: Db): Promise<SupportCase[]> {
  const cases = db.selectFrom('cases').select('data').where('closed_at', 'is', null);
  return (await cases.orderBy('opened_at').orderBy('id').execute()).map(toCase);
}

/** The latest that were closed, the last first. */
export async function closedCases(db: Db): Promise<SupportCase[]> {
  const cases = db.selectFrom('cases').select('data').where('closed_at', 'is not', null);
  return (
    await cases.orderBy('closed_at', 'desc').orderBy('id').limit(LATEST_CLOSED).execute()
  ).map(toCase);
}

export async function requireCase(db: Db, id: string): Promise<SupportCase> {
  const row = await db.selectFrom('cases').select('data').where('id', '=', id).executeTakeFirst();
  if (!row) throw new RefusedError(`No case has the id ${quoted(id)}.`);
  return toCase(row);
}

function toCase({ data }: { data: string }): SupportCase {
  return decode(data);
}
