// The tables of SQLite's migrations, as PostgreSQL has them. A new format changes both.
import { sql } from 'kysely';
import type { Db } from '../model/tables.ts';

/** Compared and sorted by bytes, as in SQLite, whatever the database's locale. */
const TEXT = 'text collate "C"';
export const KIND = 'status, chain, token, rail';

/**
 * The next number, taken under the write lock. A sequence would leave a gap after each rollback,
 * and the audit reads a gap as a deleted event.
 */
const seqOf = (table: string): string => `seq bigint primary key default next_seq('${table}')`;

export const TEXT_INDEXES = ['transfer_words', 'transfer_marks', 'batch_words'];

const textTable = (table: string): string =>
  `create table ${table} (rowid bigint primary key, text ${TEXT} not null)`;

const TABLES = `
  create extension if not exists pg_trgm;

  create function next_seq(name text) returns bigint language plpgsql as $$
    declare following bigint;
    begin
      execute format('select coalesce(max(seq), 0) + 1 from %I', name) into following;
      return following;
    end $$;

  create table home (
    network ${TEXT} not null,
    writes bigint not null,
    head ${TEXT} not null,
    format integer not null,
    marks bigint not null default 0
  );
  create table config (text text not null);

  create table events (
    seq bigint primary key,
    at ${TEXT} not null,
    kind ${TEXT} not null,
    subject ${TEXT} not null,
    data text not null,
    actor ${TEXT} not null,
    hash text not null
  );
  create function refuse_change() returns trigger language plpgsql as $$
    begin raise exception 'The event log is append-only.'; end $$;
  create trigger events_are_never_changed before update or delete or truncate on events
    execute function refuse_change();

  create table batches (
    ${seqOf('batches')},
    id ${TEXT} not null unique,
    revision bigint not null,
    name ${TEXT} not null,
    source ${TEXT} not null,
    file_digest ${TEXT},
    text_digest ${TEXT},
    approval ${TEXT} not null,
    reported smallint not null,
    options ${TEXT} not null,
    review text not null,
    payouts text not null,
    created_at ${TEXT} not null
  );

  create table transactions (
    id ${TEXT} primary key,
    revision bigint not null,
    chain_id bigint not null,
    account ${TEXT} not null,
    nonce bigint not null,
    batch ${TEXT} references batches (id),
    signed text not null,
    cancel_wanted smallint not null,
    rejection text,
    outcome text,
    final smallint not null,
    unique (chain_id, account, nonce)
  );

  create table transfers (
    ${seqOf('transfers')},
    id ${TEXT} not null unique,
    revision bigint not null,
    batch ${TEXT} not null references batches (id),
    reference ${TEXT},
    terms ${TEXT} not null,
    payment ${TEXT},
    part integer not null,
    whole_terms ${TEXT},
    recipient ${TEXT} not null,
    ends ${TEXT} not null,
    chain ${TEXT} not null,
    token ${TEXT} not null,
    decimals integer not null,
    amount text not null,
    magnitude double precision not null,
    from_chain ${TEXT} not null,
    from_token ${TEXT} not null,
    from_decimals integer not null,
    fee_magnitude double precision not null,
    account ${TEXT} not null,
    outlay ${TEXT} not null,
    rail ${TEXT} not null,
    order_id ${TEXT},
    origin_tx ${TEXT},
    evidence ${TEXT} not null,
    words ${TEXT} not null,
    status ${TEXT} not null,
    final smallint not null,
    watched smallint not null,
    discarded smallint not null,
    has_actions smallint not null,
    completable smallint not null,
    paid_by_refund smallint not null,
    first_event bigint not null,
    plan_event bigint not null,
    state_event bigint not null,
    marked_after bigint,
    reclaim ${TEXT},
    reclaim_amount text,
    need ${TEXT},
    dismissed ${TEXT},
    signed_at ${TEXT},
    seconds bigint,
    funding ${TEXT} references transactions (id),
    refunding ${TEXT} references transactions (id),
    successor ${TEXT},
    stale_reason ${TEXT},
    cursor text,
    created_at ${TEXT} not null,
    payee ${TEXT},
    invoice_terms ${TEXT},
    not_before ${TEXT}
  );
  create unique index one_transfer_per_reference on transfers (reference, part)
    where successor is null and discarded = 0;
  create unique index one_transfer_per_part on transfers (payment, part)
    where payment is not null and successor is null and discarded = 0;
  create unique index one_transfer_per_order on transfers (rail, order_id) where discarded = 0;

  create table checkpoints (
    account ${TEXT} not null,
    chain_id bigint not null,
    nonce bigint not null,
    block bigint not null,
    primary key (account, chain_id)
  );

  create table preferences (key ${TEXT} primary key, value text not null);

  create table contacts (
    payee ${TEXT} not null,
    place integer not null,
    name ${TEXT} not null,
    folded ${TEXT} not null,
    category ${TEXT},
    address ${TEXT} not null,
    chain ${TEXT},
    comment ${TEXT},
    token ${TEXT},
    checks ${TEXT} not null,
    primary key (payee, place),
    unique (folded, place)
  );

  create table notes (
    ${seqOf('notes')},
    transfer ${TEXT} not null references transfers (id),
    at ${TEXT} not null,
    text text not null,
    words ${TEXT} not null
  );

  create table payees (
    transfer ${TEXT} not null references transfers (id),
    address ${TEXT} not null,
    ends ${TEXT} not null
  );

  create table recipes (folded ${TEXT} primary key, name text not null, actions text not null);

  create table cases (
    id ${TEXT} primary key,
    opened_at ${TEXT} not null,
    closed_at ${TEXT},
    data ${TEXT} not null
  );

  create table book_scans (
    holder ${TEXT} not null,
    chain_id bigint not null,
    openings text not null,
    progress text not null,
    primary key (holder, chain_id)
  );

  create table book_lines (
    id ${TEXT} primary key,
    holder ${TEXT} not null,
    chain_id bigint not null,
    token ${TEXT} not null,
    decimals integer not null,
    side ${TEXT} not null,
    day ${TEXT} not null,
    at ${TEXT} not null,
    block bigint not null,
    kind text not null,
    amount text not null,
    tx text,
    counterparty text,
    reference text,
    transfer ${TEXT},
    contra ${TEXT} not null,
    category ${TEXT},
    price text,
    cost double precision not null
  );

  create index on book_lines (holder, chain_id, token, side, day, at, block, id);
  create index on book_lines (contra, day, cost);
  create index on book_lines (transfer) where transfer is not null;
  create index on book_lines (day) where price is null;

  create table month_totals (
    holder ${TEXT} not null,
    chain_id bigint not null,
    token ${TEXT} not null,
    month ${TEXT} not null,
    money_in text not null,
    money_out text not null,
    primary key (holder, chain_id, token, month)
  );

  create table postings (
    place bigint primary key,
    day ${TEXT} not null,
    sign integer not null,
    line text not null
  );

  create index on postings (day);

  create table in_transit (transfer ${TEXT} primary key);

  create table screening_lists (list ${TEXT} primary key, state text not null);

  create table listed_addresses (
    list ${TEXT} not null,
    key ${TEXT} not null,
    address text not null,
    label text not null,
    missing bigint not null,
    primary key (list, key)
  );

  create table rules (
    id ${TEXT} primary key,
    data ${TEXT} not null,
    file ${TEXT} not null,
    done_until ${TEXT} not null,
    trouble text
  );

  create table rule_runs (
    rule ${TEXT} not null,
    place integer not null,
    due ${TEXT} not null,
    batch ${TEXT} not null unique references batches (id),
    state ${TEXT} not null,
    data ${TEXT} not null,
    primary key (rule, place)
  );

  create table withdrawals (
    id ${TEXT} primary key references transactions (id),
    account ${TEXT} not null,
    chain_id bigint not null,
    asset ${TEXT} not null,
    receipt ${TEXT} not null,
    amount text not null,
    worth text not null
  );

  create table policies (account ${TEXT} primary key, policy text not null);

  create table usages (account ${TEXT} not null, counter ${TEXT} not null, amount ${TEXT} not null);

  create table endorsements (
    batch ${TEXT} not null references batches (id),
    digest ${TEXT} not null,
    approver ${TEXT} not null
  );

  create table remedies (
    digest ${TEXT} primary key,
    subject ${TEXT} not null,
    step ${TEXT} not null,
    account ${TEXT} not null,
    at ${TEXT} not null,
    data text not null
  );

  create table stretches (
    axis ${TEXT} not null,
    start double precision not null,
    status ${TEXT} not null,
    chain ${TEXT} not null,
    token ${TEXT} not null,
    rail ${TEXT} not null,
    transfers bigint not null,
    primary key (axis, start, ${KIND})
  );

  create table day_totals (
    day ${TEXT} not null,
    status ${TEXT} not null,
    rail ${TEXT} not null,
    token ${TEXT} not null,
    decimals integer not null,
    transfers bigint not null,
    amount text not null,
    fees text not null,
    primary key (day, status, token, decimals, rail)
  );

  create table day_times (
    rail ${TEXT} not null,
    day ${TEXT} not null,
    seconds bigint not null,
    transfers bigint not null,
    primary key (day, rail, seconds)
  );

  ${TEXT_INDEXES.map(textTable).join(';')}`;

/** Makes the tables of an empty journal, with no row in `home` yet. */
export async function createTables(db: Db): Promise<void> {
  await sql.raw(TABLES).execute(db);
}

export async function hasTables(db: Db): Promise<boolean> {
  const { rows } = await sql<{ found: boolean }>`
    select to_regclass('home') is not null as found`.execute(db);
  return rows[0]?.found === true;
}
