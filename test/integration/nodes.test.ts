import {
  type Hex,
  numberToHex,
  parseEther,
  parseTransaction,
  toFunctionSelector,
  zeroAddress,
} from 'viem';
import { expect, test } from 'vitest';
import { feePaid } from '../../src/main/chains/evm/data-fee.ts';
import { codesOf, deskForEachTest, usdc } from '../support/desk.ts';
import { row } from '../support/files.ts';
import { type Meddler, rpcError, rpcResult, SILENCE } from '../support/proxy.ts';

const desk = deskForEachTest();
const HERE = { chain: 'base' };

const nodeOf = (chain: string) => desk.practice.config.chains[chain]!.rpc[0]!;
const base = (meddle?: Meddler) => desk.proxyFor(nodeOf('base'), meddle);
const snapshot = async () => (await desk.home.open()).chains.views()(HERE);
const healthOfBase = async () => (await desk.api.settings.health())[1]!.nodes;

test('a payment goes through past nodes that are dead, limiting, lagging, foreign or lacking', async () => {
  const client = desk.practice.client('base');
  const stuckAt = numberToHex(await client.getBlockNumber());
  await client.mine({ blocks: 2, interval: 60 });

  const bad = [
    await base((request, forward) =>
      forward(
        request.params?.[0] === 'latest' ? { ...request, params: [stuckAt, false] } : request,
      ),
    ),
    await base(() => SILENCE),
    await base((request) => rpcError(request, 'project ID request rate exceeded', -32005)),
    await desk.proxyFor(nodeOf('arbitrum')),
  ];
  const plain = await base((request, forward) =>
    /simulateV1|getProof/.test(request.method) || request.params?.[0] === zeroAddress
      ? rpcError(request, 'no such method', -32601)
      : forward(),
  );
  const full = await base();
  desk.configure(({ chains }) => {
    chains.base.rpc = [...bad, plain, full].map(({ url }) => url);
  });

  const file = [row(HERE)];
  await desk.pay(file);
  expect(await desk.received(file)).toEqual([usdc('100')]);

  // The bad ones were asked only who and where they are, and the plain one only once to simulate.
  const methods = (node: typeof full): string[] => node.requests.map(({ method }) => method);
  expect(
    bad
      .flatMap(({ requests }) => requests)
      .filter(({ method, params }) => method !== 'eth_chainId' && params[0] !== 'latest'),
  ).toEqual([]);
  expect(methods(plain).filter((method) => method === 'eth_simulateV1')).toHaveLength(1);
  expect(methods(full)).toContain('eth_simulateV1');
  expect([...methods(plain), ...methods(full)]).not.toContain(undefined);

  expect(await healthOfBase()).toMatchObject([
    { behind: true },
    { trouble: expect.stringContaining('no answer') },
    { trouble: expect.stringContaining('limits requests') },
    { trouble: expect.stringContaining('serves chain') },
    { behind: false, lacks: ['simulation', 'proofs', 'old-state'] },
    { behind: false, lacks: [] },
  ]);

  // The node in use dies, and is not asked first again.
  plain.meddle = () => SILENCE;
  plain.requests.length = 0;
  for (const _ of [1, 2, 3]) await snapshot();
  expect(plain.requests.filter(({ params }) => params[0] === 'finalized')).toHaveLength(1);
});

test('without the finalized tag nothing is final, until a depth is set', async () => {
  await desk.practice.client('base').mine({ blocks: 70 });
  const node = await desk.proxyNode('base', (request, forward) =>
    request.params?.[0] === 'finalized'
      ? rpcError(request, 'invalid block tag', -32602)
      : forward(),
  );
  await expect(desk.plan([row(HERE)])).rejects.toThrow(/invalid block tag.*set finalityBlocks/);

  const { api } = desk.newHome();
  const untagged = await desk.proxyFor(nodeOf('base'), (request, forward) =>
    request.method === 'eth_chainId' ? rpcResult(request, '0x63') : node.meddle!(request, forward),
  );
  const chain = { kind: 'add-chain', chain: 'other', url: untagged.url, gasToken: 'ETH' } as const;
  await expect(api.settings.change(chain)).rejects.toThrow(/"Final after" in Settings/);
  const { chains } = await api.settings.change({ ...chain, finalityBlocks: 12 });
  expect(chains.at(-1)).toMatchObject({ name: 'other', finalityBlocks: 12 });

  const withDepth = async (finalityBlocks: number) => {
    const limits = { explorer: null, maxFeeGwei: 500, replaceAfterSeconds: 45, finalityBlocks };
    await desk.api.settings.change({ kind: 'chain', chain: 'base', ...limits });
    return snapshot();
  };
  const before = Number(await desk.practice.client('base').getBlockNumber());
  const { head, final } = await withDepth(10);
  expect(final.number).toBeGreaterThanOrEqual(before - 10);
  expect(final.number).toBeLessThanOrEqual(head.number - 10);
  expect(await healthOfBase()).toMatchObject([{ lacks: ['finality'] }]);

  // A depth never overrules a tag that is older.
  node.meddle = undefined;
  const tagged = await withDepth(5);
  expect(tagged.head.number - tagged.final.number).toBeGreaterThanOrEqual(64);
});

test("a rollup's data fee counts in the comparison, the gas check, the limit and the books", async () => {
  const client = desk.practice.client('base');
  const ORACLE = '0x420000000000000000000000000000000000000F';
  const answering = (value: bigint): Hex =>
    `0x7f${numberToHex(value, { size: 32 }).slice(2)}5f5260205ff3`;
  const playRollup = async (code: Record<Hex, Hex>, meddle?: Meddler) => {
    for (const [address, bytecode] of Object.entries(code)) {
      await client.setCode({ address: address as Hex, bytecode });
    }
    await client.mine({ blocks: 1 });
    return desk.proxyNode('base', meddle);
  };

  // On the OP Stack it is a fee apart, as is the operator's. Here both are far above the gas.
  const [l1Fee, operatorFee, charged] = [parseEther('20'), parseEther('10'), parseEther('0.5')];
  const fee = l1Fee + operatorFee;
  await playRollup({ [ORACLE]: answering(l1Fee) }, async (request, forward) => {
    if (request.params?.[0]?.data?.startsWith(toFunctionSelector('getOperatorFee(uint256)')))
      return rpcResult(request, numberToHex(operatorFee, { size: 32 }));
    if (request.method !== 'eth_getTransactionReceipt') return forward();

    const { result } = await forward();
    const fees = { l1Fee: numberToHex(charged - 7n), operatorFeeConstant: '0x7' };
    return rpcResult(request, result && { ...result, ...fees });
  });
  expect((await desk.api.overview.balances())[1]).toMatchObject({
    chain: 'base',
    gas: { transfers: 3, low: true },
  });
  const { quotes } = await desk.api.compose.compare({ cells: row() });
  expect(quotes[0]!.offer!.gas!.amount / parseEther('1')).toBe(30n);

  await client.setBalance({ address: desk.account, value: fee });
  await client.mine({ blocks: 1 });
  expect(codesOf((await desk.plan([row(HERE)])).errors)).toEqual(['shortfall']);

  await client.setBalance({ address: desk.account, value: 10n * fee });
  await client.mine({ blocks: 1 });
  await desk.pay([row(HERE)]);
  const burnt = 10n * fee - (await client.getBalance({ address: desk.account }));
  const { entries } = await desk.api.books.export({ status: ['delivered'] });
  expect(entries).toMatchObject([{ gas: burnt + BigInt(await desk.nonce()) * charged }]);

  // On Arbitrum it is more gas, without which the limit is too low.
  const node = await playRollup({
    [ORACLE]: '0x',
    '0x0000000000000000000000000000000000000064': '0xfe',
    '0x00000000000000000000000000000000000000C8': answering(1_000_000n),
  });
  const planned = await desk.plan([row(HERE)]);
  await desk.until(await desk.approve(planned), 'delivered');

  const sent = node.requests.find(({ method }) => method === 'eth_sendRawTransaction');
  const { gas } = parseTransaction(sent.params[0]);
  expect(gas).toBeGreaterThan(2_000_000n);
  expect(planned.batch!.review.gas).toMatchObject([{ gas }]);
});

test("an operator's fee is booked in the unit of the upgrade that its receipt is from", () => {
  const receipt: any = { gasUsed: '0x7a120', effectiveGasPrice: '0x0', operatorFeeScalar: '0x4' };
  const jovian = { ...receipt, daFootprintGasScalar: '0x190' };
  expect([receipt, jovian].map(feePaid)).toEqual([2n, 200_000_000n]);
});
