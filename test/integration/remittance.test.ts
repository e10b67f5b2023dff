import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { deskForEachTest, usdc } from '../support/desk.ts';
import { row } from '../support/files.ts';
import { daysLater } from '../support/later.ts';
import { newAddress } from '../support/practice-intents.ts';

const desk = deskForEachTest();

async function addPayee(name: string) {
  const address = newAddress();
  const addresses = [{ address, chain: 'base', token: 'USDC' }];
  return { address, ...(await desk.api.payees.save({ name, category: 'Secretive', addresses })) };
}

test('a list is filtered by day, account and payee, and its export has the same transfers', async () => {
  const ann = await addPayee('Ann');
  const toAnn = { recipient: ann.address, chain: 'base' };
  const early = await desk.pay([
    row({ ...toAnn, amount: '3', reference: 'OLD-1' }),
    row({ chain: 'base', amount: '9', reference: 'OLD-2' }),
  ]);
  const text = 'name,amount,reference\nAnn,5,NEW-1';
  const [late] = (await daysLater(desk.home, 3).batches.plan({ name: 'a.csv', text })).transfers;
  const [first, last] = [early[0]!, late!].map(({ createdAt }) => createdAt.slice(0, 10));

  const cases: [object, string[]][] = [
    [{ since: first, until: first }, ['OLD-2', 'OLD-1']],
    [{ since: last }, ['NEW-1']],
    [{ until: '2020-01-01' }, []],
    [{ since: first, sort: 'amount', direction: 'asc' }, ['OLD-1', 'NEW-1', 'OLD-2']],
    [{ accounts: [desk.role] }, ['NEW-1', 'OLD-2', 'OLD-1']],
    [{ accounts: [desk.account.toLowerCase()], status: ['planned'] }, ['NEW-1']],
    [{ accounts: [ann.address] }, []],
    [{ payee: ann.id }, ['NEW-1', 'OLD-1']],
    [{ payee: ann.id, until: first }, ['OLD-1']],
    [{ search: '-1', since: last }, ['NEW-1']],
    [{ search: 'old', payee: ann.id }, ['OLD-1']],
    [{ search: 'nowhere' }, []],
  ];
  const [header] = (await desk.api.books.export({})).csv.split('\n');
  for (const [shown, references] of cases) {
    const { transfers, total } = await desk.api.transfers.list(shown);
    const { entries, csv } = await desk.api.books.export({ shown });

    expect([shown, transfers.map(({ reference }) => reference)]).toEqual([shown, references]);
    expect(total).toBe(references.length);
    expect(entries.map(({ reference }) => reference).sort()).toEqual(references.toSorted());
    expect(csv.split('\n')[0]).toBe(header);
  }
  expect(await desk.api.transfers.list({ since: first, offset: 1, limit: 1 })).toMatchObject({
    total: 3,
    transfers: [{ reference: 'OLD-2' }],
  });

  const list = (...flags: string[]) => desk.command('list', '--json', ...flags);
  const listed = await list('--payee', 'ann', '--account', desk.role, '--until', first!);
  expect(listed.json).toMatchObject({ total: 1, transfers: [{ reference: 'OLD-1' }] });
  for (const [flag, value, error] of [
    ['--payee', 'Bob', /No payee is named/],
    ['--account', 'petty cash', /neither the name of an account nor an address/],
    ['--since', '2027-02-30', /Give a day/],
  ] as const) {
    const { stdout, stderr } = await list(flag, value);
    expect(stdout + stderr).toMatch(error);
  }
});

test('a remittance advice has what reached the payee in the period, and nothing internal', async () => {
  const ann = await addPayee('Ann <b>& Co');
  const toAnn = { recipient: ann.address, chain: 'base' };
  const paid = await desk.pay([
    row({ ...toAnn, amount: '1200.5', reference: '<i>INV-1', memo: 'always late' }),
    row({ ...toAnn, amount: '0.000001', reference: 'INV-2' }),
    row({ chain: 'base', reference: 'OTHER' }),
  ]);
  await desk.api.transfers.addNote({ id: paid[0]!.id, text: 'haggles' });
  await desk.plan([row({ ...toAnn, reference: 'UNSENT' })]);
  expect(await desk.practice.balance('base', 'USDC', ann.address)).toBe(usdc('1200.500001'));

  const day = paid[0]!.stages.at(-1)!.at.slice(0, 10);
  const file = join(desk.folder, 'advice.html');
  const period = ['--since', day, '--until', '2099-01-01', '--payer', '<b>Acme'];
  const { json } = await desk.command('remittance', 'ann <b>& co', file, ...period, '--json');
  const page = readFileSync(file, 'utf8');

  expect(json).toEqual({ file, count: 2 });
  for (const text of ['&lt;i&gt;INV-1', '1,200.50 USDC', '1,200.500001 USDC', paid[0]!.originTx!])
    expect(page).toContain(text);
  expect(page).toContain('Paid by <strong>&lt;b&gt;Acme</strong>');
  expect(page).toContain(`Paid from <code>${desk.account}</code>`);
  expect(page).not.toMatch(/<b>|<i>|always late|haggles|Secretive|OTHER|UNSENT/);

  const advice = (since: string, until: string) =>
    desk.api.payees.remittance({ id: ann.id, since, until });
  await desk.api.books.configure({ payer: 'Acme Ltd' });
  expect((await advice(day, day)).html).toContain('Paid by <strong>Acme Ltd</strong>');
  expect((await advice('2020-01-01', '2020-12-31')).payments).toBe(0);
  expect((await advice('2098-01-01', '2099-01-01')).payments).toBe(0);
  await expect(advice(day, '2020-01-01')).rejects.toThrow(/before it begins/);
});
