import { sql } from 'kysely';
import type { AuditFilter } from '../../../shared/audit.ts';
import { chunked } from '../../../shared/collections.ts';
import { RefusedError } from '../../../shared/errors.ts';
import { withoutNul } from '../model/dialect.ts';
import type { EventKind, JournalEvent } from '../model/events.ts';
import { decode } from '../model/json.ts';
import { type Db, KEYS_PER_QUERY } from '../model/tables.ts';

type Place = { seq: number; at: string };

export type Stamped = Place & { actor: string; subject: string; event: JournalEvent };

/** The events of one kind, or those of them that have one of `subjects`. */
export type Source = { kind: EventKind; subjects?: readonly string[] };

/**
 * Newest first. Each kind and author is one range of an index, read no further than `limit`, so a
 * page costs the same however long the log is.
 */
export async function readStamped(
  db: Db,
  sources: readonly Source[],
  { person, since, until, before, limit }: Omit<AuditFilter, 'kinds'> & { limit: number },
): Promise<Stamped[]> {
  let newest = db.selectFrom('events').select(['seq', 'at']);
  if (since) newest = newest.where('at', '>=', since);

  const cursor = before === undefined ? undefined : await placeOf(db, before);
  const dayEnd = until === undefined ? undefined : { at: `${until}T24`, seq: 0 };
  const end = cursor && dayEnd && dayEnd.at < cursor.at ? dayEnd : (cursor ?? dayEnd);
  if (end) newest = newest.where(sql<boolean>`(at, seq) < (${end.at}, ${end.seq})`);
  newest = newest.orderBy('at', 'desc').orderBy('seq', 'desc').limit(limit);

  let places: Place[] = [];
  for (const actor of person === undefined ? [undefined] : await actorsOf(db, withoutNul(person))) {
    for (const { kind, subjects } of sources) {
      let range = newest.where('kind', '=', kind);
      if (subjects) range = range.where('subject', 'in', subjects);
      if (actor !== undefined) range = range.where('actor', '=', actor);
      places = places.concat(await range.execute());
    }
  }

  const stamped: Stamped[] = [];
  for (const some of chunked(places.sort(newestFirst).slice(0, limit), KEYS_PER_QUERY)) {
    const seqs = some.map(({ seq }) => seq);
    const events = db.selectFrom('events').select(['seq', 'at', 'actor', 'subject', 'data']);
    for (const { data, ...stamp } of await events.where('seq', 'in', seqs).execute())
      stamped.push({ ...stamp, event: decode(data) });
  }
  return stamped.sort(newestFirst);
}

function newestFirst(a: Place, b: Place): number {
  return a.at === b.at ? b.seq - a.seq : a.at < b.at ? 1 : -1;
}

async function placeOf(db: Db, seq: number): Promise<Place> {
  const events = db.selectFrom('events').select(['seq', 'at']);
  const place = await events.where('seq', '=', seq).executeTakeFirst();
  if (!place) throw new RefusedError(`The journal has no event ${seq}.`);
  return place;
}

/** A person acts under their name, and through each token as `NAME (token TOKEN)`. */
async function actorsOf(db: Db, person: string): Promise<string[]> {
  return [person, ...(await readActors(db, `${person} (token `))];
}

/** The authors that start with `prefix`. It skips through the index, where `distinct` would scan it. */
export async function readActors(db: Db, prefix = ''): Promise<string[]> {
  const actors: string[] = [];

  for (;;) {
    const next = await db
      .selectFrom('events')
      .select('actor')
      .where('actor', '>', actors.at(-1) ?? prefix)
      .orderBy('actor')
      .limit(1)
      .executeTakeFirst();
    if (!next?.actor.startsWith(prefix)) return actors;
    actors.push(next.actor);
  }
}

/** What the address book called an address just before an event. */
export async function nameBefore(db: Db, address: string, seq: number): Promise<string | null> {
  const events = await readAbout(db, address, ['contact_saved', 'contact_removed']);
  const event = events.find((each) => each.seq < seq)?.event;
  return event?.kind === 'contact_saved' ? event.name : null;
}

/** Newest first. */
export async function readAbout(
  db: Db,
  subject: string,
  kinds: readonly EventKind[],
): Promise<Stamped[]> {
  const events = await db
    .selectFrom('events')
    .select(['seq', 'at', 'actor', 'subject', 'data'])
    .where('subject', '=', subject)
    // As an expression, so that no database prefers the index of kinds to that of subjects.
    .where(sql`kind || ''`, 'in', kinds)
    .orderBy('seq', 'desc')
    .execute();
  return events.map(({ data, ...stamp }) => ({ ...stamp, event: decode(data) }));
}
