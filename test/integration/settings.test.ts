import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Address } from 'viem';
import { expect, test } from 'vitest';
import { offerConfig } from '../../src/main/practice/config-file.ts';
import { evmChain } from '../../src/shared/config.ts';
import { UNSERVED_RECIPIENT } from '../../src/shared/practice-network.ts';
import { deskForEachTest, usdc } from '../support/desk.ts';
import { row } from '../support/files.ts';
import { SILENCE } from '../support/proxy.ts';

const desk = deskForEachTest();

const file = () => readFileSync(join(desk.folder, 'config.json'), 'utf8');
const nodeOf = (chain: string) => desk.practice.config.chains[chain]!.rpc[0]!;

test('a chain and a token added from a screen take their id and decimals from the chain', async () => {
  const { id, tokens } = desk.practice.config.chains.arbitrum!;
  const { change } = desk.api.settings;
  desk.configure(({ chains }) => delete chains.arbitrum);

  await change({ kind: 'add-chain', chain: 'arbitrum', url: nodeOf('arbitrum'), gasToken: 'ETH' });
  const adding = { kind: 'add-token', chain: 'arbitrum', token: 'USDC' } as const;
  await expect(change({ ...adding, address: desk.account })).rejects.toThrow(
    /not answer as a token/,
  );
  const { chains } = await change({ ...adding, address: tokens.USDC!.address });
  expect(chains.at(-1)).toMatchObject({ id, tokens: [{ token: 'USDC', decimals: 6 }] });

  const rows = [row()];
  await desk.pay(rows);
  expect(await desk.received(rows)).toEqual([usdc('100')]);
});

test('a market is added only if it answers as its kind, once, and under a free name', async () => {
  const { markets, multicall } = evmChain(desk.practice.config, 'arbitrum')!;
  const { change } = desk.api.settings;
  const add = (id: string, market: (typeof markets)[string]) =>
    change({ kind: 'add-market', chain: 'arbitrum', id, market });
  const saved = () => JSON.parse(file()).chains.arbitrum.markets;

  for (const id of Object.keys(markets))
    await change({ kind: 'remove-market', chain: 'arbitrum', id });
  expect(saved()).toEqual({});

  const staking = markets.staking!;
  await expect(add('x', { ...staking, address: desk.account })).rejects.toThrow(/no contract at/);
  for (const kind of ['uniswap-v3', 'aave-v3', 'erc4626', 'weth'] as const)
    await expect(add('x', { address: multicall!, kind })).rejects.toThrow(/does not answer as/);
  for (const id of ['usdc', 'eth', 'native'])
    await expect(add(id, staking)).rejects.toThrow(/Choose another name/);

  for (const [id, market] of Object.entries(markets)) await add(id, market);
  await expect(add('again', staking)).rejects.toThrow(/already listed on arbitrum, as staking/);
  expect(saved()).toEqual(markets);
});

test('nothing is removed from under a transfer, and the practice network does not offer it again', async () => {
  const { change, read } = desk.api.settings;
  const payer = (await read()).accounts.find(({ address }) => address === desk.account)!.name;
  const planned = await desk.plan([row({ chain: 'arbitrum' })]);
  desk.configure((settings) => delete settings.defaults);

  const chain = { kind: 'remove-chain', chain: 'arbitrum' } as const;
  const token = { kind: 'remove-token', chain: 'arbitrum', token: 'USDC' } as const;
  for (const removal of [chain, token, { kind: 'remove-account', account: payer } as const])
    await expect(change(removal)).rejects.toThrow(/cannot be removed, since it has 1 transfer/);

  mkdirSync(join(desk.folder, 'practice'), { recursive: true });
  const everything = JSON.parse(file());
  offerConfig(desk.folder, everything);
  await desk.api.batches.discard({ batch: planned.batch!.id });
  await change(token);
  offerConfig(desk.folder, everything);
  expect(JSON.parse(file()).chains.arbitrum.tokens).not.toHaveProperty('USDC');

  await change(chain);
  offerConfig(desk.folder, everything);
  expect(JSON.parse(file()).chains).not.toHaveProperty('arbitrum');
  desk.configure((settings) => Object.assign(settings, everything));
});

test("neither a vault's shares nor another token is saved under a stablecoin's symbol", async () => {
  const { chains } = desk.practice.config;
  const vault = Object.values(chains.arbitrum!.markets).find(({ kind }) => kind === 'erc4626')!;
  const add = (chain: string, token: string, address: Address) =>
    desk.api.settings.change({ kind: 'add-token', chain, token, address });

  desk.configure(({ chains }) => delete chains.arbitrum.tokens.USDT);
  await expect(add('arbitrum', 'USDT', vault.address)).rejects.toThrow(/a vault's shares/);

  const dai = chains.ethereum!.tokens.DAI!.address;
  desk.configure(
    ({ chains }) => delete chains.ethereum.tokens.DAI && delete chains.ethereum.tokens.USDC,
  );
  await expect(add('ethereum', 'USDC', dai)).rejects.toThrow(/calls itself DAI/);
});

test('a time to deliver that config.json makes endless still gives a transfer that is tracked', async () => {
  desk.configure(({ rails }) => Object.assign(rails.eco, { fillSeconds: 99_999_999_999_999 * 60 }));
  const rows = [row()];
  const [paid] = await desk.pay(rows, 'delivered', { rewardBps: 10 });

  expect(await desk.received(rows)).toEqual([usdc('100')]);
  expect((await desk.order(paid!)).reward.deadline).toBeLessThan(Date.now() / 1_000 + 90 * 86_400);
});

test('a change that is wrong is refused by its cause, and config.json stays as it was', async () => {
  const { change } = desk.api.settings;
  const before = file();
  const host = new URL(nodeOf('base')).host;

  await expect(
    change({ kind: 'add-node', chain: 'base', url: nodeOf('arbitrum') }),
  ).rejects.toThrow(/its node serves chain/);
  await expect(
    change({ kind: 'add-chain', chain: 'twin', url: nodeOf('base'), gasToken: 'ETH' }),
  ).rejects.toThrow(/belongs to base/);
  await expect(change({ kind: 'remove-node', chain: 'base', index: 0, host })).rejects.toThrow(
    /only node/,
  );
  await expect(change({ kind: 'limits', maxBps: -1, warnBps: 0, repeatDays: 1 })).rejects.toThrow(
    /Nothing was saved.*fees.maxBps/,
  );
  await expect(
    change({
      kind: 'chain',
      chain: 'base',
      explorer: 'http://plain',
      maxFeeGwei: 1,
      replaceAfterSeconds: 1,
    }),
  ).rejects.toThrow(/chains.base.explorer/);
  const times = {
    kind: 'eco',
    rewardBps: null,
    fillSeconds: 9_000,
    proofSeconds: 604_800,
  } as const;
  for (const key of ['fillSeconds', 'proofSeconds'])
    await expect(change({ ...times, [key]: 99_999_999_999_999 * 60 })).rejects.toThrow(/at most/);
  await expect(
    change({ kind: 'add-node', chain: 'constructor', url: nodeOf('base') }),
  ).rejects.toThrow(/no chain/);
  expect(file()).toBe(before);
});

test('a change takes hold at once, and leaves the rest of the file as it was written', async () => {
  const before = JSON.parse(file());
  await desk.api.settings.change({ kind: 'limits', maxBps: 5, warnBps: 2, repeatDays: 7 });

  expect(JSON.parse(file())).toEqual({
    ...before,
    fees: { maxBps: 5, warnBps: 2 },
    repeats: { days: 7 },
  });
  expect((await desk.plan([row()], { rewardBps: 6 })).errors).toMatchObject([
    { code: 'fee_over_cap' },
  ]);
});

test("each node's health is shown by its host, and the key in its URL never is", async () => {
  const down = await desk.proxyNode('base', () => SILENCE);
  desk.configure(({ chains, rails }) => {
    chains.base.rpc = [`${down.url}/v2/SECRET`, `${nodeOf('base')}/?key=SECRET`];
    rails.eco.api += '/SECRET';
    rails.eco.polymer = { api: `${down.url}/SECRET`, signer: desk.account };
  });

  const [settings, health] = [await desk.api.settings.read(), await desk.api.settings.health()];
  expect(health[1]).toMatchObject({
    publisher: true,
    nodes: [
      { host: new URL(down.url).host, trouble: expect.stringContaining('no answer') },
      { block: expect.any(Number) },
    ],
  });
  expect(JSON.stringify([settings, health])).not.toContain('SECRET');

  await desk.api.settings.change({
    kind: 'remove-node',
    chain: 'base',
    index: 0,
    host: health[1]!.nodes[0]!.host,
  });
  expect(JSON.parse(file()).chains.base.rpc).toEqual([`${nodeOf('base')}/?key=SECRET`]);
});

test('a screen cannot name a library outside the system, or a host for credentials', async () => {
  const add = (signer: any) =>
    desk.api.settings.change({
      kind: 'add-account',
      name: 'vault',
      address: UNSERVED_RECIPIENT,
      signer,
    });
  const token = { kind: 'pkcs11', token: 'treasury', key: 'evm' };

  for (const signer of [
    { ...token, module: `${desk.folder}/library.so` },
    { ...token, module: `/usr/..${desk.folder}/library.so` },
    {
      kind: 'aws-kms',
      keyId: 'alias/treasury',
      region: 'eu-west-1',
      endpoint: 'http://127.0.0.1:1',
    },
  ]) {
    await expect(add(signer)).rejects.toThrow(/only in config.json/);
  }
  expect(
    (await add({ ...token, module: '/usr/lib/softhsm/libsofthsm2.so' })).accounts,
  ).toHaveLength(2);
});
