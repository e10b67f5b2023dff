// Reads transfers whole, from the tables that hold their parts.

import { type Selectable, type SelectQueryBuilder, sql } from 'kysely';
import { chunked, unique } from '../../../shared/collections.ts';
import type { Dismissal } from '../../../shared/dismissal.ts';
import type { JournalEvent } from '../model/events.ts';
import { decode } from '../model/json.ts';
import type { Transfer } from '../model/records.ts';
import { withFamilies } from '../model/stored-plan.ts';
import { type Db, KEYS_PER_QUERY, type Tables } from '../model/tables.ts';
import { awaitedIn, EARLIER_STATUSES } from './parts.ts';

type Stored = Selectable<Tables['transfers'] & Tables['transfer_details']> & {
  dismissal: string | null;
  earlier: string | null;
};
type Query = SelectQueryBuilder<Tables, 'transfers' | 'transfer_details', Stored>;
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

export function select(db: Db): Query {
  return db
    .selectFrom('transfers')
    .innerJoin('transfer_details', 'transfer_details.id', 'transfers.id')
    .selectAll('transfers')
    .select(['row', 'plan', 'simulation', 'standing'])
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
    row: decode(stored.row),
    plan: withFamilies(decode(stored.plan)),
    simulation: decode(stored.simulation),
    standing: decode(stored.standing),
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

function dismissalIn(text: string): Dismissal {
  const [at = '', data = '', ...actor] = text.split('\n');
  const event = decode<Extract<JournalEvent, { kind: 'transfer_dismissed' }>>(data);
  return { by: actor.join('\n'), at, reason: event.reason ?? null };
}
