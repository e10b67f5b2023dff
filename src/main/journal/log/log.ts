import type { Insertable } from 'kysely';
import { unique } from '../../../shared/collections.ts';
import { compress } from '../model/compression.ts';
import { withoutNul } from '../model/dialect.ts';
import type { JournalEvent } from '../model/events.ts';
import { encode } from '../model/json.ts';
import type { Db, Tables } from '../model/tables.ts';
import { deriveCredits } from '../projections/batches.ts';
import { keepingLookUps } from '../projections/look-ups.ts';
import { project } from '../projections/registry.ts';
import { logPosition } from '../queries/log.ts';
import { hashOf, type Stamp } from './audit.ts';

const EVENTS_PER_WRITE = 100;

/** Adds events to the log and derives the tables from them. Call it inside a transaction. */
export async function append(db: Db, events: readonly JournalEvent[], stamp: Stamp): Promise<void> {
  if (events.length === 0) return;
  let { head } = await db.selectFrom('home').select('head').executeTakeFirstOrThrow();
  let seq = await logPosition(db);
  let entries: Insertable<Tables['events']>[] = [];
  const flush = async (): Promise<void> => {
    if (entries.length > 0) await db.insertInto('events').values(entries).execute();
    entries = [];
  };

  await keepingLookUps(db, events, async () => {
    for (const event of events) {
      const entry = {
        ...stamp,
        kind: event.kind,
        subject: withoutNul(await project(db, event, stamp.at, ++seq)),
        data: storedForm(event),
      };
      head = hashOf(head, entry);
      if (entries.push({ ...entry, seq, hash: head }) === EVENTS_PER_WRITE) await flush();
    }
    await flush();
  });
  await db.updateTable('home').set({ head }).execute();

  for (const batch of unique(events.flatMap(batchResizedBy))) await deriveCredits(db, batch);
}

/** What people did stays readable in the file. What the desk records for every transfer is compressed. */
function storedForm(event: JournalEvent): string {
  return /^(transfer|transaction)_/.test(event.kind) ? compress(encode(event)) : encode(event);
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
