import { unique } from '../../../shared/collections.ts';
import type { JournalEvent } from '../model/events.ts';
import { encode } from '../model/json.ts';
import type { Db } from '../model/tables.ts';
import { deriveCredits } from '../projections/batches.ts';
import { keepingLookUps } from '../projections/look-ups.ts';
import { project } from '../projections/registry.ts';
import { hashOf, type Stamp } from './audit.ts';

/** Adds events to the log and derives the tables from them. Call it inside a transaction. */
export async function append(db: Db, events: readonly JournalEvent[], stamp: Stamp): Promise<void> {
  if (events.length === 0) return;
  let { head } = await db.selectFrom('home').select('head').executeTakeFirstOrThrow();

  await keepingLookUps(db, events, async () => {
    for (const event of events) {
      const entry = {
        ...stamp,
        kind: event.kind,
        subject: await project(db, event, stamp.at),
        data: encode(event),
      };
      head = hashOf(head, entry);
      await db
        .insertInto('events')
        .values({ ...entry, hash: head })
        .execute();
    }
  });
  await db.updateTable('home').set({ head }).execute();

  for (const batch of unique(events.flatMap(batchResizedBy))) await deriveCredits(db, batch);
}

/** The batch that the event adds a transfer to, or takes one from. */
function batchResizedBy(event: JournalEvent): string[] {
  switch (event.kind) {
    case 'transfer_planned':
    case 'transfer_found':
    case 'transfer_discarded':
      return [event.batch];
    default:
      return [];
  }
}
