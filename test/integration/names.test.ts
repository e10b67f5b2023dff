import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Address, encodeFunctionData, namehash, parseAbi } from 'viem';
import { expect, test } from 'vitest';
import { PRACTICE_CHAINS } from '../../src/shared/practice-network.ts';
import { deskForEachTest, usdc } from '../support/desk.ts';
import { type FileRow, row } from '../support/files.ts';
import { newAddress } from '../support/practice-intents.ts';
import { workbook } from '../support/workbook.ts';

const desk = deskForEachTest();

async function point(
  name: string,
  chain: 'base' | 'arbitrum',
  address: `0x${string}`,
): Promise<void> {
  const abi = parseAbi(['function setAddr(bytes32, uint256, bytes)']);
  const data = encodeFunctionData({
    abi,
    args: [namehash(name), BigInt(2 ** 31 + PRACTICE_CHAINS[chain].id), address],
  });
  await desk.practice.sendAs('ethereum', 'owner', {
    to: desk.practice.config.chains.ethereum!.ens!,
    data,
  });
}

test("an ENS name is paid at its destination's address, as it stood when it was planned, and once", async () => {
  const [planned, later] = [newAddress(), newAddress()];
  await point('payee.eth', 'arbitrum', planned);
  const file = [row({ recipient: 'Payee.eth' })];

  const draft = await desk.plan(file);
  expect(draft.warnings.map(({ message }) => message)).toContain(
    `"Payee.eth" is ${planned} on arbitrum.`,
  );
  await point('payee.eth', 'arbitrum', later);
  await desk.until(await desk.approve(await desk.plan(file)), 'delivered');

  expect((await desk.plan(file)).transfers).toMatchObject([
    { recipient: planned, status: 'delivered' },
  ]);
  expect(await desk.received([row({ recipient: planned }), row({ recipient: later })])).toEqual([
    usdc('100'),
    0n,
  ]);
  expect((await desk.api.compose.preview({ cells: file[0]! })).quote!.recipient).toBe(later);

  const { errors } = await desk.plan(
    ['ethereum-only.eth', 'nobody.eth', 'p\u0430yee.eth'].map((recipient) => row({ recipient })),
  );
  expect(errors.map(({ message }) => message)).toEqual([
    expect.stringMatching(/has no address for arbitrum/),
    expect.stringMatching(/is not registered/),
    expect.stringMatching(/not a valid ENS name/),
  ]);
});

test('a draft written to a name is not paid once the name has moved, and its file then pays the new address', async () => {
  const { contacts, batches } = desk.api;
  const [old, current] = [row({ chain: 'base' }), row({ chain: 'base' })];
  const file = [{ ...old, recipient: 'Acme' as Address }];
  const name = async (to: FileRow, from: FileRow) => {
    await contacts.remove({ address: from.recipient });
    await contacts.save({ address: to.recipient, name: 'Acme' });
  };

  await name(old, current);
  const draft = await desk.plan(file);
  await name(current, old);
  await expect(desk.approve(draft)).rejects.toThrow(`now names ${current.recipient}`);

  // Between approval and signing too.
  await name(old, current);
  const approved = await desk.approve(await desk.plan(file));
  await name(current, old);
  expect(await desk.poll(approved)).toMatchObject([{ status: 'planned' }]);

  await batches.discard({ batch: draft.batch!.id });
  await desk.pay(file);
  expect(await desk.received([old, current])).toEqual([0n, usdc('100')]);
});

test('no name can pass for another, in the address book or as an account', async () => {
  const save = (name: string) => desk.api.contacts.save({ address: newAddress(), name });
  for (const name of ['Acme', 'Apex', 'PayPal', 'Иван Petrov']) await save(name);

  await expect(save('\u0410cme')).rejects.toThrow(/mixes alphabets/);
  await expect(save('supplier.eth')).rejects.toThrow(/ENS name/);
  for (const name of ['\u0410\u0440\u0435\u0445', 'PayPaI', 'Acme\ufe0f'])
    await expect(save(name)).rejects.toThrow(/already names/);
  const text = `address,name\n${newAddress()},\u0410\u0440\u0435\u0445`;
  expect((await desk.api.contacts.import({ text, save: true })).errors).toHaveLength(1);

  const account = { name: 'acme', address: newAddress(), signer: { kind: 'watch' } } as const;
  await expect(desk.api.settings.change({ kind: 'add-account', ...account })).rejects.toThrow(
    /already names/,
  );
  await expect(
    desk.api.keys.add({ name: 'acme', passphrase: 'long enough', source: { kind: 'new' } }),
  ).rejects.toThrow(/already names/);

  // An edit of config.json, or an earlier release, may have let them in. None is then paid by name.
  desk.configure(({ accounts }) => {
    accounts.acme = { address: account.address, signer: account.signer };
  });
  const { journal } = await desk.home.open();
  await journal.record([{ kind: 'contact_saved', contact: newAddress(), name: 'supplier.eth' }]);
  const { errors } = await desk.plan(
    ['Acme', 'supplier.eth'].map((recipient) => row({ recipient })),
  );
  expect(errors.map(({ message }) => /more than one address/.test(message))).toEqual([true, true]);
});

test("Safe's address book goes in and out, and a workbook pays its names", async () => {
  const [first, other] = [newAddress(), newAddress()];
  const book = `address,name,chainId\n${first.toLowerCase()},"Hosting, EU",1\n${first},"Hosting, EU",10\n${other},=Rent,1\n`;

  const clash = await desk.api.contacts.import({
    text: `${book}${newAddress()},"hosting, eu",1`,
    save: true,
  });
  expect([clash.errors.map(({ line }) => line), await desk.api.contacts.list()]).toEqual([[5], []]);

  await desk.api.contacts.import({ text: book, save: true });
  await desk.api.contacts.save({
    address: 'UQA1j3KjMzhXkztbMG5t4mYn8JYrN4K1dVvn4mHCEkaxy2L4',
    name: 'Kiosk',
  });
  const { csv, leftOut, tonCsv } = await desk.api.contacts.export();
  expect(leftOut).toBe(1);
  expect(csv).toContain(`${other},'=Rent,${PRACTICE_CHAINS.base.id}\n`);
  const { api } = desk.newHome();
  for (const text of [csv, tonCsv]) await api.contacts.import({ text, save: true });
  expect(await api.contacts.list()).toEqual(await desk.api.contacts.list());

  const path = join(desk.folder, 'march.xlsx');
  writeFileSync(
    path,
    workbook({
      Sheet1: [
        ['Payee', 'Betrag'],
        ['Hosting, EU', '1,500'],
      ],
    }),
  );
  const flags = ['--token', 'usdc', '--chain', 'Base', '--column', 'Betrag=amount'];
  expect((await desk.command('check', path, ...flags)).status).toBe(2);
  expect(
    (await desk.command('pay', path, ...flags, '--decimal', 'point', '--yes', '--wait')).status,
  ).toBe(0);
  expect(await desk.practice.balance('base', 'USDC', first)).toBe(usdc('1500'));
});

test('a batch keeps how its file is read, and the file is not paid again when it is read otherwise', async () => {
  const payee = row({ amount: '1.5' });
  const file = { name: 'f', text: `to;amount;token\n${payee.recipient};1,500;USDC` };
  const plan = (options: object) =>
    desk.api.batches.plan({
      ...file,
      options: { chain: 'arbitrum', decimal: 'comma', ...options },
    });

  const rival = await plan({ decimal: 'point' });
  const draft = await plan({});
  const resumed = await desk.plan([payee], { decimal: 'point' });
  expect(resumed.batch).toMatchObject({
    id: draft.batch!.id,
    options: { decimal: 'comma', chain: 'arbitrum' },
  });
  await desk.until(await desk.approve(resumed), 'delivered');

  await expect(desk.approve(rival)).rejects.toThrow(/read with another decimal mark/);
  for (const options of [{ decimal: 'point' }, { chain: 'base' }])
    expect(await plan(options)).toMatchObject({ batch: null, errors: [{ code: 'repeat' }] });
  expect((await plan({})).transfers).toMatchObject([{ status: 'delivered' }]);
  expect((await plan({ chain: 'base', again: true })).transfers).toMatchObject([
    { status: 'planned' },
  ]);
  expect(await desk.received([payee])).toEqual([usdc('1.5')]);
});
