// A home that is set up like a live one, with the practice network's chains in place of public ones.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Hex, keccak256, pad, slice, stringToHex, zeroHash } from 'viem';
import { expect, test } from 'vitest';
import { failedChecksAmong } from '../../src/main/desk/model/failed-checks.ts';
import { claimantSlot } from '../../src/main/rails/eco/proofs/portal-build.ts';
import { practiceKey } from '../../src/main/signers/practice.ts';
import { codesOf, deskForEachTest, PAST_REWARD, usdc } from '../support/desk.ts';
import { row } from '../support/files.ts';
import { newAddress } from '../support/practice-intents.ts';
import { onMethod, RawReply, rpcResult } from '../support/proxy.ts';
import { runCommand } from '../support/release.ts';

const desk = deskForEachTest({ protocols: ['eco', 'across'] });

async function failures(): Promise<string[]> {
  const { checks } = await desk.api.home.checkUp();
  expect(await desk.api.preferences.get({ key: 'check-up' })).toBeNull();
  return checks.flatMap(({ state, subject }) => (state === 'failed' ? subject : [])).sort();
}

test('a mainnet home pays only on its typed total, and by what passed, and still refunds', async () => {
  const fresh = desk.newHome();
  await expect(fresh.api.home.init({ network: 'mainnet' })).rejects.toThrow(/already has a config/);
  const { home } = await fresh.api.home.init({ network: 'mainnet', beside: true });
  const written = JSON.parse(readFileSync(join(home, 'config.json'), 'utf8'));

  // Every chain and rail is the practice network's, so no public URL is left to be asked.
  desk.configure((config) => {
    const { chains, rails } = config;
    Object.assign(config, written, { chains, rails: { eco: rails.eco, across: rails.across } });
    expect(JSON.stringify(config)).not.toContain('https:');
  });
  const key = { name: 'treasury', passphrase: 'correct horse battery' };
  const source = { kind: 'private-key', text: practiceKey(desk.role) } as const;
  await desk.api.keys.add({ ...key, source });
  await desk.api.keys.unlock(key);
  const { accounts } = JSON.parse(readFileSync(join(desk.folder, 'config.json'), 'utf8'));
  desk.configure((config) => Object.assign(config, { accounts }));

  const file = [row({ amount: '1250.5', rail: 'eco' })];
  const early = await desk.plan(file);
  expect(codesOf(early.errors)).toEqual(['home_unchecked']);

  const { checks } = await desk.api.home.checkUp();
  expect(
    checks.filter(({ state, subject }) => state !== 'passed' && !/clock/.test(subject)),
  ).toEqual([]);
  expect(checks.map(({ subject }) => subject)).toEqual(
    expect.arrayContaining(['base clock', 'base USDC', 'across service', 'treasury signer']),
  );

  await desk.practice.controls.setSolver('off');
  const { batch, transfers } = await desk.plan(file);
  const approval = { batch: batch!.id, digest: batch!.review.digest };
  await expect(desk.api.batches.approve(approval)).rejects.toThrow(/No total was typed/);
  await expect(desk.api.batches.approve({ ...approval, total: '1250.51' })).rejects.toThrow(
    /pays 1,250.50 USDC before fees/,
  );
  const unattended = await desk.cli('publish', batch!.id, '--yes', '--json');
  expect(unattended.json.error.message).toMatch(/--total must give/);
  await desk.poll(transfers);
  expect(await desk.nonce()).toBe(0);

  await desk.api.batches.approve({ ...approval, total: '1,250.5' });
  await desk.until(transfers, 'in_flight');
  let draft = (await desk.plan([row({ rail: 'across' })])).batch!;

  // What was changed since the check-up is barred.
  const { handler } = desk.practice.config.rails.across!.contracts.arbitrum!;
  const pin = (address: string) =>
    desk.configure(({ rails }) =>
      Object.assign(rails.across.contracts.arbitrum, { handler: address }),
    );
  pin(newAddress());
  await expect(
    desk.api.batches.approve({ batch: draft.id, digest: draft.review.digest, total: '100' }),
  ).rejects.toThrow(/has changed for the across contracts on arbitrum\./);
  pin(handler);
  draft = (await desk.api.batches.replan({ batch: draft.id, keepPrices: true })).batch!;
  expect(draft.review.errors).toEqual([]);

  // Eco replaces its Portal, and the chains run a day ahead of this machine.
  await desk.practice.controls.advance(PAST_REWARD);
  desk.configure(({ rails }) => {
    for (const pins of Object.values<any>(rails.eco.contracts))
      Object.assign(pins, { portal: newAddress(), earlierPortals: [pins.portal] });
  });
  expect(await failures()).toEqual(expect.arrayContaining(['base clock', 'base eco portal']));
  await expect(
    desk.api.batches.approve({ batch: draft.id, digest: draft.review.digest, total: '100' }),
  ).rejects.toThrow(/check-up failed "\w+ clock"/);

  // The newest Portal marks an intent that somebody has cancelled, which is no delivery.
  const { route, intentHash } = await desk.order(transfers[0]!);
  const code = await desk.practice.client('arbitrum').getCode({ address: route.portal });
  const mark = (value: Hex) =>
    desk.practice
      .client('arbitrum')
      .setStorageAt({ address: route.portal, index: claimantSlot(code!, intentHash)!, value });
  await mark(pad(slice(keccak256(stringToHex('eco.portal.intent.cancelled')), 12)));
  await desk.practice.client('arbitrum').mine({ blocks: 1 });
  expect(await desk.poll(transfers)).toMatchObject([{ status: 'refundable', stale: false }]);
  await mark(zeroHash);
  await desk.practice.controls.advance(1);

  const found = await desk.newHome().api.support.investigate({ text: transfers[0]!.orderId! });
  expect(found.transfers).toMatchObject([{ found: true, status: 'refundable' }]);
  await desk.api.refunds.send({ ids: [transfers[0]!.id] });
  await desk.until(transfers, 'refunded');
  expect(await desk.spent()).toBe(0n);
});

test('the check-up names each fault, which bars only its own payments, until it is fixed', async () => {
  const sound = structuredClone(desk.practice.config.chains);
  const { prover } = desk.practice.config.rails.eco!.contracts.base!;
  const impostor = await desk.proxyFor(
    sound.ethereum!.rpc[0]!,
    onMethod('eth_chainId', (request) => rpcResult(request, '0x5')),
  );
  // A practice home needs no check-up, until it would pay on a real chain.
  const from = { chain: 'base', chainId: 8453, token: 'USDC' };
  const plan: any = { account: desk.account, rail: 'direct', from, to: from };
  expect(codesOf(await failedChecksAmong(await desk.home.open(), [{ plan }]))).toEqual([
    'home_unchecked',
  ]);

  desk.configure(({ chains, rails }) => {
    chains.ethereum.rpc.push(impostor.url);
    chains.base.tokens.EURC = chains.base.tokens.USDC;
    chains.arbitrum.tokens.USDT = { ...chains.arbitrum.tokens.USDC, decimals: 18 };
    rails.eco.contracts.base.prover = chains.base.multicall;
  });

  expect(await failures()).toEqual([
    'arbitrum USDT',
    'base EURC',
    'base eco answers',
    'ethereum nodes',
  ]);
  const barred = await desk.plan([row({ chain: 'ethereum' }), row({ rail: 'eco' })]);
  expect(barred.errors.map(({ message }) => message)).toEqual([
    expect.stringMatching(/failed "ethereum nodes".* serves chain 5/),
    expect.stringMatching(/failed "base eco answers".* could never be refunded/),
  ]);

  const file = [row()];
  expect(await desk.pay(file)).toMatchObject([{ rail: 'across' }]);
  expect(await desk.received(file)).toEqual([usdc('100')]);

  // It answers every call with the number 1, and so names another Portal.
  const stranger = newAddress();
  await desk.practice.client('base').setCode({ address: stranger, bytecode: '0x60015f5260405ff3' });
  await desk.practice.client('base').mine({ blocks: 1 });
  desk.configure((config) => {
    config.chains = sound;
    config.rails.eco.contracts.base.prover = stranger;
  });
  const refuse = (status: number) => () =>
    new RawReply({ status, type: 'application/json', body: '{"message":"bad key"}' });
  const across = await desk.proxyService('across', refuse(403));
  const polymer = await desk.proxyFor(across.url, refuse(401));
  desk.configure(({ rails }) => {
    rails.eco.polymer = { api: polymer.url, signer: newAddress() };
  });
  const refused = expect.stringMatching(/key is missing or refused.*bad key/);
  expect(
    (await desk.api.home.checkUp()).checks.filter(({ state }) => state !== 'passed'),
  ).toMatchObject([
    { subject: 'base eco answers', message: expect.stringMatching(/serves the Portal 0x0+1,/) },
    { subject: 'across service', state: 'failed', message: refused },
    { subject: 'polymer service', state: 'warning', message: refused },
  ]);

  // No payment needs Polymer, so even its silence fails nothing.
  desk.configure(({ rails }) => Object.assign(rails.eco.contracts.base, { prover }));
  across.meddle = undefined;
  polymer.close();
  expect(await failures()).toEqual([]);
  expect((await desk.plan([row({ rail: 'eco' })])).errors).toEqual([]);
});

test('a command adds a preset chain by any of its names, once', async () => {
  const { home } = await desk.newHome().api.home.init({ network: 'mainnet', beside: true });
  const chains = (...args: string[]) => runCommand(home, ['chains', ...args]);

  expect((await chains('add', 'BNB Chain')).json).toMatchObject({ name: 'bsc', id: 56 });
  const saved = JSON.parse(readFileSync(join(home, 'config.json'), 'utf8'));
  expect(saved.chains.bsc.tokens.USDT.decimals).toBe(18);
  expect(saved.rails.relay.contracts.bsc.name).toBe('bnb');

  expect((await chains('add', '56')).json.error.message).toMatch(/already has bsc/);
});
