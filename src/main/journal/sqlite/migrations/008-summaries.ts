const KIND = 'status, chain, token, rail';

// The functions that fill these are in `functions.ts`. `projections/summaries.ts` maintains them
// from then on.
export const SUMMARIES: readonly string[] = [
  'drop index transfers_by_status',
  'drop index transfers_by_day',
  `create index transfers_by_kind on transfers (${KIND})`,
  // Holds all that a filter reads, which spares it the table's wide rows.
  `create index transfers_by_age on transfers (seq, ${KIND})`,
  // On an expression, so that no query which also names an account is drawn away from a better index.
  'create index transfers_by_payer on transfers (lower(account))',
  `create index transfers_waiting on transfers (magnitude desc, seq, need, dismissed, successor)
    where need is not null and dismissed is distinct from need
      and (need != 'unpaid' or successor is null)`,

  `create table stretches (
    axis text not null,
    start real not null,
    status text not null,
    chain text not null,
    token text not null,
    rail text not null,
    transfers integer not null,
    primary key (axis, start, ${KIND})
  ) strict, without rowid`,
  `insert into stretches select 'seq', stretch_of('seq', seq), ${KIND}, count(*)
    from transfers group by 2, ${KIND}`,
  `insert into stretches select 'magnitude', stretch_of('magnitude', magnitude), ${KIND}, count(*)
    from transfers group by 2, ${KIND}`,
  `insert into stretches select 'all', 0, ${KIND}, sum(transfers)
    from stretches where axis = 'seq' group by ${KIND}`,

  `create table day_totals (
    day text not null,
    status text not null,
    rail text not null,
    token text not null,
    decimals integer not null,
    transfers integer not null,
    amount text not null,
    fees text not null,
    primary key (day, status, token, decimals, rail)
  ) strict, without rowid`,
  `insert into day_totals
    select substr(signed_at, 1, 10), status, rail, token, decimals,
      count(*), exact_sum(amount), exact_sum(billionths(fee_magnitude))
    from transfers not indexed where signed_at is not null group by 1, 2, 3, 4, 5`,

  `create table day_times (
    rail text not null,
    day text not null,
    seconds integer not null,
    transfers integer not null,
    primary key (day, rail, seconds)
  ) strict, without rowid`,
  `insert into day_times select rail, substr(signed_at, 1, 10), coalesce(seconds, 0), count(*)
    from transfers not indexed where status = 'delivered' and signed_at is not null group by 1, 2, 3`,

  `create virtual table transfer_words using fts5
    (text, content = '', contentless_delete = 1, tokenize = 'trigram case_sensitive 1')`,
  `insert into transfer_words (rowid, text)
    select seq, concat_ws(
      char(10),
      written_in(words),
      (select string_agg(words, char(10) order by seq) from notes where transfer = transfers.id)
    ) || char(10, 10) from transfers`,

  `create virtual table transfer_marks using fts5
    (text, content = '', contentless_delete = 1, tokenize = 'ascii', detail = none)`,
  `insert into transfer_marks (rowid, text)
    select seq, marks_of(id, recipient, order_id, evidence) from transfers`,

  `create virtual table batch_words using fts5
    (text, content = '', contentless_delete = 1, tokenize = 'trigram')`,
  'insert into batch_words (rowid, text) select seq, id || char(10) || name from batches',

  // What each index holds, for the audit to read.
  'create virtual table transfer_words_held using fts5vocab (transfer_words, instance)',
  'create virtual table transfer_marks_held using fts5vocab (transfer_marks, instance)',
  'create virtual table batch_words_held using fts5vocab (batch_words, instance)',
];
