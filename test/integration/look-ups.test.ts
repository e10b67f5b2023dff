// Counts, sums and search indexes are kept beside the transfers. Here each is checked against a plain scan.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import * as fc from 'fast-check';
import { sql } from 'kysely';
import { expect, onTestFinished, test } from 'vitest';
import { verifyTables } from '../../src/main/journal/log/replay.ts';
import type { JournalEvent } from '../../src/main/journal/model/events.ts';
import type { Journal } from '../../src/main/journal/model/journal.ts';
import type { Db } from '../../src/main/journal/model/tables.ts';
import {
  countUndelivered,
  feeShares,
  groupDeliveries,
  tallyDays,
} from '../../src/main/journal/queries/figures.ts';
import { searchTransfers } from '../../src/main/journal/queries/search.ts';
import { transfersById } from '../../src/main/journal/queries/transfers.ts';
import { totalByToken } from '../../src/shared/amount.ts';
import { STATUSES } from '../../src/shared/transfer-state.ts';
import { type TransferQuery, transferQuerySchema } from '../../src/shared/views.ts';
import { fillJournal } from '../bench/support/fill-journal.ts';
import { openJournal } from '../support/journal.ts';

const SEED = 8;

async function open(write: (path: string) => unknown): Promise<Journal> {
  const folder = mkdtempSync(join(tmpdir(), 'waybill-'));
  write(join(folder, 'journal'));
  const journal = await openJournal(join(folder, 'journal'), 'practice', () => new Date(), 'test');

  onTestFinished(async () => {
    await journal.close();
    rmSync(folder, { recursive: true });
  });
  return journal;
}

const scan = (db: Db) => db.selectFrom('transfers').selectAll().orderBy('seq').execute();
const maybe = <T>(...values: T[]) => fc.constantFrom(undefined, undefined, ...values);

/** `found` says whether a transfer has the text that is searched for. */
async function expectPage(
  db: Db,
  rows: Awaited<ReturnType<typeof scan>>,
  query: TransferQuery,
  found: (row: (typeof rows)[number]) => boolean = () => true,
): Promise<void> {
  const key = ({ created: 'seq', amount: 'magnitude', status: 'status' } as const)[query.sort];
  const due = rows
    .filter((row) => (query.status?.includes(row.status) ?? true) && found(row))
    .filter((row) =>
      (['chain', 'token', 'rail', 'batch'] as const).every(
        (name) => (query[name] ?? row[name]) === row[name],
      ),
    )
    .sort((a, b) => Number(a[key] > b[key]) - Number(a[key] < b[key]))
    .map(({ id }) => id);
  if (query.direction === 'desc') due.reverse();

  const end = query.offset + (query.limit ?? due.length);
  const { transfers, total, capped } = await searchTransfers(db, query);
  expect(
    transfers.map(({ id }) => id),
    JSON.stringify(query),
  ).toEqual(due.slice(query.offset, end));
  expect(capped ? total > end && total < due.length : total === due.length).toBe(true);
}

test('any page of any list of a long journal is the one that a scan gives', async () => {
  const { db } = await open((path) => fillJournal(path, 10_500));
  const rows = await scan(db);

  const queries = fc.record({
    status: maybe(['delivered'], ['refunded', 'failed'], ['refunded', 'delivered']),
    chain: maybe(undefined, 'arbitrum', 'ton'),
    token: maybe('USDC'),
    rail: maybe(undefined, undefined, 'eco'),
    search: fc.oneof(maybe(), maybe('Bench', '-00001', 'h-', 'for ton')),
    sort: fc.constantFrom('created', 'amount', 'status'),
    direction: fc.constantFrom('asc', 'desc'),
    offset: fc.constantFrom(0, 100, 2_000, 2_305, 2_309, 3_000, 8_188, 8_191, 10_390, 10_497),
    limit: fc.integer({ min: 1, max: 9 }),
  });
  for (const asked of await fc.sample(queries, { seed: SEED, numRuns: 100, unbiased: true })) {
    const text = asked.search?.toLowerCase() ?? '';
    await expectPage(db, rows, transferQuerySchema.parse(asked), ({ words }) =>
      words.includes(text),
    );
  }
});

test('figures and searches stay exact as transfers come and change, and the audit checks them', async () => {
  const stored = readFileSync(join(import.meta.dirname, '../journals/format-7.sqlite.gz'));
  const { db, record } = await open((path) => writeFileSync(path, gunzipSync(stored)));
  const models = await transfersById(
    db,
    (await scan(db)).map(({ id }) => id),
  );
  const texts = ['"Q3" OR NEAR(a b)*', "50%_off'; --", 'Ünïcode ЁЖИК 給与', 'text: ^a -b', 'a\\b'];

  const changes = fc.record({
    kind: fc.constantFrom('new', 'seen', 'seen', 'noted'),
    subject: fc.constantFrom(...models),
    other: fc.constantFrom(...models),
    status: fc.constantFrom('delivered', 'delivered', ...STATUSES),
    amount: fc.bigInt(1n, 10n ** 40n),
    text: fc.constantFrom(...texts),
  });
  const events = (await fc.sample(changes, { seed: SEED, numRuns: 200 })).map(
    (
      { kind, subject: { id, batch, row, plan, simulation }, other, status, amount, text },
      n,
    ): JournalEvent => {
      const standing = { ...other.standing, status };
      if (kind === 'seen') return { kind: 'transfer_seen', transfer: id, standing };
      if (kind === 'noted') return { kind: 'transfer_noted', transfer: id, text };
      return {
        kind: 'transfer_planned',
        transfer: `t_new${n}`,
        batch,
        simulation,
        standing,
        predecessor: null,
        row: { ...row, amount, memo: text, reference: `NEW-${n}` },
        plan: { ...plan, orderId: null },
      };
    },
  );
  for (let size = 1; events.length > 0; size *= 2) await record(events.splice(0, size));

  const rows = await scan(db);
  const delivered = rows.filter(({ status, signed_at }) => status === 'delivered' && signed_at);
  const byDay = Map.groupBy(delivered, ({ signed_at }) => signed_at!.slice(0, 10));
  const days = await tallyDays(db, '');
  expect(new Set(days.keys())).toEqual(new Set(byDay.keys()));
  for (const [day, paid] of byDay) {
    const amounts = totalByToken(paid.map((row) => ({ ...row, amount: BigInt(row.amount) })));
    expect(days.get(day)?.transfers).toBe(paid.length);
    expect(new Set(days.get(day)?.amounts)).toEqual(new Set(amounts));
  }

  const [times, shares, undelivered] = await Promise.all([
    groupDeliveries(db, ''),
    feeShares(db, ''),
    countUndelivered(db, ''),
  ]);
  for (const [rail, paid] of Map.groupBy(delivered, (row) => row.rail)) {
    const taken = times.flatMap((group) =>
      group.rail === rail ? Array(group.transfers).fill(group.seconds) : [],
    );
    expect(taken).toEqual(paid.map(({ seconds }) => seconds ?? 0).sort((a, b) => a - b));

    const total = (column: 'magnitude' | 'fee_magnitude') =>
      paid.reduce((all, row) => all + row[column], 0);
    expect(shares.get(rail)! * total('magnitude')).toBeCloseTo(total('fee_magnitude'), 5);

    const lost = rows.filter(
      (row) => row.rail === rail && row.signed_at && /^(refund|attention)/.test(row.status),
    );
    expect(undelivered.get(rail) ?? 0).toBe(lost.length);
  }

  const notes = await db.selectFrom('notes').selectAll().execute();
  const marks = (await fc.sample(fc.constantFrom(...rows), { seed: SEED, numRuns: 8 })).flatMap(
    (row) =>
      [row.id, row.recipient, row.order_id, ...row.evidence.split('\n')].flatMap((whole) =>
        whole ? [whole, whole.slice(0, 9), whole.slice(-7)] : [],
      ),
  );
  for (const search of [
    ...texts,
    ...texts.map((text) => text.slice(1, 4)),
    'ёжик',
    '給与',
    '"',
    '%_%',
    '0x',
    '与',
    'Ж',
    '--',
    ...marks,
  ]) {
    const has = (text: string | null) => text?.toLowerCase().includes(search.trim().toLowerCase());
    await expectPage(
      db,
      rows,
      transferQuerySchema.parse({ search, limit: 3 }),
      ({ id, words, order_id, evidence }) =>
        [words, order_id, evidence].some(has) ||
        notes.some((note) => note.transfer === id && has(note.text)),
    );
  }
  for (const whole of marks.filter((mark) => mark.length > 12 && !mark.includes(':'))) {
    const [start, end] = [whole.slice(0, 6), whole.slice(-4)];
    const find = (search: string) => searchTransfers(db, transferQuerySchema.parse({ search }));
    const { total } = await find(whole);

    expect(total).toBeGreaterThan(0);
    expect((await find(`${start}…${end}`)).total, whole).toBe(total);
    expect((await find(`${start}...${end}`)).total, whole).toBe(total);
    expect((await find(`${start}…zzzz`)).total).toBe(0);
  }
  expect((await searchTransfers(db, transferQuerySchema.parse({ search: 'none\0"' }))).total).toBe(
    0,
  );

  // The replay derives in other steps than these were written in, and without the migration.
  await sql`update day_totals set amount = amount || '0'`.execute(db);
  await sql`delete from batch_words where rowid = 1`.execute(db);
  expect(await verifyTables(db)).toEqual([
    expect.stringContaining('day_totals'),
    expect.stringContaining('batch_words'),
  ]);
});
