import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { type Address, encodeFunctionData, erc20Abi, getAddress, parseEther } from 'viem';
import { expect, test } from 'vitest';
import { readFeedAt } from '../../src/main/chains/evm/price-history.ts';
import { nextMonth, periodOf, type Statement } from '../../src/shared/statement.ts';
import { deploy, testArtifact } from '../support/contracts.ts';
import { deskForEachTest, STOCK, usdc } from '../support/desk.ts';
import { row } from '../support/files.ts';
import { daysLater } from '../support/later.ts';
import { addressOf } from '../support/practice.ts';
import { newAddress } from '../support/practice-intents.ts';
import { onMethod, rpcError } from '../support/proxy.ts';
import {
  codeEveryAccount,
  HAS_HLEDGER,
  hledgerBalances,
  statementFaults,
} from '../support/statements.ts';

const desk = deskForEachTest();

async function statements(query = {}): Promise<Statement[]> {
  await desk.practice.controls.advance(0);
  const result = await desk.api.books.statement({ chain: 'base', ...query });
  expect(result.troubles).toEqual([]);
  return result.statements;
}

const linesOf = async (token = 'USDC') => (await statements({ token }))[0]!.lines;

const heldOnChain = ({ token }: Statement) =>
  token === 'ETH'
    ? desk.practice.client('base').getBalance({ address: desk.account })
    : desk.practice.balance('base', token, desk.account);

async function receive(amount: string, from: Address = addressOf('customer')): Promise<void> {
  desk.skipAudit('money comes in for no transfer');
  const client = desk.practice.client('base');
  await desk.practice.mint('base', 'USDC', from, usdc(amount));
  await client.setBalance({ address: from, value: parseEther('1') });
  await client.impersonateAccount({ address: from });
  const data = encodeFunctionData({
    abi: erc20Abi,
    functionName: 'transfer',
    args: [desk.account, usdc(amount)],
  });
  const to = desk.practice.token('base', 'USDC');
  const hash = await client.request({
    method: 'eth_sendTransaction',
    params: [{ from, to, data }],
  } as any);
  await client.waitForTransactionReceipt({ hash: hash as any });
}

async function exported(format: 'quickbooks' | 'xero', options = {}): Promise<string[][]> {
  if (format === 'xero') await codeEveryAccount(desk.api);
  const { files } = await desk.api.books.exportEntries({ format, ...options });
  return parse(files[0]!).slice(1);
}

test('a batch, a fee, gas and a receipt are each a line, recorded once by two processes', async () => {
  const paid = await desk.pay([
    row({ chain: 'base', amount: '10', reference: 'A', category: 'Design' }),
    row({ chain: 'arbitrum', amount: '20', reference: 'B' }),
    row({ chain: 'arbitrum', amount: '30', reference: 'C' }),
  ]);
  await receive('4321');
  await desk.practice.controls.advance(0);
  await Promise.all([desk.api.books.update(), desk.twin().books.update()]);

  const all = await statements();
  expect(await statementFaults(all, heldOnChain)).toEqual([]);
  const [dollars, coin] = ['USDC', 'ETH'].map((token) => all.find((each) => each.token === token)!);
  expect(dollars).toMatchObject({ opening: usdc(STOCK), isOpeningDerived: false });
  expect(
    dollars!.lines.map(({ kind, reference, amount }) => [kind, reference, amount]).sort(),
  ).toEqual([
    ['fee', 'B', -paid[1]!.from.fee],
    ['fee', 'C', -paid[2]!.from.fee],
    ['receipt', null, usdc('4321')],
    ['transfer', 'A', -usdc('10')],
    ['transfer', 'B', -usdc('20')],
    ['transfer', 'C', -usdc('30')],
  ]);
  expect(new Set(coin!.lines.map(({ kind }) => kind))).toEqual(new Set(['gas']));

  const { status, json } = await desk.command('reconcile', '--json');
  expect([status, json.differences, json.unclassified]).toMatchObject([
    0,
    [],
    [{ amount: `${usdc('4321')}` }],
  ]);
  expect((await desk.api.audit.verify({})).faults).toEqual([]);
});

test('a log that a node leaves out once is read again, and one that it always does is a difference', async () => {
  let drops = 1;
  await desk.proxyNode(
    'base',
    onMethod('eth_getLogs', async (_, forward) => {
      const reply = await forward();
      return reply.result?.length > 0 && drops-- > 0 ? { ...reply, result: [] } : reply;
    }),
  );
  await receive('5');
  expect(await statementFaults(await statements(), heldOnChain)).toEqual([]);

  drops = Number.POSITIVE_INFINITY;
  await receive('7');
  expect(await statementFaults(await statements(), heldOnChain)).toEqual([
    `${desk.role} USDC on base is off by ${usdc('7')}`,
  ]);
  expect((await desk.command('statement')).status).toBe(1);
});

test('ether that no log shows is an unexplained difference, until a person classifies it', async () => {
  await statements();
  await desk.practice.sendAs('base', 'issuer', { to: desk.account, value: parseEther('0.5') });

  const [line, ...rest] = await linesOf('ETH');
  expect([line, rest]).toMatchObject([{ kind: 'unexplained', amount: parseEther('0.5') }, []]);
  expect((await desk.api.books.reconcile({})).differences).toMatchObject([
    { message: `${desk.role} gained 0.50 ETH, and no movement explains it.` },
  ]);

  expect((await desk.command('classify', line!.id, '--category', 'Gas top-up')).status).toBe(0);
  expect((await desk.api.books.reconcile({})).differences).toEqual([]);
  expect(await linesOf('ETH')).toMatchObject([{ kind: 'unexplained', category: 'Gas top-up' }]);
});

test('dust from a look-alike is set aside, and a rule classifies what waits and what comes later', async () => {
  const known = newAddress();
  await desk.pay([row({ recipient: known, chain: 'base' })]);
  const alike = getAddress(
    `${known.slice(0, 12)}${'0'.repeat(20)}${known.slice(-10)}`.toLowerCase(),
  );
  await receive('0.01', alike);
  await receive('100');
  await receive('200');

  const first = (await linesOf()).find(({ kind }) => kind === 'receipt')!;
  await desk.api.books.classify({ ids: [first.id], category: 'Sales', always: true });
  await receive('300');

  expect((await linesOf()).slice(1).map(({ kind, category }) => [kind, category])).toEqual([
    ['dust', null],
    ...Array(3).fill(['receipt', 'Sales']),
  ]);
  const { warnings } = await desk.plan([row({ recipient: alike, chain: 'base' })]);
  expect(warnings.map(({ message }) => message).join()).toContain('begins and ends like');
});

test('a movement that is recorded before its transfer is recovered is matched afterwards', async () => {
  await desk.pay([row({ chain: 'base' })]);
  await desk.practice.controls.advance(0);
  const { api } = desk.newHome();
  const kinds = async () =>
    (await api.books.statement({ chain: 'base', token: 'USDC' })).statements[0]!.lines.map(
      ({ kind }) => kind,
    );

  expect(await kinds()).toEqual(['payment']);
  await api.history.recover({});
  expect(await kinds()).toEqual(['transfer']);
});

test("a recovered transfer takes over a rule's line, and leaves a person's", async () => {
  const recipient = newAddress();
  await desk.pay([row({ recipient, chain: 'base', amount: '1', reference: 'A' })]);
  await desk.pay([row({ recipient, chain: 'base', amount: '2', reference: 'B' })]);
  await desk.practice.controls.advance(0);
  const { api } = desk.newHome();
  const lines = async () =>
    (await api.books.statement({ chain: 'base', token: 'USDC' })).statements[0]!.lines;

  const [first] = await lines();
  await api.books.classify({ ids: [first!.id], category: 'Rent', always: true });
  await api.books.classify({ ids: [first!.id], category: 'Loan' });
  await api.books.configure({ rules: [] });
  await api.history.recover({});

  expect(await lines()).toMatchObject([
    { kind: 'payment', amount: -usdc('1'), category: 'Loan', transfer: null },
    { kind: 'transfer', amount: -usdc('2'), category: 'Rent', transfer: expect.any(String) },
  ]);
});

test('a renamed token keeps its one statement, even when another takes its name', async () => {
  const before = await statements({ chain: 'arbitrum' });
  const { balance } = (await desk.api.books.month({})).months.at(-1)!;
  const here = { chain: 'arbitrum', from_chain: 'arbitrum' };
  await desk.pay([row({ ...here, amount: '10' })]);
  desk.configure(({ chains: { arbitrum } }) => {
    const { USDC, DAI, ...others } = arbitrum.tokens;
    arbitrum.tokens = { ...others, OLD: USDC, USDC: DAI };
  });
  await desk.pay([row({ ...here, token: 'OLD', amount: '5' })]);
  desk.skipAudit('it knows tokens by their names');

  const after = await statements({ chain: 'arbitrum' });
  expect(after.map(({ token }) => token)).toEqual(before.map(({ token }) => token));
  expect(after.find(({ token }) => token === 'DAI')).toMatchObject({ lines: [] });
  expect(after.find(({ token }) => token === 'USDC')).toMatchObject({
    onChain: usdc(STOCK) - usdc('15'),
    lines: ['10', '5'].map((amount) => ({ kind: 'transfer', amount: -usdc(amount) })),
  });
  expect((await desk.api.books.month({})).months.at(-1)!.balance).toBe(balance - 15);
});

test('a payment whose destination was down is matched once it can be read', async () => {
  const node = await desk.proxyNode('arbitrum');
  const plan = await desk.plan([
    row({ chain: 'ethereum', from_chain: 'base', amount: '20', reference: 'A' }),
    row({ chain: 'arbitrum', from_chain: 'base', amount: '30', reference: 'B' }),
  ]);
  node.meddle = async (request, forward) =>
    (await desk.spent()) > 0n ? rpcError(request, 'down', -32000) : forward();
  const sent = await desk.approve(plan);
  await desk.until([sent[0]!], 'delivered');
  await desk.practice.controls.advance(0);
  await desk.api.books.update();
  const { rows } = await desk.api.books.lines({ token: 'USDC' });
  expect(rows.map(({ kind }) => kind)).toEqual(['transfer', 'fee', 'payment']);

  node.meddle = (_, forward) => forward();
  await desk.until(sent, 'delivered');
  expect((await linesOf()).map(({ kind, reference }) => `${kind} ${reference}`)).toEqual([
    'transfer A',
    'fee A',
    'transfer B',
    'fee B',
  ]);
});

test('a surplus that comes back after its transfer was settled leaves nothing in transit', async () => {
  const totals = async () => {
    await desk.practice.controls.advance(0);
    const legs = await exported('xero', { again: true });
    return ['Assets:In transit', 'Income:Receipts', 'Expenses:Payments'].map((name) =>
      legs.reduce((sum, cells) => sum + (cells[3] === name ? Math.round(+cells[5]! * 100) : 0), 0),
    );
  };
  const [paid] = await desk.pay([row({ amount: '100' })]);
  await desk.until([paid!], ({ stages }) => stages.some(({ name }) => name === 'withdrawn'));
  expect(await totals()).toEqual([0, 0, 10_000]);

  await desk.practice.mint('base', 'USDC', (await desk.order(paid!)).vault, usdc('7'));
  await desk.api.refunds.send({ ids: [paid!.id] });
  await desk.until([paid!], ({ refund }) => refund !== null);
  expect(await totals()).toEqual([0, -700, 10_000]);
});

test('a token that is no longer listed is not said to agree with the chain', async () => {
  expect(await statements({ chain: 'arbitrum', token: 'DAI' })).toMatchObject([
    { onChain: parseEther(STOCK) },
  ]);
  desk.configure(({ chains }) => {
    delete chains.arbitrum.tokens.DAI;
  });
  expect(await statements({ chain: 'arbitrum', token: 'DAI' })).toMatchObject([{ onChain: null }]);
});

test('an export holds each entry once, and a price or a new category follows in the next', async () => {
  await desk.pay([row({ chain: 'base', amount: '10', category: '=Design' })]);
  await receive('50');
  const receipt = (await linesOf()).at(-1)!;
  await desk.api.books.configure({
    chart: [{ of: 'Expenses:Payments:=Design', name: '=Design', code: '610' }],
  });
  const wallet = `Assets:Wallets:${desk.role}`;
  const legs = async (options = {}) =>
    (await exported('quickbooks', options)).map(([, , account, , debit, credit]) => [
      account,
      debit,
      credit,
    ]);

  expect(await legs()).toEqual([
    [wallet, '', '10.00'],
    ["'=Design", '10.00', ''],
    [wallet, '50.00', ''],
    ['Assets:Suspense', '', '50.00'],
  ]);
  expect(await legs()).toEqual([]);

  await desk.api.books.classify({ ids: [receipt.id], category: 'Sales' });
  expect(await legs()).toEqual([
    [wallet, '', '50.00'],
    ['Assets:Suspense', '50.00', ''],
    [wallet, '50.00', ''],
    ['Income:Receipts:Sales', '', '50.00'],
  ]);

  await desk.command('price', 'ETH', receipt.at.slice(0, 7), '3000000');
  expect((await legs()).map(([account]) => account)).toEqual([wallet, 'Expenses:Gas']);
  expect(await legs({ again: true })).toHaveLength(6);

  const file = join(desk.folder, 'xero.csv');
  writeFileSync(join(desk.folder, 'taken-3.csv'), '');
  expect(
    (await desk.command('export', join(desk.folder, 'taken.csv'), '--format', 'xero')).status,
  ).toBe(2);
  expect((await desk.command('export', file, '--format', 'xero')).stderr).toContain(
    'Xero needs a code',
  );
  expect(existsSync(file)).toBe(false);
  const { exports } = await desk.api.books.settings();
  expect(exports.map(({ format }) => format)).not.toContain('xero');

  await codeEveryAccount(desk.api);
  expect((await desk.command('export', file, '--format', 'xero')).status).toBe(0);
  expect(parse(readFileSync(file)).map((cells: string[]) => cells[3])).toContain('610');
  expect((await desk.api.audit.list({ kinds: ['books'] })).map(({ act }) => act)).toContain(
    'priced 1 line',
  );
});

test("gas takes the feed's answer of its own time, and none from before the feed's phase", async () => {
  await desk.pay([row({ chain: 'base' })]);
  await desk.practice.controls.advance(3_600);
  const address = await deploy(desk.practice.client('base'), testArtifact('FeedWithRounds'));
  desk.configure(({ chains }) => {
    chains.base.feeds = { ETH: { address } };
  });
  await statements();

  expect((await desk.api.books.lines({ token: 'ETH' })).rows).toMatchObject([
    { kind: 'gas', price: { dollars: '99.00', source: expect.stringContaining(address) } },
  ]);
  const chain = await (await desk.home.open()).chains.views()({ chain: 'base' });
  expect(await readFeedAt(chain, address, chain.head.time - 100 * 86_400)).toBeNull();
});

// It moves the network's clock by a month, so it comes last.
test('a month closes only once it is over and classified, and later news is posted in the next', async () => {
  await receive('50');
  const [line] = await linesOf();
  await desk.pay([row({ chain: 'arbitrum', from_chain: 'arbitrum' })]);
  const month = line!.at.slice(0, 7);
  const close = () => daysLater(desk.home, 32).books.close({ month });
  await expect(desk.api.books.close({ month })).rejects.toThrow('has not ended');
  await expect(close()).rejects.toThrow('not yet final');

  await desk.practice.controls.advance(32 * 86_400);
  await receive('7');
  await desk.practice.controls.advance(0);
  await expect(close()).rejects.toThrow('1 line to classify');
  await desk.api.books.classify({ ids: [line!.id], category: 'Sales' });
  await close();

  const period = periodOf(month);
  const before = await exported('xero', period);
  await desk.api.books.classify({ ids: [line!.id], category: 'Loans' });
  expect(await exported('xero', { ...period, again: true })).toEqual(before);
  expect((await exported('xero')).map((cells) => [cells[3], cells[5]])).toEqual(
    expect.arrayContaining([
      ['Income:Receipts:Sales', '50.00'],
      ['Income:Receipts:Loans', '-50.00'],
    ]),
  );

  const [gas] = (await statements({ chain: 'arbitrum', token: 'ETH' }))[0]!.lines;
  await desk.api.books.price({ token: 'ETH', month, dollars: '3000000' });
  const { months } = await daysLater(desk.home, 32).books.month({});
  const costIn = (wanted: string) => months.find((each) => each.month === wanted)!.cost;
  expect(costIn(month)).toBe(0);
  expect(costIn(nextMonth(month))).toBeCloseTo((-Number(gas!.amount) / 1e18) * 3e6, 5);

  const closing = usdc(STOCK) + usdc('50');
  expect(await statements({ ...period, token: 'USDC' })).toMatchObject([{ closing, lines: [{}] }]);
  expect(await statements({ since: `${nextMonth(month)}-01`, token: 'USDC' })).toMatchObject([
    { opening: closing, lines: [{ amount: usdc('7') }] },
  ]);

  if (!HAS_HLEDGER) return;
  const [journal] = (await desk.api.books.exportEntries({ format: 'hledger' })).files;
  expect(hledgerBalances(journal!)).toMatchObject({ 'Income:Receipts:Loans': '-50.00 USD' });
  expect(() => hledgerBalances(journal!.replace(/ 7\.?0* USDC @@/, ' 8 USDC @@'))).toThrow(
    'assertion',
  );
});
