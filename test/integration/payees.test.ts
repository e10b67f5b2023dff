import { expect, test } from 'vitest';
import type { Api } from '../../src/main/api/client.ts';
import { plainAmount } from '../../src/shared/amount.ts';
import { versionOf } from '../../src/shared/payee.ts';
import { codesOf, deskForEachTest, usdc } from '../support/desk.ts';
import { csv, type FileRow, row } from '../support/files.ts';
import { daysLater } from '../support/later.ts';
import { newAddress } from '../support/practice-intents.ts';
import { userWith } from '../support/users.ts';

const desk = deskForEachTest();

const onBase = (address = newAddress()) => ({ address, chain: 'base', token: 'USDC' });
const plan = (api: Api, text: string) => api.batches.plan({ name: 'payroll.csv', text });
const balanceOf = (address: string) =>
  desk.practice.balance('base', 'USDC', address as `0x${string}`);

async function edit(api: Api, name: string, changes: object): Promise<void> {
  const payee = (await api.payees.list()).find((each) => each.name === name)!;
  await api.payees.save({
    ...payee,
    ...changes,
    edited: { id: payee.id, version: versionOf(payee) },
  });
}

async function payOn(day: number, rows: FileRow[]) {
  const api = daysLater(desk.home, day);
  const planned = await plan(api, csv(rows));
  expect(planned.errors).toEqual([]);
  await api.batches.approve({ batch: planned.batch!.id, digest: planned.batch!.review.digest });
  await api.sync({});
  await desk.until(planned.transfers, 'delivered');
  return planned.warnings;
}

test('a name and an amount are a row, and the file stays the same when the payee moves', async () => {
  const [first, second] = [onBase(), { ...onBase(), chain: 'arbitrum', token: 'USDT' }];
  const { id } = await desk.api.payees.save({
    name: 'Ann',
    category: 'Design',
    addresses: [first],
  });
  const text = 'name,amount\nann,120';

  const [paid] = await desk.until(await desk.approve(await plan(desk.api, text)), 'delivered');
  expect(paid).toMatchObject({
    recipient: first.address,
    chain: 'base',
    payee: id,
    category: 'Design',
  });
  expect(await balanceOf(first.address)).toBe(usdc('120'));

  await edit(desk.api, 'Ann', { addresses: [second] });
  const again = await plan(desk.api, 'amount,name\n120.00,Ann');
  expect(again.transfers.map((each) => each.id)).toEqual([paid!.id]);

  const history = await desk.api.payees.history({ id });
  expect(history.paid).toMatchObject({ transfers: 1, amounts: [{ amount: usdc('120') }] });
  expect(history.changes.map(({ act }) => act)).toEqual(['changed a payee', 'added a payee']);
  expect(history.changes[0]!.changes).toContainEqual({
    key: 'address on base',
    before: first.address,
    after: null,
  });
  expect((await desk.api.transfers.list({ payee: id })).total).toBe(1);
  expect((await desk.api.books.export({})).entries[0]).toMatchObject({
    name: 'ann',
    category: 'Design',
  });
  expect((await desk.api.audit.verify({})).faults).toEqual([]);

  await desk.api.payees.remove({ id });
  await desk.api.payees.save({ name: 'Ann', addresses: [onBase()] });
  const moved = await desk.plan([row({ recipient: 'Ann', chain: 'base', amount: '120' })]);
  expect(moved.warnings.map(({ code }) => code)).toContain('changed_address');
});

test('a name that no payee has is one error', async () => {
  await desk.api.payees.save({ name: 'Ann', addresses: [onBase()] });
  const { errors } = await plan(desk.api, 'name,amount\nNobody,120');
  expect(errors).toMatchObject([
    { column: 'recipient', message: expect.stringContaining('not in the address book') },
  ]);
});

test('another chain, or another address beside a name, is a caution', async () => {
  const ann = onBase();
  await desk.api.payees.save({ name: 'Ann', addresses: [ann] });

  const { warnings } = await desk.plan([
    row({ recipient: ann.address, name: 'Ann', chain: 'base', amount: '1' }),
    row({ recipient: ann.address, chain: 'arbitrum', amount: '200' }),
    row({ name: 'Ann', chain: 'base', amount: '3' }),
    row({ name: 'Nobody', chain: 'base', amount: '4' }),
  ]);
  const risky = warnings.filter(({ code }) => ['unlisted_chain', 'changed_address'].includes(code));
  expect(risky.map(({ line, code }) => [line, code])).toEqual([
    [3, 'unlisted_chain'],
    [4, 'changed_address'],
  ]);
});

test.each([
  [{ name: 'ANN', addresses: [onBase()] }, /already names/],
  [{ name: 'Bob', addresses: [onBase(), onBase()] }, /two addresses for base/],
  [{ name: 'Bob', addresses: [{ ...onBase(), token: 'XYZ' }] }, /not a known token on base/],
  [{ name: 'Bob', addresses: [{ ...onBase(), comment: '77' }] }, /Only TON and Solana/],
  [
    { name: 'Bob', addresses: [{ ...onBase(), address: 'TR7NHqjeKQxGTCi8q8ZY4pL8otSzgjLj6t' }] },
    /base needs/,
  ],
  [{ name: 'Bob', addresses: [] }, /at least one address/],
])('the payee %j is refused', async (details, message) => {
  await desk.api.payees.save({ name: 'Ann', addresses: [onBase()] });
  await expect(desk.api.payees.save(details)).rejects.toThrow(message);
});

test("the book's own file imports whole into another home", async () => {
  const exchange = 'EQCxE6mUtQJKFnGfaROTKOt1lZbDiiX1kCixRv7Nw2Id_sDs';
  const ann = [onBase(), { address: exchange, comment: '1001' }];
  await desk.api.payees.save({ name: '=Ann', category: 'Ops', addresses: ann });
  await desk.api.payees.save({ name: 'Bob', addresses: [{ address: exchange, comment: '1002' }] });
  expect(await desk.api.contacts.list()).toContainEqual({
    address: exchange,
    name: 'Shared by 2 payees',
  });

  const other = desk.newHome().api;
  const { payeesCsv: text } = await desk.api.contacts.export();
  expect((await other.contacts.import({ text, save: true })).errors).toEqual([]);
  expect((await other.payees.list()).map(versionOf)).toEqual(
    (await desk.api.payees.list()).map(versionOf),
  );
});

test('a new or changed address is paid only after a second person, a wait and a test', async () => {
  desk.configure(({ accounts }) => {
    const newAddresses = { secondPerson: true, waitHours: 24, testPayment: true };
    accounts[desk.role].policy = { recipients: 'address-book', newAddresses };
  });
  const fresh = { verifiedAt: new Date() };
  const olga = { ...userWith('olga', 'operator', 'approver'), ...fresh };
  const [today, tomorrow] = [daysLater(desk.home, 0, olga), daysLater(desk.home, 1.01, olga)];
  const second = daysLater(desk.home, 0, { ...userWith('ada', 'approver'), ...fresh });

  const ann = onBase();
  const { id: payee } = await today.payees.save({ name: 'Ann', addresses: [ann] });
  const chosen = { payee, key: (await today.payees.list())[0]!.addresses[0]!.key };
  const refusal = async (api: Api, text = 'name,amount\nAnn,9000') =>
    (await plan(api, text)).errors.map(({ message }) => message).join();

  expect(await refusal(today)).toMatch(
    /second person to confirm it, a test payment and its waiting time/,
  );
  await expect(today.payees.confirm({ addresses: [chosen] })).rejects.toThrow(
    /somebody else confirms/,
  );
  await second.payees.confirm({ addresses: [chosen] });

  const draft = await today.payees.test.plan({ ...chosen, chain: 'base', token: 'USDC' });
  expect(
    (await today.payees.test.plan({ ...chosen, chain: 'base', token: 'USDC' })).batch!.id,
  ).toBe(draft.batch!.id);
  await expect(today.payees.test.verify({ ...chosen, amount: '0.5' })).rejects.toThrow(
    /No test payment/,
  );
  await desk.until(await desk.approve(draft), 'delivered');

  await expect(today.payees.test.verify({ ...chosen, amount: '0.01' })).rejects.toThrow(
    /was not 0.01 USDC/,
  );
  await today.payees.test.verify({
    ...chosen,
    amount: plainAmount({ amount: await balanceOf(ann.address), decimals: 6 }),
  });
  expect(await refusal(today)).toMatch(/needs its waiting time/);
  expect(await refusal(tomorrow, 'name,amount,chain,token\nAnn,8,arbitrum,USDC')).toMatch(
    /does not have 0x\w+ on arbitrum/,
  );

  const allowed = await plan(tomorrow, 'name,amount\nAnn,9000');
  expect(allowed.errors).toEqual([]);

  // The checks vouch for a name with its address, so a rename before the signature voids them.
  await tomorrow.batches.approve({
    batch: allowed.batch!.id,
    digest: allowed.batch!.review.digest,
  });
  await edit(tomorrow, 'Ann', { name: 'Bob' });
  await tomorrow.sync({});
  expect((await today.batches.get({ batch: allowed.batch!.id })).review.errors[0]?.message).toMatch(
    /is new for "Bob"/,
  );
  expect(await balanceOf(ann.address)).toBeLessThan(usdc('1'));

  await expect(second.payees.confirm({ addresses: [chosen] })).rejects.toThrow(/changed meanwhile/);
  const key = (await today.payees.list())[0]!.addresses[0]!.key;
  await second.payees.reject({ payee, key, reason: 'Nobody asked for it.' });
  expect(await today.payees.list()).toEqual([]);
});

test('a review says what differs from the last time, and nothing of a regular payment', async () => {
  const staff = ['Ann', 'Bob', 'Cy', 'Di', 'Ed'].map((name) =>
    row({ name, chain: 'base', amount: '500' }),
  );
  const week = (n: number, rows = staff) =>
    rows.map((each) => ({ ...each, reference: `${n}-${each.name}` }));

  await payOn(0, week(1));
  // One payment shows no interval yet.
  expect(new Set(codesOf(await payOn(7, week(2))))).toEqual(new Set(['recent_payment']));
  expect(await payOn(14, week(3))).toEqual([]);
  expect(
    codesOf((await plan(daysLater(desk.home, 15), csv(week(9).slice(0, 1)))).warnings),
  ).toEqual(['recent_payment']);
  await desk.api.batches.discard({
    batch: (await desk.api.batches.list({ offset: 0, limit: 1 })).batches[0]!.id,
  });

  const [ann, bob, cy, di] = staff as [FileRow, FileRow, FileRow, FileRow];
  const changed = [
    ann,
    { ...bob, recipient: newAddress() },
    { ...cy, amount: '5000' },
    di,
    row({ name: 'Flo', chain: 'base' }),
  ];
  const warnings = await payOn(21, week(4, changed));
  expect(warnings.map(({ line, code }) => [line, code])).toEqual([
    [null, 'missing_payee'],
    [3, 'changed_address'],
    [4, 'unusual_amount'],
    [6, 'new_recipient'],
  ]);
  expect(warnings[0]!.message).toMatch(/^"Ed" had 500.00 USDC/);
  expect(warnings[2]!.message).toMatch(/10 times as much as the 500.00 USDC/);
});

test("whoever added an address cannot confirm it after another's edit", async () => {
  const [olga, ben, ada] = ['olga', 'ben', 'ada'].map((name) =>
    daysLater(desk.home, 0, { ...userWith(name, 'operator', 'approver'), verifiedAt: new Date() }),
  ) as [Api, Api, Api];
  const { id: payee } = await olga.payees.save({ name: 'Anne', addresses: [onBase()] });
  await edit(ben, 'Anne', { name: 'Ann' });
  await edit(ben, 'Ann', { name: 'Ann Lee' });

  const addresses = [{ payee, key: (await ada.payees.list())[0]!.addresses[0]!.key }];
  for (const api of [olga, ben])
    await expect(api.payees.confirm({ addresses })).rejects.toThrow(/somebody else confirms/);
  const isOwnTo = async (api: Api) => (await api.payees.list())[0]!.addresses[0]!.isOwn;
  expect(await Promise.all([olga, ben, ada].map(isOwnTo))).toEqual([true, true, false]);
  await ada.payees.confirm({ addresses });
});
