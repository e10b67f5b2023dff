import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { toNano } from '@ton/core';
import { expect, onTestFinished, test } from 'vitest';
import { UNSERVED_RECIPIENT } from '../../src/shared/practice-network.ts';
import { finished, startCli } from '../support/cli.ts';
import { usdc } from '../support/desk.ts';
import { row } from '../support/files.ts';
import { eventTexts } from '../support/journal.ts';
import { newTonAddress, tonDeskForEachTest, toTac, toTon } from '../support/ton-desk.ts';
import { startWalletApp, type WalletApp } from '../support/tonconnect.ts';

const desk = tonDeskForEachTest();

const PHONE = { account: 'phone' };
const PAST_LAPSE = 1_000;

async function newApp(kind: 'v4' | 'v5r1' = 'v5r1'): Promise<WalletApp> {
  const app = await startWalletApp(desk.ton.client, kind, 2);
  onTestFinished(app.close);
  return app;
}

async function pair(app: WalletApp, claims?: object): Promise<void> {
  for await (const step of await desk.api.keys.pair({ name: 'phone', ...app.place }))
    if (step.kind === 'link') app.scan(step.link, claims);
}

const stock = (app: WalletApp) =>
  desk.ton.give(app.address, { ton: toNano('100'), usdt: usdc('1000') });

async function pairedApp(kind?: 'v4'): Promise<WalletApp> {
  const app = await newApp(kind);
  await Promise.all([pair(app), stock(app)]);
  return app;
}

const spentBy = async ({ address }: WalletApp) =>
  usdc('1000') - (await desk.ton.jettonBalance(address));

test('a wallet app is paired in the terminal, pays a batch, and gets a rollback back', async () => {
  const app = await newApp();
  const { bridge, manifest } = app.place;
  const args = ['keys', 'tonconnect', 'phone', '--bridge', bridge, '--manifest', manifest];
  const child = startCli(desk.folder, [...args, '--json']);
  const ending = finished(child);

  let shown = '';
  child.stderr.on('data', (chunk) => {
    shown += chunk;
  });
  await expect.poll(() => shown).toMatch(/▀.*tc:\S+\n/s);
  app.scan(/tc:\S+/.exec(shown)![0]);
  const paired = await ending;
  expect(paired.json).toEqual({
    name: 'phone',
    address: app.address,
    wallet: 'v5r1',
    maxMessages: 2,
  });
  expect(await desk.api.keys.test({ name: 'phone' })).toEqual({
    seen: expect.stringMatching(/is paired/),
  });

  await stock(app);
  const [jettons, bridged] = [toTon(), toTac()];
  const coins = toTon({ token: 'TON', amount: '3' });
  const file = desk.file([jettons, bridged, coins, toTac({ recipient: UNSERVED_RECIPIENT })]);
  const paid = await desk.cli('pay', file, '--account', 'phone', '--yes', '--wait', '--json');

  await desk.until(paid.json.transfers.slice(0, 3), 'delivered');
  await desk.until(paid.json.transfers.slice(3), 'refunded');
  expect(await desk.ton.jettonBalance(jettons.recipient)).toBe(usdc('100'));
  expect(await desk.received([bridged])).toEqual([usdc('100')]);
  expect(await desk.ton.tonBalance(coins.recipient)).toBe(toNano('3'));
  expect(await spentBy(app)).toBe(usdc('200'));
  expect(app.asked.map(({ id, messages }) => [id, messages.length])).toEqual([
    ['0', 2],
    ['1', 2],
  ]);
  expect((await desk.plan([row()], PHONE)).errors[0]!.message).toMatch(/no wallet on base/);

  const path = join(desk.folder, 'keys', readdirSync(join(desk.folder, 'keys'))[0]!);
  const [, secret] = /secretKey\W+(\w{64})/.exec(readFileSync(path, 'utf8'))!;
  const files = readdirSync(desk.folder).filter((name) => name !== 'keys');
  const everything = [
    ...files.map((name) => readFileSync(join(desk.folder, name), 'latin1')),
    ...eventTexts(desk.folder),
    ...[paired, paid].flatMap(({ stdout, stderr }) => [stdout, stderr]),
  ];
  // Windows has no modes.
  if (process.platform !== 'win32') expect(statSync(path).mode & 0o777).toBe(0o600);
  expect(everything.some((each) => each.includes(secret!))).toBe(false);
});

test('a wallet on another network, of another kind or at another address is not paired', async () => {
  const [app, other] = [await newApp(), await newApp()];
  await expect(pair(app, { network: '-239' })).rejects.toThrow(/network "-239"/);
  await expect(pair(app, { publicKey: '1'.repeat(64) })).rejects.toThrow(/neither the v5r1 nor/);
  expect(readdirSync(desk.folder)).not.toContain('keys');

  await pair(app);
  await expect(pair(other)).rejects.toThrow(app.address);
  expect(readdirSync(join(desk.folder, 'keys'))).toHaveLength(1);
});

test('a request whose receipt and answer are lost is put once by two desks, and pays once', async () => {
  const app = await pairedApp('v4');
  Object.assign(app, { receipt: 502, onAsked() {} });
  const file = [toTon()];
  const sent = await desk.approve(await desk.plan(file, PHONE));

  const twin = desk.twin();
  await Promise.all([desk.api.sync({}), twin.sync({})]);
  await Promise.all([desk.api.sync({}), twin.sync({})]);
  expect(await desk.poll(sent)).toMatchObject([
    { status: 'sending', summary: expect.stringContaining('confirmed in the wallet app') },
  ]);

  await app.send(app.asked[0]!);
  await desk.until(sent, 'delivered');
  expect(app.asked).toHaveLength(1);
  expect(await desk.ton.jettonBalance(file[0]!.recipient)).toBe(usdc('100'));
  expect(await spentBy(app)).toBe(usdc('100'));
});

test('a decline or a silence pays nothing, and is asked again once resumed and lapsed', async () => {
  const app = await pairedApp();
  app.onAsked = app.decline;
  const file = desk.file([toTon()]);

  const declined = await desk.cli('pay', file, '--account', 'phone', '--yes', '--json');
  const { batch, transfers } = declined.json;
  expect(declined).toMatchObject({ status: 1, stderr: expect.stringMatching(/declined.*paused/) });

  app.onAsked = () => {};
  await desk.api.batches.resume({ batch });
  await desk.practice.controls.advance(400);
  await desk.poll(transfers);
  await desk.poll(transfers);
  expect(app.asked).toHaveLength(1);

  await desk.practice.controls.advance(PAST_LAPSE);
  await desk.until(transfers, () => app.asked.length === 2);
  await desk.practice.controls.advance(PAST_LAPSE);
  await desk.until(transfers, ({ summary }) => summary.includes('did not send it in time'));
  expect(await desk.api.batches.get({ batch })).toMatchObject({ approval: 'paused' });
  expect(await spentBy(app)).toBe(0n);

  app.onAsked = app.confirm;
  expect((await desk.cli('publish', batch, '--yes', '--wait')).status).toBe(0);
  expect(app.asked).toHaveLength(3);
  expect(await spentBy(app)).toBe(usdc('100'));
});

test("the chain outranks the app's word, and what was not asked for needs attention", async () => {
  const app = await pairedApp();
  app.onAsked = app.decline;
  const sent = await desk.send([toTon()], PHONE);
  await desk.until(sent, ({ summary }) => summary.includes('declined'));
  await app.send(app.asked[0]!);
  await desk.until(sent, 'delivered');

  const elsewhere = newTonAddress();
  app.onAsked = (asked) =>
    app.confirm({ ...asked, messages: [{ ...asked.messages[0]!, address: elsewhere }] });
  const [diverted] = await desk.pay([toTon({ token: 'TON', amount: '3' })], 'attention', PHONE);

  expect(diverted).toMatchObject({ canResend: false, summary: expect.stringContaining(elsewhere) });
  expect((await desk.plan([toTon()], PHONE)).errors).toMatchObject([{ code: 'journal_behind' }]);
  expect(await spentBy(app)).toBe(usdc('100'));
});

test('what the app has not sent has failed only once its request has lapsed', async () => {
  const app = await pairedApp();
  app.onAsked = (asked) => app.confirm({ ...asked, messages: asked.messages.slice(0, 1) });
  const halved = await desk.send([toTon(), toTon({ amount: '7' })], PHONE);
  await expect.poll(() => spentBy(app)).toBe(usdc('100'));
  expect(await desk.poll(halved)).toMatchObject([{ status: 'sending' }, { status: 'sending' }]);

  await desk.practice.controls.advance(PAST_LAPSE);
  await desk.until(halved.slice(0, 1), 'delivered');
  await desk.until(halved.slice(1), 'failed');

  app.onAsked = (asked) => app.queue({ ...asked, valid_until: asked.valid_until + PAST_LAPSE });
  const cancelled = await desk.send([toTon()], PHONE);
  await desk.until(cancelled, ({ summary }) => summary.startsWith('Signed'));
  await desk.api.batches.cancel({ batch: cancelled[0]!.batch });
  await desk.practice.controls.advance(PAST_LAPSE);
  expect(await desk.poll(cancelled)).toMatchObject([{ status: 'sending', canResend: false }]);

  await desk.practice.controls.advance(PAST_LAPSE);
  expect(await desk.until(cancelled, 'failed')).toMatchObject([{ canResend: true }]);
  expect(app.asked).toHaveLength(2);
  expect(await spentBy(app)).toBe(usdc('100'));
});
