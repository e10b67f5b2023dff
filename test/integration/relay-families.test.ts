// Relay's traps on Tron and Solana. What these routes share with every rail is in rails.test.ts.

import { AccountRole, address } from '@solana/kit';
import { type Hex, pad, toHex } from 'viem';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { MEMO_PROGRAM } from '../../src/main/practice/solana/addresses.ts';
import { createTokenAccount, transferChecked } from '../../src/main/practice/solana/tokens.ts';
import { practiceTronKey } from '../../src/main/signers/practice.ts';
import type { ExpiringFamily } from '../../src/shared/families/family.ts';
import { isOurs } from '../../src/shared/transfer-state.ts';
import { codesOf, usdc } from '../support/desk.ts';
import { EXPIRING, expiringDeskForEachTest, PAST_EXPIRY } from '../support/expiring-desk.ts';
import { csv, type FileRow, row } from '../support/files.ts';
import { diagnosed, withRelayKey } from '../support/support.ts';

const desk = expiringDeskForEachTest(EXPIRING, ['relay']);

/** Past the time in which Relay may fill an order. */
const PAST_FILL = 1_900;

const from = (chain: ExpiringFamily, changes: Record<string, string> = {}): FileRow =>
  row({ rail: 'relay', from_chain: chain, from_token: desk[chain].token, ...changes });

const to = (chain: ExpiringFamily, changes: Record<string, string> = {}): FileRow =>
  desk[chain].row({ rail: 'relay', from_chain: 'base', from_token: 'USDC', ...changes });

// A practice home has a key of its own, unless the variable is set and empty.
beforeEach(() => {
  vi.stubEnv('WAYBILL_RELAY_API_KEY', '');
});

afterEach(() => {
  vi.unstubAllEnvs();
});

type Change = [term: string, change: (quote: any) => unknown];

/** Has Relay's quote changed in each way, and expects each to be refused for that term. */
async function expectRefused(file: FileRow[], changes: Change[]): Promise<void> {
  const service = await desk.proxyService('relay');

  for (const [term, change] of changes) {
    service.meddle = async (_, forward) => {
      const quote = await forward();
      change(quote);
      return quote;
    };
    expect
      .soft((await desk.plan(file)).errors.map(({ message }) => message))
      .toEqual([`Relay's quote has another ${term} than the desk expects, so it is refused.`]);
  }
}

const depositOf = (quote: any) => quote.steps.at(-1).items[0].data;
const orderOf = (quote: any) => quote.protocol.v2.orderData;

/** Writes hex digits over those from a byte on. */
function overwrite(holder: { data: string }, byte: number, digits: string): void {
  holder.data =
    holder.data.slice(0, 2 * byte) + digits + holder.data.slice(2 * byte + digits.length);
}

test("from Tron, a quote is refused unless its calls are the desk's own", async () => {
  const stranger = 'ab'.repeat(20);
  const call = (quote: any) => depositOf(quote).parameter;
  const approval = (quote: any) => quote.steps[0].items[0].data.parameter;
  // The arguments of `depositErc20` begin at bytes 4, 36, 68 and 100.
  const setWord = (index: number, digits: string) => (quote: any) =>
    overwrite(call(quote), 4 + 32 * index, digits.padStart(64, '0'));

  await expectRefused(
    [from('tron')],
    [
      ['target', (quote) => (call(quote).contract_address = `41${stranger}`)],
      ['sender', (quote) => (call(quote).owner_address = `41${stranger}`)],
      ['depositor', setWord(0, stranger)],
      ['token', setWord(1, stranger)],
      ['amount', setWord(2, '1')],
      ['order id', setWord(3, '1')],
      ['value', (quote) => (call(quote).call_value = 1)],
      ['value', (quote) => (call(quote).call_token_value = 1)],
      ['spender', (quote) => overwrite(approval(quote), 16, stranger)],
      ['list of steps', (quote) => quote.steps.push(quote.steps.at(-1))],
      ['encoding of an address', (quote) => overwrite(call(quote), 15, '41')],
      ['encoding of an address', (quote) => overwrite(approval(quote), 15, '41')],
      ['chain', (quote) => (quote.steps[1].items[0].data = { instructions: [] })],
    ],
  );
});

test("from Solana, a quote is refused unless its one instruction is the desk's own", async () => {
  const stranger = desk.solana.newAddress();
  const all = (quote: any) => depositOf(quote).instructions;
  const deposit = (quote: any) => all(quote).at(-1);
  const setAccount = (index: number) => (quote: any) =>
    (deposit(quote).keys[index].pubkey = stranger);

  await expectRefused(
    [from('solana')],
    [
      ['target', (quote) => (deposit(quote).programId = stranger)],
      ['function', (quote) => overwrite(deposit(quote), 0, '00')],
      ['sender', setAccount(1)],
      ['depositor', setAccount(2)],
      ['token', setAccount(4)],
      ['list of accounts', setAccount(6)],
      ['amount', (quote) => overwrite(deposit(quote), 15, '01')],
      ['order id', (quote) => overwrite(deposit(quote), 16, '00'.repeat(32))],
      ['list of instructions', (quote) => all(quote).push(deposit(quote))],
      [
        'list of instructions',
        (quote) => all(quote).push({ programId: stranger, keys: [], data: '' }),
      ],
      ['list of steps', (quote) => quote.steps.push(quote.steps[0])],
    ],
  );
});

test("Relay's lookup tables and priority fee are left out of what is signed", async () => {
  await desk.proxyService('relay', async (body, forward) => {
    const reply = await forward();
    if (!body?.user) return reply;

    const step = depositOf(reply);
    step.addressLookupTableAddresses = [desk.solana.newAddress()];
    // A price of a billion lamports for each compute unit.
    const programId = 'ComputeBudget111111111111111111111111111111';
    step.instructions.unshift({ programId, keys: [], data: '030080c6a47e8d0300' });
    return reply;
  });
  const [paid] = await desk.pay([from('solana')]);

  const options = {
    encoding: 'json',
    commitment: 'confirmed',
    maxSupportedTransactionVersion: 0,
  } as const;
  const sent = await desk.solana.rpc.getTransaction(paid!.originTx as any, options).send();
  expect(sent!.transaction.message.addressTableLookups ?? []).toEqual([]);
  expect(sent!.meta!.fee).toBeLessThan(10_000n);
});

test("on Solana, Relay is not asked to pay a token account, and no row pays Relay's own accounts", async () => {
  const { solana } = desk;
  const wallet = solana.newAddress();
  await solana.mint(wallet, 1n);
  expect(
    (await desk.plan([to('solana', { recipient: solana.tokenAccountOf(wallet) })])).errors,
  ).toMatchObject([{ message: expect.stringMatching(/Relay pays wallets, and \w+ is a token/) }]);

  // The vault and its token account are read from Relay's own instruction.
  let keys: any[] = [];
  await desk.proxyService('relay', async (_, forward) => {
    const quote = await forward();
    keys = depositOf(quote).instructions.at(-1).keys;
    return quote;
  });
  await desk.plan([from('solana')]);

  const { errors } = await desk.plan([
    solana.row({ recipient: keys[3].pubkey }),
    solana.row({ recipient: keys[6].pubkey }),
    desk.tron.row({ recipient: desk.practice.config.rails.relay!.contracts.tron!.depository }),
  ]);
  expect(errors.map(({ message }) => /a rail's .* own contract/.test(message))).toEqual([
    true,
    true,
    true,
  ]);
});

test("a stranger's deposit in the account's name is not the account's", async () => {
  withRelayKey();
  const { solana } = desk;
  const role = `stranger ${desk.role}`;
  await solana.stock(role, 200, 1);
  await desk.practice.controls.setSolver('off');

  let instruction: any;
  await desk.proxyService('relay', async (body, forward) => {
    const reply = await forward();
    if (body?.user) instruction = depositOf(reply).instructions.at(-1);
    return reply;
  });
  await desk.plan([from('solana')]);

  const sender = solana.addressOf(role);
  const swapped: Record<number, string> = { 1: sender, 5: solana.tokenAccountOf(sender) };
  const accounts = instruction.keys.map(({ pubkey, isSigner, isWritable }: any, index: number) => ({
    address: swapped[index] ?? pubkey,
    role: isSigner ? AccountRole.WRITABLE_SIGNER : Number(isWritable),
  }));
  const text = await solana.sendAs(role, [
    { programAddress: instruction.programId, accounts, data: Buffer.from(instruction.data, 'hex') },
  ]);

  const { transfers } = await desk.api.support.investigate({ text });
  expect(transfers).toMatchObject([{ account: solana.account, status: 'in_flight' }]);
  expect(isOurs(transfers[0]!)).toBe(false);
});

test('a refund that Solana cannot take goes to the recipient, and is never sent again', async () => {
  await desk.practice.controls.setSolver('off');
  const file = [from('solana')];
  const transfers = await desk.pay(file, 'in_flight');

  await desk.solana.freeze(desk.solana.account);
  await desk.practice.controls.advance(PAST_FILL);

  const [refunded] = await desk.until(transfers, 'refunded');
  expect(refunded).toMatchObject({ paidByRefund: true, canResend: false });
  expect(await desk.received(file)).toEqual([refunded!.refund!.amount]);
  await diagnosed(desk, refunded!, 'refunded_to_recipient');
});

test('a fill on Tron whose id Relay writes with 0x is not a refund as well', async () => {
  await desk.practice.controls.setSolver('off');
  const file = [to('tron')];
  const transfers = await desk.pay(file, 'in_flight');

  const tx = await payNaming('tron', file[0]!.recipient, usdc('100'), transfers[0]!.orderId!);
  await desk.tron.finalize();
  await desk.proxyService('relay', () => ({ status: 'submitted', txHashes: [`0x${tx}`] }));

  expect(await desk.poll(transfers)).toMatchObject([{ status: 'delivered', refund: null }]);
});

test('one payment on Solana does not pass for the two orders in its memo', async () => {
  await desk.practice.controls.setSolver('off');
  const first = to('solana', { reference: 'first' });
  const transfers = await desk.pay([first, { ...first, reference: 'second' }], 'in_flight');

  const memo = transfers.map(({ orderId }) => orderId).join(' ');
  const tx = await payNaming('solana', first.recipient, usdc('100'), memo);
  await desk.proxyService('relay', () => ({ status: 'success', txHashes: [tx] }));

  await desk.until(transfers, 'attention');
});

/** Pays as Relay's solver would, with a text or an order's id where its oracle looks for one. */
async function payNaming(
  chain: ExpiringFamily,
  recipient: string,
  amount: bigint,
  named: string,
  place: 'calldata' | 'memo' = 'calldata',
): Promise<string> {
  const role = `solver ${desk.role}`;
  const { tron, solana } = desk;
  await desk[chain].stock(role, 1_000, 100);

  if (chain === 'solana') {
    const [authority, mint] = [solana.addressOf(role), solana.usdc];
    const [source, destination] = [authority, recipient].map((each) => solana.tokenAccountOf(each));
    return solana.sendAs(role, [
      createTokenAccount(authority, address(recipient), mint),
      transferChecked({
        source: source!,
        destination: destination!,
        authority,
        mint,
        amount,
        decimals: 6,
      }),
      { programAddress: MEMO_PROGRAM, data: Buffer.from(named) },
    ]);
  }

  const { transactionBuilder: builder, trx, utils } = tron.web;
  const words = [
    pad(`0x${tron.web.address.toHex(recipient).slice(2)}`),
    toHex(amount, { size: 32 }),
  ];
  const rawParameter = [...words, place === 'calldata' ? named : ''].join('').replaceAll('0x', '');
  const { transaction } = await builder.triggerSmartContract(
    tron.usdt,
    'transfer(address,uint256)',
    { feeLimit: 50_000_000, rawParameter },
    [],
    tron.addressOf(role),
  );
  const whole =
    place === 'memo'
      ? await builder.addUpdateData(transaction, named, 'hex', { txLocal: true })
      : transaction;
  const signed = utils.crypto.signTransaction(practiceTronKey(role).slice(2), whole);
  expect(await trx.sendRawTransaction(signed)).toMatchObject({ result: true });
  return signed.txID;
}

describe.each(EXPIRING)('%s', (chain) => {
  test('an order is refused if it would pay or refund somebody else there', async () => {
    const stranger = desk[chain].newAddress();
    const refunds = (quote: any) => orderOf(quote).inputs[0].refunds;

    await expectRefused(
      [to(chain)],
      [
        ['recipient', (quote) => (orderOf(quote).output.payments[0].recipient = stranger)],
        ['token', (quote) => (orderOf(quote).output.payments[0].currency = stranger)],
        ['refund address', (quote) => (refunds(quote)[1].recipient = stranger)],
        // The account's EVM address is nobody's there.
        ['refund address', (quote) => (refunds(quote)[1].recipient = desk.account)],
        ['order id', (quote) => (refunds(quote)[1].currency = stranger)],
      ],
    );
    await expectRefused(
      [from(chain)],
      [['refund address', (quote) => (refunds(quote)[0].recipient = stranger)]],
    );
  });

  test("a fill counts only if the chain shows the order's id and the whole amount", async () => {
    await desk.practice.controls.setSolver('off');
    const file = [to(chain)];
    const transfers = await desk.pay(file, 'in_flight');
    const [{ recipient }, orderId] = [file[0]!, transfers[0]!.orderId as Hex];
    const service = await desk.proxyService('relay');

    const claims: [RegExp, payee: string, amount: string, named: string][] = [
      [/not for this order/, recipient, '100', pad('0x01')],
      [/paid only 99.999999/, recipient, '99.999999', orderId],
      [
        /says that it is delivered, but \w+ does not show/,
        desk[chain].newAddress(),
        '100',
        orderId,
      ],
      [/recipient has 100.00/, recipient, '100', orderId],
    ];
    const statuses: string[] = [];
    for (const [index, [summary, payee, amount, named]] of claims.entries()) {
      const place = index === claims.length - 1 ? 'memo' : 'calldata';
      const tx = await payNaming(chain, payee, usdc(amount), named, place);
      await desk[chain].finalize();
      service.meddle = () => ({ status: 'success', txHashes: [tx] });

      const [seen] = await desk.poll(transfers);
      expect(seen!.summary).toMatch(summary);
      statuses.push(seen!.status);
    }
    expect(statuses).toEqual(['attention', 'attention', 'in_flight', 'delivered']);
  });

  test('a deposit that never lands is paid once, however late it is signed again', async () => {
    const side = desk[chain];
    await side.hold(true);
    const file = [from(chain)];
    const transfers = await desk.send(file);
    expect(transfers).toMatchObject([{ status: 'sending' }]);

    await side.dropQueue();
    await side.hold(false);
    await desk.practice.controls.advance(PAST_EXPIRY);

    const [paid] = await desk.until(transfers, 'delivered');
    expect([await desk.received(file), await side.spent()]).toEqual([
      [usdc('100')],
      paid!.from.spend,
    ]);
  });

  test('a new home recovers a deposit with its recipient, and pays the file no second time', async () => {
    const file = [from(chain, { reference: 'across' }), desk[chain].row({ reference: 'here' })];
    const [, plain] = await desk.pay(file);
    await desk.practice.controls.advance(1);
    expect(await desk.command('reconcile')).toMatchObject({ status: 0 });
    const { api } = desk.newHome();

    // A plain payment needs no word from Relay, and so no key.
    expect(await desk.newHome().api.support.investigate({ text: plain!.originTx! })).toMatchObject({
      transfers: [{ rail: 'direct', status: 'delivered' }],
      unreached: [],
    });
    expect((await api.history.recover({})).filter(({ behind }) => behind)).toMatchObject([
      { chain, behind: expect.stringContaining('WAYBILL_RELAY_API_KEY') },
    ]);

    withRelayKey();
    await api.history.recover({});
    const { transfers } = await api.transfers.list({});
    expect(
      transfers.map(({ rail, status, recipient }) => [rail, status, recipient]).sort(),
    ).toEqual([
      ['direct', 'delivered', file[1]!.recipient],
      ['relay', 'delivered', file[0]!.recipient],
    ]);

    expect(transfers.every(isOurs)).toBe(true);

    const again = await api.batches.plan({ name: 'again.csv', text: csv(file), options: {} });
    expect(codesOf(again.errors)).toEqual(['repeat', 'repeat']);
  });

  test('Compose compares it at either end, with what the origin takes in its own coin', async () => {
    const quoteFor = async (cells: FileRow) =>
      (await desk.api.compose.compare({ cells: { ...cells, rail: '' } })).quotes.find(
        ({ rail }) => rail === 'relay',
      )?.offer;
    const terms = { fee: { amount: usdc('0.10') }, simulation: { state: 'passed' } };

    expect(await quoteFor(to(chain))).toMatchObject({ ...terms, refund: { toRecipientOn: chain } });

    const leaving = await quoteFor(from(chain));
    expect(leaving).toMatchObject({ ...terms, gas: { token: chain === 'tron' ? 'TRX' : 'SOL' } });
    expect(leaving!.gas!.amount).toBeGreaterThan(0n);
  });
});

test('actions run on an EVM chain from Tron, and are refused on Solana', async () => {
  const actions = [{ do: 'swap', market: 'uniswap', into: 'DAI', amount: 'all' }];
  const plan = (one: FileRow) =>
    desk.api.batches.plan({
      name: 'a.json',
      text: JSON.stringify({ transfers: [{ ...one, actions }] }),
      options: {},
    });
  expect((await plan(to('solana'))).errors).toHaveLength(1);

  const acting = from('tron');
  await desk.until(await desk.approve(await plan(acting)), 'delivered');
  expect(await desk.practice.balance('arbitrum', 'DAI', acting.recipient)).toBeGreaterThan(
    99n * 10n ** 18n,
  );
});

test('the check-up tries each route, and a depository with no code bars its chain', async () => {
  const relayChecks = async () =>
    Object.fromEntries(
      (await desk.api.home.checkUp()).checks
        .filter(({ subject }) => /relay/.test(subject) && /tron|solana/.test(subject))
        .map(({ subject, state }) => [subject, state]),
    );
  expect(await relayChecks()).toEqual({
    'tron relay depository': 'passed',
    'solana relay depository': 'passed',
    'relay service, ethereum to tron': 'passed',
    'relay service, tron to arbitrum': 'passed',
    'relay service, base to solana': 'passed',
    'relay service, solana to arbitrum': 'passed',
  });

  desk.configure(({ rails: { relay } }) => {
    relay.contracts.tron.depository = desk.tron.account;
    relay.contracts.solana.depository = desk.tron.account;
  });
  expect((await desk.plan([from('tron'), from('solana')])).errors).toMatchObject([
    { message: expect.stringContaining('solana.depository is not a Solana address') },
  ]);
  expect((await desk.plan([from('tron')])).errors).toMatchObject([
    { message: expect.stringContaining('is not a contract') },
  ]);
  expect(await relayChecks()).toEqual({
    'tron relay depository': 'failed',
    'solana relay depository': 'failed',
  });
});

test('an automatic origin may be on any family, and a split follows it there', async () => {
  desk.configure((config) => Object.assign(config, { large: { above: '500' } }));
  const own = EXPIRING.map((chain) => desk[chain].row({ from_chain: '', amount: '600' }));

  const paid = await desk.pay(own, 'delivered', { from: 'auto', tranches: 2 });
  expect(paid.map(({ from }) => from.chain)).toEqual(['tron', 'tron', 'solana', 'solana']);
  expect([await desk.tron.spent(), await desk.solana.spent()]).toEqual([usdc('600'), usdc('600')]);
});
