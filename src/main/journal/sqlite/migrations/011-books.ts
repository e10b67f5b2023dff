export const BOOKS: readonly string[] = [
  `create table book_scans (
    holder text not null,
    chain_id integer not null,
    openings text not null,
    progress text not null,
    primary key (holder, chain_id)
  ) strict`,
  `create table book_lines (
    id text primary key,
    holder text not null,
    chain_id integer not null,
    token text not null,
    decimals integer not null,
    side text not null,
    day text not null,
    at text not null,
    block integer not null,
    kind text not null,
    amount text not null,
    tx text,
    counterparty text,
    reference text,
    transfer text,
    contra text not null,
    category text,
    price text,
    cost real not null
  ) strict`,
  'create index book_lines_in_order on book_lines (holder, chain_id, token, side, day, at, block, id)',
  'create index book_lines_by_contra on book_lines (contra, day, cost)',
  'create index book_lines_by_transfer on book_lines (transfer) where transfer is not null',
  'create index book_lines_unpriced on book_lines (day) where price is null',
  `create table month_totals (
    holder text not null,
    chain_id integer not null,
    token text not null,
    month text not null,
    money_in text not null,
    money_out text not null,
    primary key (holder, chain_id, token, month)
  ) strict`,
  `create table postings (
    place integer primary key,
    day text not null,
    sign integer not null,
    line text not null
  ) strict`,
  'create index postings_by_day on postings (day)',
  'create table in_transit (transfer text primary key) strict',
];
