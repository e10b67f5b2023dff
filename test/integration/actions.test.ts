import { readFileSync } from 'node:fs';
import {
  type Address,
  encodeAbiParameters,
  encodeFunctionData,
  erc20Abi,
  parseAbi,
  parseAbiParameters,
  zeroAddress,
} from 'viem';
import { describe, expect, onTestFinished, test } from 'vitest';
import { addressOfOwn, OWN_CONTRACTS } from '../../src/main/chains/evm/own-contracts.ts';
import { NATIVE } from '../../src/shared/actions/script.ts';
import type { TransferView } from '../../src/shared/views.ts';
import {
  actionRow,
  DEPOSIT,
  expectAsSimulated,
  FROM,
  holding,
  market,
  pauseLending,
  planJson,
  STAKE,
  SWAP_AND_LEND,
  sell,
} from '../support/actions.ts';
import { codesOf, deskForEachTest, PAST_REWARD, stagesOf, usdc } from '../support/desk.ts';
import { row } from '../support/files.ts';
import { newAddress } from '../support/practice-intents.ts';
import { onMethod, rpcError, SILENCE } from '../support/proxy.ts';

const desk = deskForEachTest();
const RUNNER = addressOfOwn('ActionRunner');

const deliver = async (...rows: object[]) =>
  desk.until(await desk.approve(await planJson(desk, ...rows)), 'delivered');
const held = (token: Address, holder: Address) => holding(desk.practice, token, holder);
const firstError = async (...rows: object[]) => (await planJson(desk, ...rows)).errors[0];

async function expectRunnerEmpty({ actions }: TransferView): Promise<void> {
  for (const { address } of actions!.tokens) expect(await held(address, RUNNER)).toBe(0n);
}

describe.each(['eco', 'direct'] as const)('on %s', (rail) => {
  const origin = { from_chain: FROM[rail] };

  test('swap then lend, and deposit then stake, land what was simulated', async () => {
    const transfers = await deliver(
      actionRow(SWAP_AND_LEND, origin),
      actionRow([DEPOSIT, STAKE], origin),
      row(origin),
    );

    for (const transfer of transfers.slice(0, 2)) {
      await expectAsSimulated(desk.practice, transfer);
      await expectRunnerEmpty(transfer);
    }
    expect(transfers).toMatchObject([
      {
        rail,
        actions: { received: [{ token: 'aDAI' }] },
        simulation: {
          actions: [
            { spent: [{ amount: usdc('1000') }], gained: [{ token: 'DAI' }] },
            { gained: [{ token: 'aDAI' }] },
          ],
        },
      },
      { rail, actions: { received: [{ token: 'svUSDC' }] } },
      { rail, actions: null },
    ]);
  });

  const mishaps = {
    'a price that moves': {
      words: /action 1 .*price has moved/,
      happen: () => sell(desk.practice, 'USDC', '10000000'),
      pass: () => sell(desk.practice, 'DAI', '9975000'),
    },
    'a paused market': {
      words: /action 2 .*market is paused/,
      happen: () => pauseLending(desk.practice, 'DAI', true),
      pass: () => pauseLending(desk.practice, 'DAI', false),
    },
    'a blocked recipient': {
      words: /USDC cannot be handed over.*blocks/,
      happen: (recipient: Address) => desk.practice.block('arbitrum', recipient),
      pass: async () => {},
    },
  };

  test.each(Object.entries(mishaps))(
    '%s after signing ends as each transfer chose, and loses nothing',
    async (_, { words, happen, pass }) => {
      const [recipient, fallback] = [newAddress(), newAddress()];
      const actions = [{ ...SWAP_AND_LEND[0], amount: '900' }, SWAP_AND_LEND[1]];
      const planned = await planJson(
        desk,
        actionRow(actions, { ...origin, recipient, fallback }),
        actionRow(actions, { ...origin, recipient }),
      );

      await desk.practice.controls.setSolver('off');
      const node = await desk.proxyNode(
        'arbitrum',
        onMethod('eth_sendRawTransaction', (request) => rpcError(request, 'not now')),
      );
      const [falling, reverting] = await desk.poll(await desk.approve(planned));

      await happen(recipient);
      onTestFinished(pass);
      node.meddle = undefined;
      await desk.practice.controls.setSolver('normal');

      const [fell] = await desk.until([falling!], 'attention');
      expect(fell!.summary).toMatch(words);
      expect(stagesOf(fell!)).toContain('fell_back');
      expect(await desk.practice.balance('arbitrum', 'USDC', fallback)).toBe(usdc('1000'));
      await expect(desk.api.transfers.resend(fell!)).rejects.toThrow(/attention/);

      if (rail === 'eco') {
        await desk.practice.controls.advance(PAST_REWARD);
        await desk.api.refunds.send({ ids: [reverting!.id] });
      }
      await desk.until([reverting!], rail === 'eco' ? 'refunded' : 'failed');

      expect(await desk.spent(FROM[rail])).toBe(fell!.from.spend);
      for (const { address } of fell!.actions!.tokens)
        expect(await held(address, recipient)).toBe(0n);
      await expectRunnerEmpty(fell!);
    },
  );
});

test('the example is paid through the deep pool, and the command shows each step before it asks', async () => {
  const { recipient } = JSON.parse(readFileSync('examples/swap-and-lend.json', 'utf8'))
    .transfers[0];
  const { status, stderr, json } = await desk.command(
    'pay',
    'examples/swap-and-lend.json',
    '--yes',
    '--wait',
    '--json',
  );

  expect(status).toBe(0);
  expect(stderr).toMatch(
    /1\. Swap all USDC into DAI on uniswap, in its 0.01% pool: .*gives 249,9.*at least 249,2/,
  );
  expect(await held(json.transfers[0].actions.tokens[2].address, recipient)).toBeGreaterThan(
    249_900n * 10n ** 18n,
  );
});

test('a price that moves before signing stops the batch, though a fallback would have taken it', async () => {
  const planned = await planJson(desk, actionRow(SWAP_AND_LEND, { fallback: newAddress() }));
  await sell(desk.practice, 'USDC', '10000000');
  onTestFinished(() => sell(desk.practice, 'DAI', '9975000'));

  await desk.poll(await desk.approve(planned));
  const { review } = await desk.api.batches.get({ batch: planned.batch!.id });
  expect(review.errors).toMatchObject([
    { code: 'would_revert', message: expect.stringContaining('action 1 (Swap all USDC') },
  ]);
  expect(await desk.nonce()).toBe(0);
});

test('a split leaves no dust, of a token or of the native coin', async () => {
  const [a, b, c] = [newAddress(), newAddress(), newAddress()];
  const thirds = [
    { to: a, percent: '33.33' },
    { to: b, percent: 33.33 },
    { to: 'recipient', percent: '33.34%' },
  ];

  const [transfer] = await deliver(
    actionRow(
      [
        { do: 'transfer', amount: '100.000001', split: thirds },
        { do: 'swap', into: 'WETH', amount: 'all' },
        { do: 'unwrap', amount: 'all' },
        { do: 'wrap', amount: '0.1' },
        {
          do: 'transfer',
          token: 'ETH',
          amount: 'all',
          split: [
            { to: a, percent: '25' },
            { to: b, percent: '75' },
          ],
        },
      ],
      { recipient: c },
    ),
  );

  expect(await desk.received([a, b, c].map((recipient) => row({ recipient })))).toEqual(
    ['33.33', '33.33', '33.340001'].map(usdc),
  );
  expect(await held(market(desk.practice, 'weth'), c)).toBe(10n ** 17n);
  expect(((await held(NATIVE, b)) + 3n) / (await held(NATIVE, a))).toBe(3n);
  await expectAsSimulated(desk.practice, transfer!);
  await expectRunnerEmpty(transfer!);
});

test('a call from a pasted ABI takes all of a token inside a tuple, and leaves no allowance', async () => {
  const abi = parseAbi([
    'function exactInputSingle((address tokenIn, address tokenOut, uint24 fee, address recipient, uint256 deadline, uint256 amountIn, uint256 amountOutMinimum, uint160 limit) params)',
  ]);
  const params = {
    tokenIn: 'USDC',
    tokenOut: 'DAI',
    fee: 100,
    recipient: 'executor',
    deadline: '99999999999',
    amountIn: { token: 'USDC', amount: 'all' },
    amountOutMinimum: 0,
    limit: 0,
  };
  const spender = newAddress();

  const [transfer] = await deliver(
    actionRow([
      { do: 'approve', spender, amount: '5' },
      { do: 'call', target: 'uniswap', abi, args: { params }, forward: 'DAI' },
    ]),
  );

  await expectAsSimulated(desk.practice, transfer!);
  const address = desk.practice.token('arbitrum', 'USDC');
  expect(
    await desk.practice
      .client('arbitrum')
      .readContract({ address, abi: erc20Abi, functionName: 'allowance', args: [RUNNER, spender] }),
  ).toBe(0n);
});

test("call lists in Swapper's and Omni's forms are paid as they would be there", async () => {
  const [token, vault, staking] = [
    desk.practice.token('arbitrum', 'USDC'),
    market(desk.practice, 'usdc-vault'),
    market(desk.practice, 'staking'),
  ];
  const abi = parseAbi([
    'function approve(address, uint256)',
    'function deposit(uint256, address)',
    'function stake(uint256)',
    'function executeAndTransfer(address, address, address, bytes)',
  ]);
  const data = (functionName: any, ...args: any) => encodeFunctionData({ abi, functionName, args });
  const all = (index: bigint) =>
    encodeAbiParameters(parseAbiParameters('address, uint256'), [token, index]);
  const [first, second] = [newAddress(), newAddress()];

  const swapper = [
    {
      callType: 3,
      target: zeroAddress,
      value: '0',
      callData: '0x',
      payload: encodeAbiParameters([{ type: 'address' }], [token]),
    },
    {
      callType: 1,
      target: token,
      value: '0',
      callData: data('approve', vault, 7n),
      payload: all(1n),
    },
    {
      callType: 1,
      target: vault,
      value: '0',
      callData: data('deposit', 0n, first),
      payload: all(0n),
    },
  ];
  const omni = {
    calls: [
      {
        target: vault,
        selector: data('deposit', 0n, first).slice(0, 10),
        params: `0x${data('deposit', usdc('600'), RUNNER).slice(10)}`,
        value: '0x0',
      },
      {
        target: zeroAddress,
        data: data('executeAndTransfer', staking, second, staking, data('stake', usdc('500'))),
      },
    ],
    expenses: [
      { spender: vault, token, amount: `0x${usdc('600').toString(16)}` },
      { spender: staking, token: vault, amount: `${usdc('500')}` },
    ],
  };
  await deliver(actionRow(swapper, { recipient: first }), actionRow(omni));

  expect(await held(vault, first)).toBeGreaterThan(usdc('990'));
  expect(await held(staking, second)).toBe(usdc('500'));
});

test('a receipt that would stay in the runner blocks the plan', async () => {
  const { forward: _, ...unforwarded } = STAKE;

  const planned = await planJson(desk, actionRow([DEPOSIT, unforwarded]));
  expect(planned.errors).toMatchObject([
    {
      message: expect.stringMatching(
        `${market(desk.practice, 'staking')} would credit the executor`,
      ),
    },
  ]);
  expect(codesOf(planned.warnings)).toContain('nothing_back');
});

test('a node without eth_simulateV1 plans the actions that we know, and no call', async () => {
  await desk.proxyNode(
    'arbitrum',
    onMethod('eth_simulateV1', (request) => rpcError(request, 'no such method', -32601)),
  );

  expect(await firstError(actionRow(SWAP_AND_LEND))).toBeUndefined();
  expect(await firstError(actionRow([DEPOSIT, STAKE]))).toMatchObject({
    action: 1,
    message: expect.stringContaining('eth_simulateV1'),
  });
});

test('a long batch is quoted with its own effect on the price, and refused if that is more than a row allows', async () => {
  const batchAt = (slippageBps: number) =>
    planJson(
      desk,
      ...Array.from({ length: 10 }, () =>
        actionRow([{ ...SWAP_AND_LEND[0], slippageBps }, SWAP_AND_LEND[1]], { amount: '90000' }),
      ),
    );
  expect((await batchAt(2)).errors[0]!.message).toContain("The batch's own swaps");

  const planned = await batchAt(6);
  const yields = planned.transfers.map(
    ({ simulation }) => simulation.actions![0]!.gained[0]!.amount,
  );
  expect(yields.slice(1).every((each, index) => each < yields[index]!)).toBe(true);
  await desk.until(await desk.approve(planned), 'delivered');
});

test('a minimum allows only for the slippage of what its own step is given', async () => {
  const swap = { do: 'swap', token: 'USDC', into: 'DAI' };
  const { transfers } = await planJson(
    desk,
    actionRow([
      { ...swap, amount: '1', slippageBps: 3000 },
      { ...swap, amount: 'all', slippageBps: 5 },
      SWAP_AND_LEND[1],
    ]),
  );

  const allowedBps = transfers[0]!.simulation.actions!.map(
    ({ gained, least }) => 1e4 - (1e4 * Number(least!.amount)) / Number(gained[0]!.amount),
  );
  expect(allowedBps).toEqual([3000, 5, 9].map((bps) => expect.closeTo(bps, 0)));
});

test('whoever a raw call pays is shown and checked, and is known afterwards', async () => {
  const payee = newAddress();
  const data = encodeFunctionData({ abi: erc20Abi, functionName: 'transfer', args: [payee, 5n] });
  const planned = await planJson(
    desk,
    actionRow([{ do: 'call', target: 'USDC', data }], { recipient: desk.account }),
  );

  expect(planned.transfers[0]!.actions!.titles).toEqual([`Call transfer(${payee}) on USDC`]);
  expect(planned.warnings).toMatchObject([{ message: `${payee} has not been paid before.` }]);

  await desk.until(await desk.approve(planned), 'delivered');
  expect((await desk.plan([row({ recipient: payee })])).warnings).toEqual([]);
});

test('a receipt from a contract that no action names is found by its logs', async () => {
  const supply = {
    do: 'call',
    target: 'aave',
    signature: 'supply(address, uint256, address, uint16)',
    args: ['USDC', 'all', 'executor', 0],
  };

  expect(await firstError(actionRow([supply]))).toMatchObject({
    message: expect.stringContaining('stranded'),
  });
  expect(
    await firstError(actionRow([{ ...supply, args: ['USDC', 'all', 'recipient', 0] }])),
  ).toBeUndefined();
});

test('an action that cannot work is named, with its cause', async () => {
  const cases: [object[], RegExp][] = [
    [
      [DEPOSIT, { do: 'lend', token: 'USDC', amount: '1' }],
      /action 2 \(Lend 1.00 USDC on aave\) fails, since the balance is too low/,
    ],
    [[DEPOSIT, { do: 'lend', amount: 'all' }], /Action 2: aave does not take vUSDC/],
    [[SWAP_AND_LEND[0]!, DEPOSIT], /Action 2: No USDC is held/],
    [[{ ...DEPOSIT, amount: '1.0000001' }], /Action 1: .*more decimals/],
    [
      [{ do: 'swap', token: 'USDC', into: 'usdc-vault', amount: 'all' }],
      /no pool of USDC and vUSDC/,
    ],
    [[{ do: 'swap', into: 'ETH', amount: 'all' }], /no pool/],
    [[{ do: 'call', target: newAddress(), signature: 'go()' }], /no contract there/],
    [[{ do: 'transfer', amount: 'all', to: RUNNER }], /would be lost/],
    [[{ ...SWAP_AND_LEND[0], fee: 3000 }], /buys only .* above the cap/],
  ];
  for (const [actions, cause] of cases) {
    const amount = 'fee' in actions[0]! ? '200000' : '1000';
    expect(await firstError(actionRow(actions, { amount }))).toMatchObject({
      column: 'actions',
      message: expect.stringMatching(cause),
    });
  }
});

test('a file names a recipe, and stays the same file when that is edited', async () => {
  const save = (actions: object[], replace = false) =>
    desk.api.recipes.save({ name: 'Park', actions: JSON.stringify(actions), replace });
  await save([DEPOSIT]);
  const file = [row({ recipe: 'park', reference: 'A' })];
  const [paid] = await desk.pay(file);
  expect(await held(market(desk.practice, 'usdc-vault'), file[0]!.recipient)).toBeGreaterThan(
    usdc('99'),
  );

  await expect(save(SWAP_AND_LEND)).rejects.toThrow(/already a recipe/);
  const unsigned = [row({ recipe: 'park' })];
  await desk.plan(unsigned);
  await save(SWAP_AND_LEND, true);

  expect((await desk.plan(unsigned)).errors[0]!.message).toContain('The recipe has changed');
  expect((await desk.plan(file)).transfers).toMatchObject([
    { id: paid!.id, actions: { recipe: 'Park', list: [DEPOSIT] } },
  ]);
  expect((await desk.plan([...file, row()])).errors).toMatchObject([
    { code: 'reference_in_use', message: expect.stringContaining('other actions') },
  ]);
  expect((await desk.plan([row({ recipe: 'park', chain: 'base' })])).errors).toMatchObject([
    { column: 'recipe' },
  ]);
});

test('where the runner is not our code nothing is planned, until it is deployed at the same address', async () => {
  const client = desk.practice.client('arbitrum');
  const place = async (bytecode: `0x${string}`) => {
    for (const address of OWN_CONTRACTS.map((name) => addressOfOwn(name))) {
      await client.setCode({ address, bytecode });
      await client.setNonce({ address, nonce: 0 });
    }
    await client.mine({ blocks: 1 });
  };
  await place('0x00');
  expect(await firstError(actionRow([DEPOSIT]))).toMatchObject({
    message: expect.stringContaining('waybill contracts deploy'),
  });

  await place('0x');
  desk.configure(({ chains }) => delete chains.arbitrum.batchPublisher);
  expect((await desk.command('contracts', 'status')).status).toBe(1);
  const { status, stderr } = await desk.command('contracts', 'deploy', '--yes');

  expect(status, stderr).toBe(0);
  expect([await desk.nonce('arbitrum'), await desk.nonce('base')]).toEqual([3, 0]);
  expect((await desk.api.settings.health())[2]).toMatchObject({ publisher: true });
  await expectAsSimulated(desk.practice, (await deliver(actionRow([DEPOSIT])))[0]!);
});

describe('positions', () => {
  const mine = () => ({ recipient: desk.account });
  const positions = async () => (await desk.api.positions.list()).positions;

  test('principal is what our own transfers put in, and a withdrawal takes its share of it', async () => {
    const half = [
      { to: newAddress(), percent: '50' },
      { to: 'recipient', percent: '50' },
    ];
    await deliver(
      actionRow([{ do: 'lend', amount: 'all' }], mine()),
      actionRow([DEPOSIT, { do: 'transfer', amount: 'all', split: half }], mine()),
      actionRow([DEPOSIT]),
    );
    await desk.practice.controls.advance(36.5 * 86_400);

    const [lent, deposited] = await positions();
    expect(lent).toMatchObject({
      market: 'aave',
      token: 'USDC',
      principal: usdc('1000'),
      rateBps: expect.closeTo(436, -1),
    });
    expect(Number(lent!.earnings) / 1e6).toBeCloseTo(4.36, 1);
    expect(Number(deposited!.principal) / 1e6).toBeCloseTo(500, 4);
    expect(deposited).toMatchObject({ market: 'usdc-vault', rateBps: expect.closeTo(500, -1) });

    const request = { market: 'usdc-vault', amount: '251.25' };
    const { nonce } = await desk.api.positions.previewWithdrawal(request);
    const twice = await Promise.allSettled(
      [desk.api, desk.twin()].map((api) => api.positions.withdraw({ ...request, nonce })),
    );
    expect(twice.map(({ status }) => status).sort()).toEqual(['fulfilled', 'rejected']);

    await desk.api.sync({});
    expect(await desk.spent('arbitrum')).toBe(-usdc('251.25'));
    expect(Number((await positions())[1]!.principal) / 1e6).toBeCloseTo(250, 1);
    await expect(
      desk.api.positions.previewWithdrawal({ ...request, amount: '300' }),
    ).rejects.toThrow(/worth only/);
  });

  test('all of a position comes out, and the proceeds go on as a new transfer', async () => {
    await deliver(actionRow([{ do: 'lend', amount: 'all' }], mine()));
    await desk.practice.controls.advance(86_400);
    const onward = row({ chain: 'base' });

    const { json } = await desk.command(
      'withdraw',
      'aave',
      'all',
      '--to',
      onward.recipient,
      '--to-chain',
      'base',
      '--yes',
      '--json',
    );
    await desk.command('publish', json.batch, '--yes', '--wait');

    expect(await positions()).toEqual([]);
    expect(await desk.received([onward])).toEqual([BigInt(json.withdrawal.received.amount)]);
    expect(BigInt(json.withdrawal.received.amount)).toBeGreaterThan(usdc('1000.1'));
  });

  test('a chain that gives no answer leaves its positions unknown', async () => {
    await desk.proxyNode('arbitrum', () => SILENCE);
    expect(await desk.api.positions.list()).toEqual({
      positions: [],
      troubles: [expect.stringContaining('no answer')],
    });
  });
});
