// CCTP, on which the desk itself mints what it has burnt. rails.test.ts has what all rails share.
import { type Hex, parseGwei, parseTransaction, toFunctionSelector } from 'viem';
import { expect, test } from 'vitest';
import { evmContracts, OPERATOR_ROLE } from '../../src/main/practice/cctp/contracts.ts';
import { LIES } from '../../src/shared/practice-network.ts';
import { codesOf, stagesOf, usdc } from '../support/desk.ts';
import { expiringDeskForEachTest } from '../support/expiring-desk.ts';
import { type FileRow, row, rows } from '../support/files.ts';
import { addressOf } from '../support/practice.ts';
import { connectCctp } from '../support/practice-cctp.ts';
import { newAddress } from '../support/practice-intents.ts';
import { onMethod, RawReply, rpcError } from '../support/proxy.ts';
import { diagnosed } from '../support/support.ts';

const desk = expiringDeskForEachTest(['solana'], ['eco', 'cctp']);

const circle = () => connectCctp(desk.practice);
const cctp = (changes: Record<string, string> = {}) => row({ rail: 'cctp', ...changes });

function setSpeed(speed: string): void {
  desk.configure(({ rails }) => {
    rails.cctp.speed = speed;
  });
}

/** Burns, and has Circle attest, with no pass of the desk after that. */
async function attested(file: FileRow[]) {
  await desk.practice.controls.setSolver('off');
  const transfers = await desk.pay(file, 'in_flight');
  await desk.practice.controls.setSolver('normal');

  for (const { originTx } of transfers) await circle().attested('base', originTx as Hex);
  return transfers;
}

test('a large transfer goes standard and costs only gas, and a small one does not wait', async () => {
  await desk.practice.mint('base', 'USDC', desk.account, usdc('5000000'));
  const file = [row({ amount: '5000000' }), row({ amount: '100' })];

  const planned = await desk.plan(file);
  const orders = await Promise.all(planned.transfers.map(desk.order));
  expect(planned.transfers[0]).toMatchObject({ rail: 'cctp', from: { spend: usdc('5000000') } });
  expect(orders.map(({ seconds }) => seconds > 120)).toEqual([true, false]);
  expect(planned.batch!.review.gas).toContainEqual(
    expect.objectContaining({ chain: 'arbitrum', completes: expect.any(Number) }),
  );

  const [paid] = await desk.until(await desk.approve(planned), 'delivered');
  expect(stagesOf(paid!)).toEqual(['planned', 'signed', 'funded', 'attested', 'delivered']);
  expect(paid!.books).toMatchObject({ left: usdc('5000000'), fees: 0n });
  expect((await desk.received(file))[0]).toBe(usdc('5000000'));
});

test('a fast transfer burns the fee on top, so that the recipient gets at least the amount', async () => {
  const file = [cctp({ amount: '1234.567891' })];
  const [paid] = await desk.pay(file, 'delivered', { withinSeconds: 60 });

  // The stand-in charges 1.3 basis points of what is burnt.
  expect(paid!.from.spend).toBe(usdc('1234.728406'));
  expect(await desk.received(file)).toEqual([usdc('1234.567891')]);

  setSpeed('standard');
  expect((await desk.plan([cctp()], { withinSeconds: 60 })).errors).toMatchObject([
    { code: 'no_rail', message: expect.stringContaining('takes about 19 minutes') },
  ]);
});

test("many are minted in one transaction, which somebody else's mint of one does not spoil", async () => {
  setSpeed('fast');
  const file = rows(4, { rail: 'cctp' });
  const transfers = await attested(file);

  const node = await desk.proxyNode(
    'arbitrum',
    onMethod('eth_sendRawTransaction', async (_, forward) => {
      node.meddle = undefined;
      await circle().mintAs('racer', 'base', transfers[1]!.originTx as Hex);
      return forward();
    }),
  );
  const paid = await desk.until(transfers, 'delivered');

  expect(await desk.received(file)).toEqual(file.map(() => usdc('100')));
  expect(await desk.nonce('arbitrum')).toBe(1);
  expect(new Set(paid.map(({ stages }) => stages.at(-1)!.tx)).size).toBe(2);
});

test('two processes sign one mint between them, and none for what is minted already', async () => {
  const file = [cctp(), cctp()];
  const transfers = await attested(file);
  await circle().mintAs('racer', 'base', transfers[0]!.originTx as Hex);

  await Promise.all([desk.api.sync({}), desk.twin().sync({})]);
  await desk.until(transfers, 'delivered');
  expect([await desk.nonce('arbitrum'), await desk.received(file)]).toEqual([
    1,
    [usdc('100'), usdc('100')],
  ]);
});

test.each(['in a block', 'still on its way'])(
  'a burn that is replaced after a reorg is not minted again, with its first mint %s',
  async (where) => {
    setSpeed('fast');
    const file = [cctp()];
    const transfers = await attested(file);
    const [base, arbitrum] = [desk.practice.client('base'), desk.practice.client('arbitrum')];
    const hash = transfers[0]!.originTx as Hex;

    await arbitrum.setAutomine(where === 'in a block');
    const node = await desk.proxyNode('arbitrum');
    await desk.until(transfers, () => JSON.stringify(node.requests).includes('sendRawTransaction'));

    // The same bytes are now too cheap, and Circle gives their replacement another nonce.
    const { blockNumber } = await base.getTransactionReceipt({ hash });
    const depth = Number((await base.getBlockNumber()) - blockNumber) + 1;
    await base.request({ method: 'anvil_reorg', params: [depth, []] } as any);
    await base.setNextBlockBaseFeePerGas({ baseFeePerGas: parseGwei('10') });
    await base.mine({ blocks: 1 });
    await desk.until(transfers, ({ stages }) =>
      stages.some(({ name, tx }) => name === 'funded' && tx !== hash),
    );
    await base.setNextBlockBaseFeePerGas({ baseFeePerGas: 7n });
    await base.mine({ blocks: 1 });

    await arbitrum.setAutomine(true);
    await arbitrum.mine({ blocks: 1 });
    await desk.until(transfers, 'delivered');
    await desk.practice.controls.advance(0);
    await desk.until(transfers, ({ final, status }) => final && status === 'delivered');
    expect([await desk.received(file), await desk.nonce('arbitrum')]).toEqual([[usdc('100')], 1]);
  },
);

test('a message that is not our burn is never submitted, though Circle signed it', async () => {
  const file = [cctp()];
  const transfers = await attested(file);

  // The deadline is Circle's own to set.
  for (const about of LIES.filter((each) => each !== 'deadline')) {
    await desk.practice.controls.setService('cctp', { mode: 'lie', about });
    expect(await desk.poll(transfers), about).toMatchObject([{ status: 'in_flight', stale: true }]);
  }
  await desk.practice.controls.setService('cctp', { mode: 'normal' });
  // The desk counts its requests by URL, so under a proxy's it starts again. So must Circle.
  await desk.practice.controls.advance(2);

  const service = await desk.proxyService('cctp', async (_, forward) => {
    const reply = await forward();
    return {
      messages: reply.messages.map((each: any) => ({
        ...each,
        attestation: each.attestation.slice(0, 132),
      })),
    };
  });
  expect(await desk.poll(transfers)).toMatchObject([
    { staleReason: expect.stringContaining('not signed by the attesters') },
  ]);
  expect(await desk.nonce('arbitrum')).toBe(0);

  service.meddle = undefined;
  await desk.until(transfers, 'delivered');
});

test('an attestation that Circle no longer gives holds up no other mint', async () => {
  const transfers = await attested([cctp(), cctp()]);
  const { originTx } = transfers[0]!;
  const { message } = (await circle().attested('base', originTx as Hex))[0]!;

  let asked = 0;
  await desk.proxyService('cctp', async (_, forward) => {
    const reply = await forward();
    const isLost = reply.messages[0].message === message && ++asked > 1;
    return isLost ? { messages: [{ status: 'withdrawn' }] } : reply;
  });
  expect((await desk.api.sync({})).troubles).toEqual([expect.stringContaining('"withdrawn"')]);
  expect(await desk.nonce('arbitrum')).toBe(1);
});

test('a comparison that offers only the fast speed says that the standard one is cheaper', async () => {
  const { stdout } = await desk.command('quote', '500', 'USDC', 'arbitrum', newAddress());
  expect(stdout).toMatch(
    /cctp at a slower speed costs [\d.]+ USDC less, but takes about 19 minutes/,
  );
});

test('an attestation that has expired is asked for again', async () => {
  setSpeed('fast');
  const file = [cctp()];
  const transfers = await attested(file);
  await circle().expireAttestations();

  const service = await desk.proxyService('cctp');
  await desk.until(transfers, 'delivered');
  expect(service.heads.some(({ path }) => path.startsWith('/v2/reattest/'))).toBe(true);
  expect([await desk.nonce('arbitrum'), await desk.received(file)]).toEqual([1, [usdc('100')]]);
});

test('a blocked recipient is refused before the burn, and one blocked after it waits', async () => {
  const [before, after] = [cctp(), cctp()];
  await desk.practice.block('arbitrum', before!.recipient);
  expect((await desk.plan([before!])).errors).toMatchObject([
    { line: 2, message: expect.stringContaining('blocks the recipient') },
  ]);

  const transfers = await attested([after!]);
  await desk.practice.block('arbitrum', after!.recipient);
  expect((await desk.api.sync({})).troubles).toEqual([
    expect.stringMatching(/cannot be completed yet.*blocks the recipient/),
  ]);
  const { diagnosis } = await diagnosed(desk, transfers[0]!, 'calls_would_revert');
  expect(diagnosis.next).toContain('cannot be refunded');
  expect(await desk.nonce('arbitrum')).toBe(0);

  await desk.practice.unblock('arbitrum', after!.recipient);
  await desk.until(transfers, 'delivered');
});

test.each([
  ['base', 'transmitter'],
  ['arbitrum', 'transmitter'],
  ['arbitrum', 'minter'],
] as const)(
  "with Circle's pause on %s, of its %s, nothing is planned, and a burn is still found",
  async (chain, contract) => {
    const call = (name: string) =>
      desk.practice.sendAs(chain, OPERATOR_ROLE, {
        to: evmContracts()[contract],
        data: toFunctionSelector(name),
      });
    const burns = [{ recipient: newAddress(), amount: usdc('7') }];
    const tx = await circle().burnAs('stranger', { from: 'base', to: 'arbitrum', burns });

    await call('pause()');
    await using _ = { [Symbol.asyncDispose]: async () => void (await call('unpause()')) };
    expect((await desk.plan([cctp()])).errors).toMatchObject([
      { message: expect.stringContaining(`Circle has paused CCTP on ${chain}`) },
    ]);
    const { transfers } = await desk.api.support.investigate({ text: tx });
    expect(transfers).toMatchObject([{ status: 'in_flight', recipient: burns[0]!.recipient }]);
    expect(transfers[0]!.diagnosis.summary.includes('Circle has paused')).toBe(chain !== 'base');
  },
);

test('with no gas on the destination it is refused by name, and another rail is chosen', async () => {
  await desk.practice.client('arbitrum').setBalance({ address: desk.account, value: 0n });
  await desk.practice.client('arbitrum').mine({ blocks: 1 });

  expect((await desk.plan([cctp()])).errors).toMatchObject([
    {
      code: 'shortfall',
      message: expect.stringMatching(/ETH for gas to complete 1 transfer on arbitrum/),
    },
  ]);
  expect((await desk.plan([row({ amount: '900000' })])).transfers).toMatchObject([{ rail: 'eco' }]);
});

test.each<[string, (config: any) => void, RegExp]>([
  [
    'a domain',
    ({ rails }) => Object.assign(rails.cctp.contracts.ethereum, { domain: 3 }),
    /for domain 3/,
  ],
  [
    'a messenger',
    ({ rails }) => Object.assign(rails.cctp.contracts.ethereum, { messenger: newAddress() }),
    /does not send domain 0/,
  ],
  [
    'a token',
    ({ chains }) =>
      Object.assign(chains.ethereum.tokens, { USDC: chains.ethereum.tokens.USDT, USDT: undefined }),
    /CCTP would mint/,
  ],
])('nothing is burnt where config.json has %s wrong', async (_, edit, message) => {
  desk.configure(edit);
  expect((await desk.plan([cctp({ chain: 'ethereum' })])).errors).toMatchObject([
    { message: expect.stringMatching(message) },
  ]);
});

test('after a 429, Circle is left alone for its five minutes', async () => {
  const service = await desk.proxyService(
    'cctp',
    () => new RawReply({ status: 429, type: 'application/json', body: '{}' }),
  );

  await expect(desk.plan([cctp()])).rejects.toThrow(/left alone for 300 s/);
  await expect(desk.plan([cctp()])).rejects.toThrow(/left alone/);
  expect(service.requests).toHaveLength(1);
});

test('a mint that fails on chain is signed three times at most, and then waits for a person', async () => {
  const transfers = await attested([cctp()]);
  const arbitrum = desk.practice.client('arbitrum');

  // Another wallet takes each nonce, so no mint of the desk's ever lands.
  const node = await desk.proxyNode(
    'arbitrum',
    onMethod('eth_sendRawTransaction', async (request) => {
      if (parseTransaction(request.params[0]).nonce! >= (await desk.nonce('arbitrum')))
        await desk.practice.sendAs('arbitrum', desk.role, { to: desk.account });
      return rpcError(request, 'nonce too low');
    }),
  );
  await expect.poll(() => desk.poll(transfers).then(() => desk.nonce('arbitrum'))).toBe(3);
  await arbitrum.mine({ blocks: 1 });
  for (let pass = 0; pass < 2; pass++) await desk.poll(transfers);

  node.meddle = undefined;
  expect(await desk.nonce('arbitrum')).toBe(3);
  await diagnosed(desk, transfers[0]!, 'needs_completion');
});

test("support finishes a stranger's burns from their hash, and each identical one is paid once", async () => {
  const [twice, reserved] = [newAddress(), newAddress()];
  const tx = await circle().burnAs('stranger', {
    from: 'base',
    to: 'arbitrum',
    burns: [
      { recipient: twice, amount: usdc('7') },
      { recipient: twice, amount: usdc('7') },
      { recipient: reserved, amount: usdc('9'), destinationCaller: addressOf('their relayer') },
    ],
  });
  await circle().attested('base', tx);

  const { transfers } = await desk.api.support.investigate({ text: tx });
  expect(transfers.map(({ status, diagnosis }) => [status, diagnosis.step])).toEqual([
    ['in_flight', 'complete'],
    ['in_flight', 'complete'],
    ['in_flight', null],
  ]);
  expect(transfers[2]!.summary).toContain('Only the caller that its sender named');

  await desk.api.sync({});
  expect(await desk.nonce('arbitrum')).toBe(0);

  for (const [index, { id }] of transfers.slice(0, 2).entries()) {
    const { digest } = await desk.api.remedies.preview({ id, step: 'complete' });
    await desk.api.remedies.take({ id, step: 'complete', digest, reason: 'A customer asked.' });
    await desk.until([{ id }], 'delivered');

    expect(await desk.practice.balance('arbitrum', 'USDC', twice)).toBe(
      usdc('7') * BigInt(index + 1),
    );
    await expect(desk.api.remedies.preview({ id, step: 'complete' })).rejects.toThrow(
      /cannot be completed now/,
    );
  }
});

test('a journal that was lost between burn and mint recovers the transfer, and mints it', async () => {
  const file = [cctp()];
  await attested(file);

  const { api } = desk.newHome();
  await api.history.recover({ address: desk.account });
  await expect.poll(() => api.sync({}).then(() => desk.received(file))).toEqual([usdc('100')]);
});

test('on Solana it names the token account, and refuses a wallet that has none', async () => {
  const { solana } = desk;
  const file = [solana.row({ rail: 'cctp', from_chain: 'base' })];
  const { recipient } = file[0]!;
  expect((await desk.plan(file)).errors).toMatchObject([
    { message: expect.stringContaining('only a token account that exists') },
  ]);

  await solana.mint(recipient, 1n);
  const planned = await desk.plan(file);
  const [, gas] = planned.batch!.review.gas;
  const before = await solana.lamports(solana.account);
  await desk.until(await desk.approve(planned), 'delivered');

  expect(await solana.balance(recipient)).toBe(usdc('100') + 1n);
  expect(gas).toMatchObject({
    token: 'SOL',
    amount: before - (await solana.lamports(solana.account)),
  });

  desk.configure(({ accounts }) => {
    delete accounts[desk.role].solana;
  });
  expect(codesOf((await desk.plan([{ ...file[0]!, amount: '1' }])).errors)).toEqual(['no_rail']);
});

test('on Solana, a token account that is frozen after the burn holds up no other mint', async () => {
  const { solana } = desk;
  const file = [1, 2].map(() => solana.row({ rail: 'cctp', from_chain: 'base' }));
  for (const { recipient } of file) await solana.mint(recipient, 1n);
  const [, other] = await attested(file);
  await solana.freeze(file[0]!.recipient);

  expect((await desk.api.sync({})).troubles).toEqual([
    expect.stringMatching(/^\w+ cannot be completed yet.*frozen/),
  ]);
  await desk.until([other!], 'delivered');
  expect(await solana.received(file)).toEqual([1n, usdc('100') + 1n]);
});
