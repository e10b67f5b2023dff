export const TRANSFERS: readonly string[] = [
  'create table home (network text not null, writes integer not null, head text not null) strict',
  "insert into home values ('practice', 0, '')",

  `create table events (
    seq integer primary key,
    at text not null,
    kind text not null,
    subject text not null,
    data text not null,
    actor text not null,
    hash text not null
  ) strict`,
  'create index events_by_subject on events (subject)',
  `create trigger events_are_never_changed before update on events
    begin select raise(abort, 'The event log is append-only.'); end`,
  `create trigger events_are_never_deleted before delete on events
    begin select raise(abort, 'The event log is append-only.'); end`,

  `create table batches (
    seq integer primary key,
    id text not null unique,
    revision integer not null,
    name text not null,
    source text not null,
    file_digest text,
    approval text not null,
    reported integer not null,
    options text not null,
    review text not null,
    payouts text not null,
    created_at text not null
  ) strict`,
  'create index batches_by_file on batches (file_digest)',

  `create table transfers (
    seq integer primary key,
    id text not null unique,
    revision integer not null,
    batch text not null references batches (id),
    reference text,
    terms text not null,
    recipient text not null,
    ends text not null,
    chain text not null,
    token text not null,
    decimals integer not null,
    amount text not null,
    magnitude real not null,
    from_chain text not null,
    from_token text not null,
    from_decimals integer not null,
    fee_magnitude real not null,
    rail text not null,
    order_id text,
    evidence text not null,
    words text not null,
    status text not null,
    final integer not null,
    watched integer not null,
    discarded integer not null,
    reclaim text,
    reclaim_amount text,
    need text,
    dismissed text,
    signed_at text,
    seconds integer,
    funding text references transactions (id),
    refunding text references transactions (id),
    successor text,
    stale_reason text,
    cursor text,
    created_at text not null
  ) strict`,
  // The last line of defence against paying twice, or funding two payments as one.
  `create unique index one_transfer_per_reference on transfers (reference)
    where successor is null and discarded = 0`,
  'create unique index one_transfer_per_order on transfers (rail, order_id) where discarded = 0',
  'create index transfers_by_batch on transfers (batch, status)',
  'create index transfers_by_reference on transfers (reference)',
  'create index transfers_by_terms on transfers (terms)',
  'create index transfers_by_recipient on transfers (recipient)',
  'create index transfers_by_ends on transfers (ends)',
  'create index transfers_by_need on transfers (need) where need is not null',
  'create index transfers_by_status on transfers (status)',
  // These two hold all that a filter or a chart reads, which spares them the table's wide rows.
  'create index transfers_by_magnitude on transfers (magnitude, seq, status, chain, token, rail)',
  `create index transfers_by_day on transfers
    (status, signed_at, token, decimals, amount, rail, seconds, magnitude, fee_magnitude, chain)`,
  'create index transfers_by_funding on transfers (funding)',
  'create index transfers_by_successor on transfers (successor) where successor is not null',
  'create index transfers_by_reclaim on transfers (reclaim) where reclaim is not null',
  'create index transfers_watched on transfers (watched) where watched = 1',

  `create table transfer_details (
    id text primary key references transfers (id),
    row text not null,
    plan text not null,
    simulation text not null,
    standing text not null
  ) strict`,

  `create table transactions (
    id text primary key,
    revision integer not null,
    chain_id integer not null,
    account text not null,
    nonce integer not null,
    batch text references batches (id),
    signed text not null,
    cancel_wanted integer not null,
    rejection text,
    outcome text,
    final integer not null,
    unique (chain_id, account, nonce)
  ) strict`,
  'create index transactions_open on transactions (final) where final = 0',

  `create table checkpoints (
    account text not null,
    chain_id integer not null,
    nonce integer not null,
    block integer not null,
    primary key (account, chain_id)
  ) strict`,

  'create table preferences (key text primary key, value text not null) strict',
];
