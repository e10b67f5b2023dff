/** Null, which fails the migration, unless that event holds the copy that is about to be dropped. */
const lastOf = (copy: string, ...kinds: string[]): string => `(
  select case when instr(data, (select "${copy}" from transfer_details where id = transfers.id))
    then seq end
  from events where seq = (
    select max(seq) from events indexed by events_by_subject
    where subject = transfers.id and kind in (${kinds.map((kind) => `'transfer_${kind}'`).join()})
  )
)`;

const flagOf = (key: string): string => `coalesce(
  (select standing ->> '${key}' from transfer_details where id = transfers.id), 0
)`;

/** A transfer points at the events that hold its details, where it had a copy of them. */
export const EVENT_POINTERS: readonly string[] = [
  ...['first_event', 'plan_event', 'state_event', 'completable', 'paid_by_refund'].map(
    (column) => `alter table transfers add column ${column} integer not null default 0`,
  ),
  `update transfers set
    first_event = ${lastOf('row', 'planned', 'found')},
    plan_event = ${lastOf('plan', 'planned', 'found', 'replanned')},
    state_event = ${lastOf('standing', 'planned', 'found', 'discarded', 'signed', 'reclaimed', 'seen')},
    completable = ${flagOf('completable')},
    paid_by_refund = ${flagOf('paidByRefund')}`,
  'drop table transfer_details',

  'alter table home add column marks integer not null default 0',
  'alter table transfers add column marked_after integer',
  'create index transfers_by_mark on transfers (marked_after) where marked_after is not null',

  // Every pass asks for these, and would otherwise read the whole of a large batch to find none.
  'create index transfers_held on transfers (batch, status) where stale_reason is not null',
  'create index transfers_completable on transfers (completable) where completable = 1',
];
