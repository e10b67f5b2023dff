import { readFileSync } from 'node:fs';
import { beforeEach, expect, test } from 'vitest';
import { checksumOf } from '../../src/shared/transaction-builder.ts';
import { codesOf, deskForEachTest, PAST_REWARD, stagesOf, usdc } from '../support/desk.ts';
import { csv, row, rows } from '../support/files.ts';
import { onMethod, rpcResult } from '../support/proxy.ts';
import { deploySafe, type TestSafe } from '../support/safe.ts';

const HOUR = 3_600;
const STOCK = usdc('100000');

const desk = deskForEachTest();
let safe: TestSafe;

beforeEach(async () => {
  safe = await deploySafe(desk.practice, 'base');
  await desk.practice.mint('base', 'USDC', safe.address, STOCK);
  desk.configure((config) => {
    config.accounts.board = { address: safe.address, signer: { kind: 'safe' } };
    config.defaults.account = 'board';
  });
});

const spent = async () => STOCK - (await desk.practice.balance('base', 'USDC', safe.address));
const onlyFile = async () => {
  const files = await desk.api.safe.files();
  expect(files).toHaveLength(1);
  return files[0]!.text;
};

test('a 2-of-3 Safe executes a file two days later, and a second time it pays nothing', async () => {
  const file = [row({ chain: 'base' }), ...rows(2)];
  const path = desk.file(file);

  const { status, json } = await desk.command('pay', path, '--yes', '--json');
  expect(status).toBe(0);
  expect(json.transfers).toMatchObject(file.map(() => ({ status: 'sending', originTx: null })));
  expect(json.files).toMatchObject([{ chain: 'base', transfers: 3 }]);

  const text = readFileSync(json.files[0].path, 'utf8');
  expect(JSON.parse(text).meta.checksum).toBe(checksumOf(JSON.parse(text)));
  expect((await desk.plan(file)).batch?.id).toBe(json.batch);
  await desk.poll([]);
  expect(await onlyFile()).toBe(text);

  await desk.practice.controls.advance(48 * HOUR);
  const { transactionHash } = await safe.execute(text);

  const delivered = await desk.until(json.transfers, 'delivered');
  expect(delivered.map(({ originTx }) => originTx)).toEqual(file.map(() => transactionHash));
  expect(await desk.api.safe.files()).toEqual([]);

  const once = await spent();
  await expect(safe.execute(text)).rejects.toThrow(/GS013/);
  expect(await spent()).toBe(once);
  expect(await desk.received(file)).toEqual(file.map(() => usdc('100')));

  const restored = await desk
    .newHome()
    .api.batches.plan({ name: 'a.csv', text: csv(file), options: {} });
  expect(codesOf(restored.errors)).toEqual(['journal_behind']);

  // A node that leaves out the logs clears neither a plan nor a recovery.
  await desk.practice.controls.advance(60);
  const node = await desk.proxyNode(
    'base',
    onMethod('eth_getLogs', (request) => rpcResult(request, [])),
  );
  const { api } = desk.newHome();
  await api.history.recover({});
  const blind = await api.batches.plan({ name: 'a.csv', text: csv(file) });
  expect(codesOf(blind.errors)).toEqual(['journal_behind']);

  node.meddle = undefined;
  expect(await api.history.recover({})).toContainEqual(
    expect.objectContaining({ found: 2, unexplained: [transactionHash] }),
  );
});

test('a file that nobody executes lapses, and only then can its payment be made anew', async () => {
  const [transfer] = await desk.send([row({ chain: 'base' })]);
  const text = await onlyFile();

  await desk.api.batches.cancel({ batch: transfer!.batch });
  expect(await desk.poll([transfer!])).toMatchObject([
    { status: 'sending', summary: expect.stringMatching(/cannot be called back/) },
  ]);
  await expect(desk.api.transfers.resend(transfer!)).rejects.toThrow(/could pay twice/);

  await desk.practice.controls.advance(73 * HOUR);
  const [lapsed] = await desk.until([transfer!], ({ final }) => final);

  expect(lapsed).toMatchObject({ status: 'failed', originTx: null, canResend: true });
  expect(stagesOf(lapsed!)).toEqual(['planned', 'signed', 'lapsed']);
  await expect(safe.execute(text)).rejects.toThrow(/GS013/);
  expect(await spent()).toBe(0n);
});

test('what no solver filled comes back through a second file', async () => {
  await desk.practice.controls.setSolver('off');
  const transfers = await desk.send(rows(2));
  await safe.execute(await onlyFile());
  await desk.until(transfers, 'in_flight');
  await desk.practice.controls.advance(72 * HOUR + PAST_REWARD);

  const { status, json } = await desk.command('refund', '--all', '--yes', '--json');
  expect(status).toBe(0);
  await safe.execute(readFileSync(json.files[0].path, 'utf8'));

  await desk.until(transfers, 'refunded');
  expect(await spent()).toBe(0n);
});

test('a file that is not yet executed counts against the limits and the balance', async () => {
  desk.configure(({ accounts }) => {
    accounts.board.policy = { limits: [{ token: 'USDC', perDay: '100000' }] };
  });
  await desk.send([row({ chain: 'base', amount: '60000' })]);

  const { errors } = await desk.plan([row({ chain: 'base', amount: '60000' })]);

  expect(codesOf(errors).sort()).toEqual(['policy', 'shortfall']);
});

test('a batch of several waves leaves whole, in files that each fit a transaction', async () => {
  const file = rows(260, { chain: 'base', amount: '1' });
  const transfers = await desk.pay(file, 'sending');

  for (const { text } of await desk.api.safe.files()) await safe.execute(text);

  await desk.until(transfers, 'delivered');
  expect(await spent()).toBe(usdc('260'));
});

test('review names a chain on which the Safe does not exist', async () => {
  expect(await desk.api.keys.test({ name: 'board' })).toEqual({
    seen: expect.stringMatching(
      /on base \(2 of 3 owners sign\).*not exist on ethereum and arbitrum/,
    ),
  });

  const elsewhere = await desk.plan([row({ from_chain: 'ethereum' })]);
  expect(elsewhere.errors.map(({ message }) => message)).toContain(
    `There is no Safe at ${safe.address} on ethereum.`,
  );

  const transfer = {
    ...row(),
    fallback: safe.address,
    actions: [{ do: 'lend', market: 'aave', amount: 'all' }],
  };
  const text = JSON.stringify({ transfers: [transfer] });
  const { errors, warnings } = await desk.api.batches.plan({ name: 'a.json', text, options: {} });

  expect(errors).toEqual([]);
  expect(warnings.find(({ code }) => code === 'no_code')?.message).toMatch(
    /returned on arbitrum to this Safe, which does not exist there/,
  );
});
