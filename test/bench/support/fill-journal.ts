import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import Sqlite from 'better-sqlite3';
import { hashOf } from '../../../src/main/journal/log/audit.ts';
import { compress } from '../../../src/main/journal/model/compression.ts';
import { migrate } from '../../../src/main/journal/sqlite/migrations/migrate.ts';

const MODELS_FORMAT = 7;
const MODELS = join(import.meta.dirname, `../../journals/format-${MODELS_FORMAT}.sqlite.gz`);

const PER_BATCH = 250;
const DAYS = 90;
/** One transfer in this many was refunded, and so waits in the Overview's queue. */
const REFUNDED_EVERY = 100;

export function referenceOf(n: number): string {
  return `BENCH-${String(n).padStart(7, '0')}`;
}

/**
 * Writes a journal of `count` final transfers over the last 90 days, and gives the seconds that its
 * migration took. Each copies one of a stored practice day. In the columns that are searched, sorted
 * and summed it has its own id, reference, recipient, hashes, amount and delivery time; its plan is
 * the model's, as are its events. SQL writes them straight into an older format's tables, and the
 * migrations derive the rest. The hash chain holds, but a replay would not give these tables.
 */
export function fillJournal(path: string, count: number): number {
  const models = `${path}.models`;
  writeFileSync(models, gunzipSync(readFileSync(MODELS)));

  const sqlite = new Sqlite(path);
  sqlite.exec(
    'pragma journal_mode = memory; pragma synchronous = off; pragma foreign_keys = off; pragma cache_size = -500000',
  );
  migrate(sqlite, MODELS_FORMAT);
  sqlite.prepare('attach ? as day').run(models);

  let head = '';
  sqlite.function('compress', compress);
  sqlite.function('chained', (at, actor, kind, subject, data) => {
    head = hashOf(head, { at, actor, kind, subject, data });
    return head;
  });

  // An index is built far sooner from a full table than kept while it fills.
  const indexes = sqlite
    .prepare(
      "select name, sql from main.sqlite_schema where type = 'index' and tbl_name in ('transfers', 'events') and sql not null",
    )
    .all() as { name: string; sql: string }[];
  for (const { name } of indexes) sqlite.exec(`drop index main.${name}`);
  sqlite.exec(copying(count));
  for (const { sql } of indexes) sqlite.exec(sql);
  sqlite.prepare('update main.home set head = ?').run(head);
  sqlite.exec('detach day');
  rmSync(models);

  const started = performance.now();
  migrate(sqlite);
  sqlite.close();
  return (performance.now() - started) / 1000;
}

function copying(count: number): string {
  const hex = (bytes: number): string => `lower(hex(randomblob(${bytes})))`;
  const upTo = (last: number): string =>
    `with recursive counter (n) as (select 1 union all select n + 1 from counter where n < ${last})`;
  const timeOf = (n: string): string =>
    `strftime('%Y-%m-%dT%H:%M:%fZ', julianday() - ${DAYS}.0 * (${count} - ${n}) / ${count})`;

  return `
    create temp table models as
      select row_number() over (order by status desc, seq) - 1 as place, *
      from day.transfers join day.transfer_details using (id)
      where status = 'delivered' or (status = 'refunded' and need = 'unpaid');
    create index temp.models_by_place on models (place);

    create temp table copies as ${upTo(count)},
      pool as (select count(*) as size, sum(status = 'refunded') as refunded from models)
      select n, 't_' || ${hex(7)} as id, printf('BENCH-%07d', n) as reference,
        '0x' || ${hex(20)} as recipient, '0x' || ${hex(32)} as tx, '0x' || ${hex(32)} as order_id,
        cast(pow(10, 1 + abs(random() % 400000) / 1e5) * 100 as integer) as cents,
        iif(n % ${REFUNDED_EVERY} = 0, abs(random() % refunded), refunded + abs(random() % (size - refunded))) as place
      from counter, pool;

    ${upTo(Math.ceil(count / PER_BATCH))}
    insert into main.batches
      select n, printf('b_%010x', n), 1, printf('payouts-%04d.csv', n), source, null, 'approved', 1,
        options, review, payouts, ${timeOf(`n * ${PER_BATCH}`)}
      from counter, day.batches where seq = 1;

    insert into main.transfers (
      seq, id, revision, batch, reference, terms, recipient, ends, chain, token, decimals, amount,
      magnitude, from_chain, from_token, from_decimals, fee_magnitude, rail, order_id, evidence, words,
      status, final, watched, discarded, need, signed_at, seconds, created_at, account, outlay, origin_tx
    ) select
      n, c.id, revision, printf('b_%010x', (n - 1) / ${PER_BATCH} + 1), c.reference,
      replace(terms, m.recipient, c.recipient), c.recipient,
      substr(c.recipient, 3, 3) || substr(c.recipient, -4), chain, token, decimals,
      cents || printf('%.*c', decimals - 2, '0'), cents / 100.0, from_chain, from_token, from_decimals,
      fee_magnitude / magnitude * cents / 100, rail, iif(m.order_id is null, null, c.order_id),
      concat_ws(char(10), tx, iif(rail = 'direct', null, '0x' || ${hex(32)})),
      lower(concat_ws(char(10), c.id, c.reference, 'invoice for ' || chain, c.recipient)),
      status, 1, 0, 0, need, ${timeOf('n')},
      iif(rail = 'direct', seconds, seconds + cast(-5 * ln((1 + abs(random() % 1000)) / 1e3) as integer)),
      ${timeOf('n')}, account, outlay, tx
      from copies c cross join models m using (place);

    -- The migration looks for each copy in its event, and these are in any compressed one.
    insert into main.transfer_details select id, '', '', '', '1' from copies;

    create temp table logged as
      select n, ${timeOf('n')} as at, kind, c.id as subject, actor, compress(json_replace(data,
        '$.transfer', c.id, '$.batch', printf('b_%010x', (n - 1) / ${PER_BATCH} + 1),
        '$.row.reference', c.reference, '$.row.recipient', c.recipient)) as data
      from copies c cross join models m using (place) cross join day.events e on e.subject = m.id;

    insert into main.events (at, kind, subject, data, actor, hash)
      select at, kind, subject, data, actor, chained(at, actor, kind, subject, data) from logged;
    drop table logged;`;
}
