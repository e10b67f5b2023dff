import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { deploy, testArtifact } from '../support/contracts.ts';
import { codesOf, deskForEachTest, usdc } from '../support/desk.ts';
import { csv, type FileRow, row } from '../support/files.ts';
import { daysLater } from '../support/later.ts';

const desk = deskForEachTest();

const owed = (changes: Record<string, string> = {}): FileRow =>
  row({ chain: 'base', amount: '', invoice_amount: '1200', invoice_currency: 'EUR', ...changes });

const inDays = (days: number) =>
  new Date(Date.now() + days * 86_400_000).toISOString().slice(0, 10);

async function addFeed(price: bigint, age: number, currency = 'EUR'): Promise<string> {
  const address = await deploy(desk.practice.client('base'), testArtifact('Feed'), price, age);
  desk.configure(({ chains }) => {
    chains.base.feeds = { [currency]: { address, heartbeatSeconds: 3_600 } };
  });
  return address;
}

test('a file that is run again at a new rate pays nothing twice, alone or with another row', async () => {
  const rows = [owed(), owed({ reference: 'INV-1', invoice_amount: '333.33' })];
  const path = desk.file(rows);
  const pay = (file: string, rate: string) =>
    desk.command('pay', file, '--rate', `EUR=${rate}`, '--yes', '--wait', '--json');

  expect((await desk.command('check', path, '--json')).json.errors).toMatchObject([
    { code: 'no_rate' },
    { code: 'no_rate' },
  ]);
  const first = await pay(path, '1.085');
  expect(first.json.transfers[0].invoice).toEqual({
    amount: '1200.00',
    currency: 'EUR',
    rates: [{ currency: 'EUR', dollars: '1.085' }],
    rounding: 'none',
  });

  expect(await pay(path, '1.1')).toMatchObject({ status: 0, json: { nothingNew: true } });
  const longer = await pay(desk.file([...rows, owed()]), '1.2');
  expect(longer.json.errors).toMatchObject([{ line: 2, code: 'repeat' }]);
  expect((await pay(desk.file([rows[1]!, row({ chain: 'base' })]), '1.3')).status).toBe(0);

  expect(await desk.received(rows)).toEqual([usdc('1302'), usdc('361.66305')]);
  expect((await desk.api.books.export({})).csv).toContain(
    '1200.00,EUR,EUR=1.085,given by the operator,none',
  );
});

test('a draft keeps its rate, and says so when the file is planned at another', async () => {
  const rows = [owed()];
  await desk.plan(rows, { rates: { EUR: '1.085' } });
  const again = await desk.plan(rows, { rates: { EUR: '2' } });

  expect(again.transfers.map(({ amount }) => amount)).toEqual([usdc('1302')]);
  expect(codesOf(again.warnings)).toEqual(expect.arrayContaining(['as_planned', 'converted']));
});

test("a feed's rate is frozen with its round, and a given rate comes first", async () => {
  const address = await addFeed(108_765_432n, 60);
  const rows = [owed({ invoice_amount: '100.01' })];
  const [paid] = await desk.pay(rows);

  // 100.01 × 1.08765432 is 108.7763085432.
  expect(await desk.received(rows)).toEqual([usdc('108.776309')]);
  expect(paid!.invoice).toMatchObject({
    rounding: 'up',
    rates: [{ dollars: '1.08765432', feed: { chain: 'base', address, round: '1' } }],
  });
  expect((await desk.plan([owed()], { rates: { EUR: '1.5' } })).transfers[0]!.amount).toBe(
    usdc('1800'),
  );
});

test.each([
  ['stale', 108_000_000n, 7_300, 'EUR', /is stale/],
  ['negative', -1n, 0, 'EUR', /gives no price/],
  ['for another currency', 108_000_000n, 0, 'GBP', /calls itself "EUR \/ USD"/],
])(
  'a feed that is %s gives no rate, and cannot be added',
  async (_, price, age, currency, message) => {
    const address = await addFeed(price, age, currency);
    const { batch, errors } = await desk.plan([owed({ invoice_currency: currency })]);

    expect([batch, errors[0]?.code]).toEqual([null, 'no_rate']);
    expect(errors[0]!.message).toMatch(message);
    const change = {
      kind: 'add-feed',
      chain: 'base',
      currency,
      address,
      heartbeatSeconds: 3_600,
    } as const;
    await expect(desk.api.settings.change(change)).rejects.toThrow(message);
  },
);

test("each row waits for its day, and counts toward that day's limit", async () => {
  desk.configure((config) => {
    config.timeZone = 'UTC';
    config.accounts[desk.role].policy = { limits: [{ token: 'USDC', perDay: '150' }] };
  });
  const rows = [-3, 2, 4].map((days) => row({ chain: 'base', pay_date: inDays(days) }));
  const path = join(desk.folder, 'dated.csv');
  writeFileSync(path, csv(rows));

  const { status, json } = await desk.command('pay', path, '--yes', '--wait', '--json');
  expect([status, json.figures.state]).toEqual([0, 'dated']);
  expect(json.transfers[1].summary).toMatch(/waits for its pay date/);
  expect((await desk.command('sync')).status).toBe(0);
  expect((await desk.api.overview.needs({ limit: 5 })).total).toBe(0);

  const paidAfter = async (days: number) => {
    await Promise.all([
      daysLater(desk.home, days).sync({}),
      daysLater(desk.reopen(), days).sync({}),
    ]);
    await desk.api.sync({ batches: [] });
    return desk.received(rows);
  };
  expect(await paidAfter(0.9)).toEqual([usdc('100'), 0n, 0n]);
  expect(await paidAfter(2)).toEqual([usdc('100'), usdc('100'), 0n]);
  // Its day passed while nothing ran.
  expect(await paidAfter(9)).toEqual([usdc('100'), usdc('100'), usdc('100')]);
  expect((await desk.api.audit.verify({})).faults).toEqual([]);
});

test('the same invoice amount under another reference is a caution at any rate', async () => {
  const first = owed({ reference: 'INV-1' });
  await desk.plan([first], { rates: { EUR: '1.085' } });
  const { warnings } = await desk.plan([{ ...first, reference: 'INV-01' }], {
    rates: { EUR: '1.09' },
  });

  expect(warnings.filter(({ code }) => code === 'recent_payment')).toMatchObject([
    { message: expect.stringContaining('is also for 1,200.00 EUR') },
  ]);
});
