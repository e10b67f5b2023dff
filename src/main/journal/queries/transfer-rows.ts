// Reads transfers whole, from their rows and the events that those point at.

import { type RawBuilder, type Selectable, type SelectQueryBuilder, sql } from 'kysely';
import { chunked, unique } from '../../../shared/collections.ts';
import type { Dismissal } from '../../../shared/dismissal.ts';
import type { Simulation } from '../../../shared/transfer.ts';
import type { JournalEvent } from '../model/events.ts';
import { damage, decode } from '../model/json.ts';
import type { Transfer } from '../model/records.ts';
import { withFamilies } from '../model/stored-plan.ts';
import { type Db, KEYS_PER_QUERY, type Tables } from '../model/tables.ts';
import { awaitedIn, EARLIER_STATUSES } from './parts.ts';

type Stored = Selectable<Tables['transfers']> & {
  first: string | null;
  /** These two are not read where the first event still holds them. */
  replanned: string | null;
  latest: string | null;
  dismissal: string | null;
  earlier: string | null;
};
type Query = SelectQueryBuilder<Tables, 'transfers', Stored>;
type Pointer = 'first_event' | 'plan_event' | 'state_event';
type Details = Pick<Transfer, 'row' | 'plan' | 'simulation' | 'standing'>;
type Held = Omit<Details, 'simulation'> & Partial<Details> & { transfer: string };
type KeyColumn =
  | 'transfers.id'
  | 'reference'
  | 'terms'
  | 'whole_terms'
  | 'invoice_terms'
  | 'payment'
  | 'recipient'
  | 'amount'
  | 'funding'
  | 'order_id'
  | 'origin_tx'
  | 'successor'
  | 'seq';

/** Only the log knows who dismissed a transfer. It is asked only about those that were. */
const LAST_DISMISSAL = sql<string | null>`case when dismissed is not null then (
  select at || ${'\n'} || data || ${'\n'} || actor from events
  where subject = transfers.id and kind = 'transfer_dismissed'
  order by events.seq desc limit 1
) end`;

const NOT_SIMULATED: Simulation = {
  ok: false,
  state: 'unavailable',
  reason: 'It was found on the chain, and not planned here.',
  changes: [],
};

/** The stored event that a row of `transfers` points at. */
export function dataOf(pointer: Pointer): RawBuilder<string> {
  return sql<string>`(select data from events where events.seq = ${sql.ref(pointer)})`;
}

function unlessFirst(pointer: Pointer): RawBuilder<string | null> {
  return sql<
    string | null
  >`case when ${sql.ref(pointer)} != first_event then ${dataOf(pointer)} end`;
}

export function select(db: Db): Query {
  return db
    .selectFrom('transfers')
    .selectAll('transfers')
    .select(dataOf('first_event').as('first'))
    .select(unlessFirst('plan_event').as('replanned'))
    .select(unlessFirst('state_event').as('latest'))
    .select(LAST_DISMISSAL.as('dismissal'))
    .select(EARLIER_STATUSES.as('earlier'))
    .orderBy('seq');
}

export async function byKey(
  query: Query,
  column: KeyColumn,
  keys: readonly (string | number)[],
): Promise<Transfer[]> {
  const chunks = chunked(unique(keys), KEYS_PER_QUERY);
  return (await Promise.all(chunks.map((some) => run(query.where(column, 'in', some))))).flat();
}

export async function run(query: Query): Promise<Transfer[]> {
  return (await query.execute()).map((stored) => ({
    id: stored.id,
    revision: stored.revision,
    batch: stored.batch,
    ...detailsOf(stored),
    funding: stored.funding,
    refunding: stored.refunding,
    successor: stored.successor,
    staleReason: stored.stale_reason,
    ...(stored.earlier !== null && { awaits: awaitedIn(stored.earlier, stored.part) }),
    ...(stored.status === 'planned' && stored.not_before && { notBefore: stored.not_before }),
    dismissal: stored.dismissal === null ? null : dismissalIn(stored.dismissal),
    cursor: stored.cursor === null ? null : decode(stored.cursor),
    createdAt: stored.created_at,
  }));
}

function detailsOf(stored: Stored): Details {
  const { id, first_event, plan_event, state_event } = stored;

  // Falling back on the first event would show a paid transfer as unsigned, or sign an old plan.
  function read(seq: number, data: string | null): Held {
    const event = data ? decode<Held | null>(data) : null;
    if (event?.transfer !== id) throw damage(`Event ${seq}, of transfer ${id}, is missing`);
    return event;
  }

  const begun = read(first_event, stored.first);
  const { plan, simulation = NOT_SIMULATED } =
    plan_event === first_event ? begun : read(plan_event, stored.replanned);
  const { standing } = state_event === first_event ? begun : read(state_event, stored.latest);
  return { row: begun.row, plan: withFamilies(plan), simulation, standing };
}

function dismissalIn(text: string): Dismissal {
  const [at = '', data = '', ...actor] = text.split('\n');
  const event = decode<Extract<JournalEvent, { kind: 'transfer_dismissed' }>>(data);
  return { by: actor.join('\n'), at, reason: event.reason ?? null };
}
