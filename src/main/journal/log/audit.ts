// A hash chain: each event's hash covers the one before, so none can be edited or removed
// unnoticed.
import { createHash } from 'node:crypto';
import type { AuditVerdict } from '../../../shared/audit.ts';
import type { Db, Tables } from '../model/tables.ts';

/** When an event was written, and by whom. */
export type Stamp = { at: string; actor: string };

const EVENTS_PER_READ = 2_000;

export function hashOf(
  before: string,
  { at, actor, kind, subject, data }: Omit<Tables['events'], 'seq' | 'hash'>,
): string {
  return createHash('sha256')
    .update(JSON.stringify([before, at, actor, kind, subject]))
    .update(data)
    .digest('hex');
}

/** `anchor` is a head hash that was saved elsewhere earlier. The trail must still contain it. */
export async function verifyTrail(db: Db, anchor?: string): Promise<AuditVerdict> {
  // Read first, so that what another process adds meanwhile lies beyond it.
  const home = await db.selectFrom('home').select('head').executeTakeFirstOrThrow();
  const sought = new Set([home.head, anchor ?? '']);
  const verdict: AuditVerdict = { events: 0, head: '', faults: [] };
  let last = 0;
  sought.delete('');

  for (;;) {
    const page = await db
      .selectFrom('events')
      .selectAll()
      .where('seq', '>', last)
      .orderBy('seq')
      .limit(EVENTS_PER_READ)
      .execute();
    if (page.length === 0) break;

    for (const entry of page) {
      const { seq, kind, hash } = entry;
      if (seq > last + 1)
        verdict.faults.push(
          seq === last + 2
            ? `Event ${last + 1} is missing.`
            : `Events ${last + 1} to ${seq - 1} are missing.`,
        );
      else if (hashOf(verdict.head, entry) !== hash)
        verdict.faults.push(`Event ${seq} (${kind}) was edited, or one before it was taken out.`);

      sought.delete(hash);
      Object.assign(verdict, { events: verdict.events + 1, head: hash });
      last = seq;
    }
  }

  if (sought.has(home.head)) verdict.faults.push(`The events after ${last} are missing.`);
  if (anchor && sought.has(anchor))
    verdict.faults.push(
      `No event has the hash ${anchor}, so the trail was cut short or rewritten.`,
    );
  return verdict;
}
