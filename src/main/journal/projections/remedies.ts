import type { RemedyEvent } from '../model/events.ts';
import { encode } from '../model/json.ts';
import { projections } from './projection.ts';
import { addNote } from './transfers.ts';

export const remedyProjections = projections<RemedyEvent>(({ remedy }) => remedy.subject, {
  async remedy_taken(db, { remedy }, at) {
    const { digest, subject, step, account, summary, reason } = remedy;

    await db
      .insertInto('remedies')
      .values({ digest, subject, step, account, at, data: encode(remedy) })
      .execute();
    if (step !== 'create-intent')
      await addNote(db, subject, at, `Signed: ${summary} Reason: ${reason}`);
  },
});
