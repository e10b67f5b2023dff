import { encode } from '../model/json.ts';
import type { TakenRemedy } from '../model/records.ts';
import type { Db } from '../model/tables.ts';
import { addNote } from './transfers.ts';

export async function deriveRemedy(db: Db, remedy: TakenRemedy, at: string): Promise<void> {
  const { digest, subject, step, account, summary, reason } = remedy;

  await db
    .insertInto('remedies')
    .values({ digest, subject, step, account, at, data: encode(remedy) })
    .execute();
  if (step !== 'create-intent')
    await addNote(db, subject, at, `Signed: ${summary} Reason: ${reason}`);
}
