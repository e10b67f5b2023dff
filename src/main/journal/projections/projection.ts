import type { EventKind, EventOf, JournalEvent } from '../model/events.ts';
import type { Db } from '../model/tables.ts';

/** `seq` is the event's place in the log, where it may not be yet. */
type Apply<Kind extends EventKind> = (
  db: Db,
  event: EventOf<Kind>,
  at: string,
  seq: number,
) => Promise<void>;

/** How one kind of event changes the tables. */
export type Projection<Kind extends EventKind> = {
  /** The id of what the event is about. The log stores it, and the event's hash covers it. */
  subjectOf: (event: EventOf<Kind>) => string;
  apply: Apply<Kind>;
};

export type Projections<Kinds extends EventKind> = { [Kind in Kinds]: Projection<Kind> };

/** The projections of a group of events that name their subject in the same way. */
export function projections<Event extends JournalEvent>(
  subjectOf: (event: Event) => string,
  byKind: { [Kind in Event['kind']]: Apply<Kind> },
): Projections<Event['kind']> {
  const entries = Object.entries(byKind).map(([kind, apply]) => [kind, { subjectOf, apply }]);
  return Object.fromEntries(entries);
}
