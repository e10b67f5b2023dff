// On every family, an account's balances plus its later movements give its later balances, to the unit.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { address, createNoopSigner } from '@solana/kit';
import { getTransferSolInstruction } from '@solana-program/system';
import { Address, beginCell, loadMessage, storeMessage, toNano } from '@ton/core';
import { encodeFunctionData, erc20Abi, parseAbi, parseEther } from 'viem';
import { privateKeyToAccount } from 'viem/accounts';
import { describe, expect, onTestFinished, test } from 'vitest';
import type {
  AccountMovement,
  BalancesAt,
  Position,
} from '../../src/main/chains/account-history.ts';
import { pagesOf } from '../../src/main/chains/history-pages.ts';
import { changesIn } from '../../src/main/chains/solana/changes.ts';
import { associatedAccount, TOKEN_PROGRAM } from '../../src/main/chains/solana/programs.ts';
import { transactionSchema } from '../../src/main/chains/solana/receipts.ts';
import { createChains } from '../../src/main/chains/views.ts';
import { decode } from '../../src/main/journal/model/json.ts';
import type { Outcome } from '../../src/main/journal/model/records.ts';
import { transferChecked } from '../../src/main/practice/solana/tokens.ts';
import { startTonChain } from '../../src/main/practice/ton/chain.ts';
import { layOut } from '../../src/main/practice/ton/contracts.ts';
import { createFaucet, installGenesis } from '../../src/main/practice/ton/issuer.ts';
import { internalMessage } from '../../src/main/practice/ton/messages.ts';
import { createToncenter } from '../../src/main/practice/ton/toncenter.ts';
import { practiceKey, practiceTronKey } from '../../src/main/signers/practice.ts';
import { type Money, totalByToken } from '../../src/shared/amount.ts';
import { tronAddressOf } from '../../src/shared/families/tron.ts';
import { UNSERVED_RECIPIENT } from '../../src/shared/practice-network.ts';
import type { TransferView } from '../../src/shared/views.ts';
import { PAST_REWARD, usdc } from '../support/desk.ts';
import { withExpiringChains } from '../support/expiring-desk.ts';
import { row } from '../support/files.ts';
import { addressOf } from '../support/practice.ts';
import { newAddress } from '../support/practice-intents.ts';
import type { Meddler } from '../support/proxy.ts';
import { FIXTURES, recorded } from '../support/recordings.ts';
import { newTonAddress, tonDeskForEachTest, toTac } from '../support/ton-desk.ts';

const desk = withExpiringChains(tonDeskForEachTest(['eco', 'tron', 'solana']));

/** One account's history on one chain. Each call takes a new snapshot. */
function historyOf(name: string, holder: string, changes: object = {}) {
  const { config } = desk.practice;
  const entry = { ...config.chains[name]!, ...changes };
  const chains = createChains({ ...config, chains: { [name]: entry } });
  /** What the account sent outside the desk, to be given as if the journal had it. */
  const alsoSigned: string[] = [];

  async function open() {
    const { chain, adapter } = await chains.views().open({ chain: name });
    return { chain, history: await adapter.loadAccountHistory() };
  }

  async function signedIn(after: number, until: number): Promise<string[]> {
    const { db } = (await desk.home.open()).journal;
    const rows = await db.selectFrom('transactions').select('outcome').execute();
    const hashes = rows
      .flatMap(({ outcome }) => (outcome ? (decode(outcome) as Outcome) : []))
      .filter(({ block }) => block > after && block <= until)
      .map(({ hash }) => hash);
    return [...hashes, ...alsoSigned];
  }

  return {
    alsoSigned,
    latest: () => open().then(({ chain, history }) => history.latest(chain, holder)),
    before: (time: number) =>
      open().then(({ chain, history }) => history.before(chain, holder, time)),
    at: (at: Position) =>
      open().then(({ chain, history }) => history.balancesAt(chain, holder, at)),
    async pages(after: Position, until: Position) {
      const { chain, history } = await open();
      return Array.fromAsync(history.movements(chain, { holder, after, until, signedIn }));
    },
  };
}

type History = ReturnType<typeof historyOf>;

async function finalBalances(history: History): Promise<BalancesAt> {
  await desk.practice.controls.advance(10);
  return history.latest();
}

function byToken(amounts: readonly Money[]): Record<string, bigint> {
  const totals = totalByToken(amounts).filter(({ amount }) => amount !== 0n);
  return Object.fromEntries(totals.map(({ token, amount }) => [token, amount]));
}

/** Checks the pages too, and that a scan which resumes from any of them, or any movement, finds the rest. */
async function movementsSince(history: History, opening: BalancesAt) {
  const closing = await finalBalances(history);
  const pages = await history.pages(opening, closing);
  const movements = pages.flatMap((page) => page.movements);
  const blocks = movements.map(({ block }) => block);

  expect(pages.at(-1)!.reached.block).toBe(closing.block);
  expect(blocks).toEqual(blocks.toSorted((a, b) => a - b));
  expect(movements.filter(({ amount }) => amount === 0n)).toEqual([]);

  const middle = movements[Math.floor(movements.length / 2)]!;
  for (const from of [pages[0]!.reached, middle]) {
    const rest = (await history.pages(from, closing)).flatMap((page) => page.movements);
    expect(rest).toEqual(movements.filter(({ block }) => block > from.block));
  }

  const spent = [...opening.balances, ...movements].map((each) => ({
    ...each,
    amount: -each.amount,
  }));
  return { movements, pages, closing, unexplained: byToken([...closing.balances, ...spent]) };
}

function payments(movements: readonly AccountMovement[]): unknown[] {
  return movements.flatMap(({ isGas, token, amount, counterparty }) =>
    isGas ? [] : [[token, amount, counterparty]],
  );
}

function amountsAt(
  movements: readonly AccountMovement[],
  { stages }: TransferView,
  name: string,
): bigint[] {
  const { tx } = stages.find((stage) => stage.name === name)!;
  return movements
    .filter((each) => !each.isGas && [each.tx, ...(each.related ?? [])].includes(tx!))
    .map(({ amount }) => amount);
}

/** Sends 100 of a token across Eco, and takes it back. */
async function refunded(from_chain: string, from_token: string): Promise<TransferView> {
  await desk.practice.controls.setSolver('off');
  const sent = await desk.pay([row({ rail: 'eco', from_chain, from_token })], 'in_flight');
  await desk.practice.controls.advance(PAST_REWARD);
  await desk.until(sent, 'refundable');
  await desk.api.refunds.send({ ids: [sent[0]!.id] });
  return (await desk.until(sent, 'refunded'))[0]!;
}

function expectRoundTrip(movements: readonly AccountMovement[], transfer: TransferView): void {
  expect(amountsAt(movements, transfer, 'funded')).toEqual([-transfer.from.spend]);
  expect(amountsAt(movements, transfer, 'refunded')).toEqual([transfer.from.spend]);
}

test("the practice treasury's books open on its funds, and its set-up is no movement", async () => {
  const treasury: any = desk.practice.config.accounts.treasury;
  // anvil has dropped the state of the first block by then.
  for (let count = 0; count < 2; count++) await desk.practice.controls.advance(10);

  for (const [name, { booksFrom }] of Object.entries(desk.practice.config.chains)) {
    const history = historyOf(name, (treasury[name] ?? treasury).address);
    const [first, now] = [await history.before(0), await history.latest()];

    expect(first.block, name).toBe(booksFrom);
    expect(now.balances[0]!.amount, name).toBeGreaterThanOrEqual(usdc('1000000'));
    expect(
      (await history.pages(first, now)).flatMap((page) => page.movements),
      name,
    ).toEqual([]);
    expect(await history.at(first), name).toEqual(name === 'tron' ? null : now.balances);
    expect((await history.before(now.time + 1_000_000)).block, name).toBeGreaterThanOrEqual(
      now.block,
    );
  }
});

test('EVM: only a plain payment of the coin to the account is unexplained', async () => {
  const { practice, account, role } = desk;
  const history = historyOf('base', account);
  const opening = await finalBalances(history);
  const [client, token] = [practice.client('base'), practice.token('base', 'USDC')];
  const call = (functionName: 'transfer' | 'approve', to: `0x${string}`, amount: bigint) => ({
    to: token,
    data: encodeFunctionData({ abi: erc20Abi, functionName, args: [to, amount] }),
  });

  const file = [
    row({ chain: 'base', amount: '1' }),
    row({ chain: 'base', amount: '2' }),
    row({ chain: 'base', amount: '0.5', token: 'ETH' }),
  ];
  await desk.pay(file);
  const back = await refunded('base', 'USDC');
  desk.skipAudit('The account also moves money outside the desk.');

  await practice.mint('base', 'USDC', addressOf('customer'), usdc('4321'));
  const income = await practice.sendAs('base', 'customer', call('transfer', account, usdc('4321')));
  await practice.sendAs('base', 'customer', { to: account, value: 7n });
  // The journal has none of these three, and only their logs lead to their gas.
  await practice.sendAs('base', role, call('approve', newAddress(), 1n));
  await practice.sendAs('base', role, call('transfer', account, 5n));
  await practice.sendAs('base', role, call('transfer', newAddress(), 0n));
  const failed = await client.sendTransaction({
    ...call('transfer', newAddress(), 1n),
    account: privateKeyToAccount(practiceKey(role)),
    value: 9n,
    gas: 100_000n,
  });
  history.alsoSigned.push(failed, income.transactionHash);
  expect((await client.waitForTransactionReceipt({ hash: failed })).status).toBe('reverted');

  const { movements, unexplained, closing } = await movementsSince(history, opening);
  expect(unexplained).toEqual({ ETH: 7n });
  expect(payments(movements)).toHaveLength(6);
  expect(payments(movements)).toEqual(
    expect.arrayContaining([
      ['USDC', -usdc('1'), file[0]!.recipient],
      ['USDC', -usdc('2'), file[1]!.recipient],
      ['ETH', -parseEther('0.5'), file[2]!.recipient],
      ['USDC', usdc('4321'), addressOf('customer')],
    ]),
  );
  expectRoundTrip(movements, back);
  expect(await history.at(opening)).toBeNull();

  // A free provider serves ten blocks a query.
  const narrow = await desk.proxyFor(practice.config.chains.base!.rpc[0]!, (request, forward) => {
    const { fromBlock, toBlock } =
      request.method === 'eth_getLogs' ? request.params[0] : ({} as any);
    return toBlock - fromBlock >= 10 ? refusal(request, 'block range is too wide') : forward();
  });
  const limited = historyOf('base', account, { rpc: [narrow.url] });
  limited.alsoSigned.push(failed);
  const from = { ...opening, block: closing.block - 250 };
  const pages = await limited.pages(from, closing);
  expect(pages.length).toBeGreaterThan(1);
  expect(pages.flatMap((page) => page.movements)).toEqual(movements);

  narrow.meddle = (request, forward) =>
    request.method === 'eth_getBalance' ? refusal(request, 'missing trie node') : forward();
  await expect(limited.latest()).rejects.toThrow(/keeps no state for its final block/);
});

test('EVM: WETH, which logs no transfer when it wraps, balances with the coin', async () => {
  const { practice, account, role } = desk;
  const to = (practice.config.chains.arbitrum as any).markets.weth.address;
  const history = historyOf('arbitrum', account, {
    tokens: { WETH: { address: to, decimals: 18 } },
  });
  const opening = await finalBalances(history);

  const data = encodeFunctionData({ abi: parseAbi(['function withdraw(uint256)']), args: [2n] });
  await practice.sendAs('arbitrum', role, { to, value: 5n });
  await practice.sendAs('arbitrum', role, { to, data });

  const { movements, unexplained } = await movementsSince(history, opening);
  expect(unexplained).toEqual({});
  expect(payments(movements)).toEqual([
    ['WETH', 5n, to],
    ['ETH', -5n, to],
    ['WETH', -2n, to],
    ['ETH', 2n, to],
  ]);
});

function refusal({ id }: { id: unknown }, message: string): object {
  return { jsonrpc: '2.0', id, error: { code: -32_000, message } };
}

test('Tron: only a payment of TRX to the account is unexplained', async () => {
  const { tron, role } = desk;
  const history = historyOf('tron', tron.account);
  const opening = await finalBalances(history);

  const file = [
    tron.row({ amount: '1' }),
    tron.row({ amount: '2' }),
    tron.row({ amount: '3', token: 'TRX' }),
  ];
  await desk.pay(file);
  const back = await refunded('tron', 'USDT');
  desk.skipAudit('The account also moves money outside the desk.');

  await tron.stock('customer', 5_000, 1_000);
  await tron.payAs('customer', tron.account, usdc('4321'));
  await tron.web.trx.sendTransaction(tron.account, 7, {
    privateKey: practiceTronKey('customer').slice(2),
  });
  await tron.payAs(role, tron.account, 5n);
  const failed = await tron.payAs(role, tron.newAddress(), 1n, { feeLimit: 1_000_000 });
  history.alsoSigned.push(failed, 'ab'.repeat(32));

  const { movements, unexplained, pages } = await movementsSince(history, opening);
  expect(unexplained).toEqual({ TRX: 7n });
  expect(pages.length).toBeGreaterThan(1);
  expect(payments(movements)).toHaveLength(6);
  expect(payments(movements)).toEqual(
    expect.arrayContaining([
      ['USDT', -usdc('1'), file[0]!.recipient],
      ['USDT', -usdc('2'), file[1]!.recipient],
      ['TRX', -usdc('3'), file[2]!.recipient],
      ['USDT', usdc('4321'), tron.addressOf('customer')],
    ]),
  );
  expect(movements.filter(({ tx }) => tx === failed)).toMatchObject([{ isGas: true }]);
  expectRoundTrip(movements, back);
  await expectSplitByTime(history, movements);
});

/** The refund comes a week after the funding, so a time between the two parts the movements there. */
async function expectSplitByTime(
  history: History,
  movements: AccountMovement[],
): Promise<Position> {
  const time = movements[0]!.time + PAST_REWARD / 2;
  const position = await history.before(time);

  expect(position.time).toBeLessThan(time);
  expect(movements.filter(({ block }) => block <= position.block)).toEqual(
    movements.filter((each) => each.time < time),
  );
  return position;
}

test('Solana: all is explained, and old balances come from the next transactions', async () => {
  const { solana, role } = desk;
  const holder = address(solana.account);
  const history = historyOf('solana', holder);
  await solana.stock('customer', 5_000, 1);
  const opening = await finalBalances(history);

  const file = [
    solana.row({ amount: '1' }),
    solana.row({ amount: '2' }),
    solana.row({ amount: '0.5', token: 'SOL' }),
  ];
  await desk.pay(file);
  const back = await refunded('solana', 'USDC');
  desk.skipAudit('The account also moves money outside the desk.');

  const customer = solana.addressOf('customer');
  await solana.payAs('customer', holder, usdc('4321'));
  await solana.sendAs('customer', [
    getTransferSolInstruction({
      source: createNoopSigner(customer),
      destination: holder,
      amount: 7n,
    }),
  ]);
  const overdraft = await solana.signAs(role, [
    transferChecked({
      source: solana.tokenAccountOf(holder),
      destination: solana.tokenAccountOf(customer),
      authority: holder,
      mint: solana.usdc,
      amount: usdc('999999999'),
      decimals: 6,
    }),
  ]);
  await solana.rpc
    .sendTransaction(overdraft.bytes, { encoding: 'base64', skipPreflight: true })
    .send();

  const { movements, unexplained } = await movementsSince(history, opening);
  expect(unexplained).toEqual({});
  expect(payments(movements)).toHaveLength(7);
  expect(payments(movements)).toEqual(
    expect.arrayContaining([
      ['USDC', -usdc('1'), file[0]!.recipient],
      ['USDC', -usdc('2'), file[1]!.recipient],
      ['SOL', -500_000_000n, file[2]!.recipient],
      ['USDC', usdc('4321'), customer],
      ['SOL', 7n, customer],
    ]),
  );
  expect(movements.filter(({ tx }) => tx === overdraft.signature)).toMatchObject([
    { isGas: true, amount: -5_000n },
  ]);
  expectRoundTrip(movements, back);

  const middle = await expectSplitByTime(history, movements);
  const earlier = movements.filter(({ block }) => block <= middle.block);
  expect(await history.at(opening)).toEqual(opening.balances);
  expect(byToken((await history.at(middle))!)).toEqual(byToken([...opening.balances, ...earlier]));

  const pruned = await solana.proxy((request, forward) =>
    request.method === 'getFirstAvailableBlock'
      ? { id: request.id, result: middle.block }
      : forward(),
  );
  const short = historyOf('solana', holder, { rpc: [pruned.url] });
  expect(await short.at(opening)).toBeNull();
  await expect(short.pages(opening, middle)).rejects.toThrow(/keeps no history before/);
});

test.for(['v5r1', 'highload-v3'] as const)(
  'TON, from a %s wallet: all is explained, and each stage finds its movement',
  async (kind) => {
    if (kind !== 'v5r1') await desk.switchWallet(kind);
    const history = historyOf('ton', desk.wallet());
    const opening = await history.latest();
    const direct = (changes: Record<string, string>) =>
      toTac({ chain: 'ton', recipient: newTonAddress(), ...changes });

    const file = [
      direct({ amount: '1' }),
      direct({ amount: '2' }),
      direct({ amount: '0.5', token: 'TON' }),
    ];
    const [first, , coin] = await desk.pay(file);
    const [back] = await desk.pay([toTac({ recipient: UNSERVED_RECIPIENT })], 'refunded');
    const [arrived] = await desk.pay([
      direct({
        from_chain: 'ton',
        chain: 'tac',
        token: 'TON',
        amount: '1',
        recipient: desk.account,
      }),
    ]);
    const [returned] = await desk.pay([
      direct({ from_chain: 'tac', token: 'TON', amount: '1', recipient: desk.wallet() }),
    ]);
    await desk.ton.give(desk.wallet(), { ton: 7n, usdt: usdc('4321') });
    desk.skipAudit('The account also gets money from outside the desk.');

    const { movements, unexplained } = await movementsSince(history, opening);
    expect(unexplained).toEqual({});
    expect(payments(movements)).toEqual(
      expect.arrayContaining([
        ['USDT', -usdc('1'), file[0]!.recipient],
        ['USDT', -usdc('2'), file[1]!.recipient],
        ['TON', -toNano('0.5'), file[2]!.recipient],
        ['TON', 7n, expect.any(String)],
        ['USDT', usdc('4321'), expect.toBeOneOf([null, expect.any(String)])],
      ]),
    );
    expect(payments(movements)).toHaveLength(9);
    expect(movements.some(({ isGas, amount }) => isGas && amount > 0n)).toBe(true);

    expect(amountsAt(movements, first!, 'funded')).toEqual([-usdc('1')]);
    expect(amountsAt(movements, coin!, 'funded')).toContain(-toNano('0.5'));
    expect(amountsAt(movements, arrived!, 'funded')[0]).toBeLessThan(-toNano('1'));
    expect(amountsAt(movements, returned!, 'fulfilled')[0]).toBeGreaterThanOrEqual(toNano('1'));
    expectRoundTrip(movements, back!);
    expect(await history.at(opening)).toBeNull();
  },
);

// No wallet of the practice jetton refuses a transfer, so the bounce is put on a chain of the test's own.
test('TON: jettons that bounce come back from their recipient, and an overdraft moves none', async () => {
  const layout = layOut(createRequire(import.meta.url)('#out/artifacts/TonCode.json'));
  const ton = await startTonChain(join(desk.folder, 'ton.jsonl'), () =>
    Math.ceil(Date.now() / 1_000),
  );
  onTestFinished(ton.stop);
  await installGenesis(ton, layout);
  const answer = createToncenter(ton, createFaucet(ton, layout));
  const { url } = await desk.proxyTon(async (request) =>
    JSON.parse(`${(await answer(JSON.stringify(request))).body}`),
  );

  const { booksFrom } = desk.practice.config.chains.ton!;
  expect(booksFrom).toBe(ton.ledger.head.lt);

  const [holder, payee] = [desk.practice.config.accounts.treasury!.ton!.address, newTonAddress()];
  const history = historyOf('ton', holder, { rpc: [url] });
  const opening = await history.latest();

  const walletOf = async (owner: string) => {
    const cell = beginCell().storeAddress(Address.parse(owner)).endCell();
    return (
      await ton.read(layout.usdt.address, 'get_wallet_address', { type: 'slice', cell })
    ).readAddress();
  };
  const [from, to] = [Address.parse(holder), await walletOf(holder)];
  const transfer = (amount: bigint) => {
    const start = beginCell().storeUint(0x0f8a7ea5, 32).storeUint(77, 64).storeCoins(amount);
    const ends = start.storeAddress(Address.parse(payee)).storeAddress(from);
    const body = ends.storeMaybeRef(null).storeCoins(0).storeMaybeRef(null).endCell();
    return internalMessage({ from, to, value: toNano('0.1'), body });
  };
  const body = beginCell()
    .storeInt(-1, 32)
    .storeUint(0x178d4519, 32)
    .storeUint(77, 64)
    .storeCoins(5)
    .endCell();
  const bounce = loadMessage(
    internalMessage({ from: await walletOf(payee), to, value: toNano('0.05'), body }).beginParse(),
  );
  Object.assign(bounce.info, { bounce: false, bounced: true });

  const back = beginCell().store(storeMessage(bounce)).endCell();
  ton.inject({ test: [transfer(5n), transfer(2n ** 100n), back] });
  await ton.finished('test');

  const { movements, unexplained } = await movementsSince(history, opening);
  expect(unexplained).toEqual({});
  expect(payments(movements)).toEqual([
    ['USDT', -5n, payee],
    ['USDT', 5n, payee],
  ]);
  expect(movements[1]!.related).toContain(movements[0]!.tx);
});

describe.skipIf(!FIXTURES)('recorded replies', () => {
  const USDC = { address: 'EPjFWdd5AufqSSqeM2qN1xzybapC8G4wEGGkZwyTDt1v', program: TOKEN_PROGRAM };
  const [payer, payee] = [
    '37BenMAXFJMo3GaXKb2XLsNQXmd6VbbdShZWnwDj9D6k',
    '3UJQqKq8Xyx4aVRmHgEwpQZiW7toYRQCTy6Bgp1RdKnK',
  ];
  const [sponsored, its] = [
    '5QtyKPHtWUf45bNb5buQ6UxpL2ekSJxBCK9g8xMCsc9U',
    'B1nzrk99FEDAYB2M82yepdvEv1YBRJKcx5Y5R6MSDW1Q',
  ];

  test("Solana's rent is gas, and a holder pays no fee that another paid", () => {
    const changes = (file: string, holder: string) =>
      changesIn(transactionSchema.parse(recorded(`solana/${file}.json`).result), holder, [
        { token: 'USDC', decimals: 6, account: associatedAccount(holder, USDC) },
      ]);

    expect(changes('usdc_transfer', payer)).toMatchObject([
      { token: 'USDC', amount: -100_000n, counterparty: payee },
      { token: 'SOL', amount: -5_500n - 2_039_280n, isGas: true },
    ]);
    expect(changes('usdc_transfer', payee)).toMatchObject([
      { amount: 100_000n, counterparty: payer },
    ]);
    expect(changes('usdc_transfer_fee_payer', sponsored)).toMatchObject([
      { amount: -24_737_625n, counterparty: its },
    ]);
  });

  test("a payment of TRX has its amount, and a fee that includes the recipient's activation", async () => {
    const [sent, info] = ['', '_receipt'].map((end) =>
      recorded(`tron/transaction_coin_transfer${end}.json`),
    );
    const { owner_address, to_address } = sent.raw_data.contract[0].parameter.value;
    const replay: Meddler = (_request, forward, path) =>
      path.endsWith('transactionbyid')
        ? sent
        : path.endsWith('infobyid')
          ? info
          : path.endsWith('jsonrpc') && _request.method === 'eth_blockNumber'
            ? { id: 0, result: '0xfffffff' }
            : forward();
    const { url } = await desk.tron.proxy(replay);

    const history = historyOf('tron', tronAddressOf(owner_address), { rpc: [url] });
    history.alsoSigned.push(sent.txID);
    const [page] = await history.pages(
      { block: 75_772_269, time: 0 },
      { block: 75_772_270, time: 0 },
    );
    expect(page!.movements).toMatchObject([
      { amount: -25_000_000n, counterparty: tronAddressOf(to_address), time: 1_757_976_723 },
      { amount: -1_100_000n, isGas: true },
    ]);
  });
});

test('a long page is cut between blocks, and never within one', () => {
  const items = Array.from({ length: 450 }, (_, index) => ({ block: 1 + Math.floor(index / 150) }));
  expect(pagesOf(items, 0, 9).map((page) => [page.after, page.until, page.items.length])).toEqual([
    [0, 2, 300],
    [2, 9, 150],
  ]);
});
