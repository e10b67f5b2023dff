import { newlyDue } from '../../../journal/queries/open-transfers.ts';
import type { Desk } from '../../model/desk.ts';

/** Lets the transfers whose `pay_date` has come be signed, however long ago that was. */
export async function releaseDue({ journal, now }: Desk): Promise<void> {
  const time = now().toISOString();
  if ((await newlyDue(journal.db, time)).length === 0) return;

  await journal.transact(async ({ db, record }) =>
    record((await newlyDue(db, time)).map((transfer) => ({ kind: 'transfer_due', transfer }))),
  );
}
