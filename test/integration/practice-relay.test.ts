// Relay's mock on Tron and Solana, with tronweb and @solana/kit in place of the desk.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { AccountRole, address, getAddressEncoder, type Instruction } from '@solana/kit';
import { type Address, type Hex, hashStruct, toHex } from 'viem';
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { practiceFile, readRecord } from '../../src/main/practice/folder.ts';
import { depositStep } from '../../src/main/practice/relay/solana-depository.ts';
import { UNSERVED_WALLET } from '../../src/main/practice/solana/addresses.ts';
import { UNSERVED_ON_TRON } from '../../src/main/practice/tron/addresses.ts';
import { practiceTronKey } from '../../src/main/signers/practice.ts';
import { LIES, UNSERVED_RECIPIENT } from '../../src/shared/practice-network.ts';
import { addressOf, type Practice, startPractice } from '../support/practice.ts';
import { connectSolana, type PracticeSolana } from '../support/practice-solana.ts';
import { connectTron, type PracticeTron } from '../support/practice-tron.ts';

type Name = 'base' | 'tron' | 'solana';

/** One end of a route, as the role `payer` uses it. */
type End = {
  id: number;
  token: string;
  unserved: string;
  addressOf(role: string): string;
  balance(holder: string): Promise<bigint>;
  /** Sends one step's `data`, and gives the id of its transaction. */
  send(data: any): Promise<string>;
  /** What Relay's oracle searches for the order's id. */
  reference(txHash: string): Promise<string>;
};

const fixtures = process.env.WAYBILL_FIXTURES;
const AMOUNT = 5_000_000n;
const [FEE, REFUND_GAS] = [5_000n, 20_000n];
const SOON = { timeout: 20_000, interval: 25 };

let practice: Practice;
let tron: PracticeTron;
let solana: PracticeSolana;
let relay: { api: string; contracts: Record<string, { chainId?: number; depository: string }> };
let ends: Record<Name, End>;
let startedUnasked: string[];
let roles = 0;

beforeAll(async () => {
  practice = await startPractice({ only: ['relay', 'tron', 'solana'] });
  [tron, solana] = [connectTron(practice), connectSolana(practice)];
  relay = practice.config.rails.relay as typeof relay;
  ends = { base: onBase(), tron: onTron(), solana: onSolana() };

  await practice.mint('base', 'USDC', addressOf('payer'), 100n * AMOUNT);
  const arbitrum = { destinationChainId: practice.config.chains.arbitrum!.id };
  await outcomeOf(await deposit('base', await quote('base', 'base', arbitrum)));
  startedUnasked = ['tron.jsonl', 'solana.jsonl'].filter((name) =>
    existsSync(practiceFile(practice.home, name)),
  );

  await tron.stock('payer', 1_000, 10_000);
  await solana.stock('payer', 1_000, 10);
});
afterAll(() => practice?.stop());

function onBase(): End {
  return {
    id: practice.config.chains.base!.id,
    token: practice.token('base', 'USDC'),
    unserved: UNSERVED_RECIPIENT,
    addressOf,
    balance: (holder) => practice.balance('base', 'USDC', holder as Address),
    send: async ({ to, data }) =>
      (await practice.sendAs('base', 'payer', { to, data })).transactionHash,
    reference: async (hash) =>
      `0x${(await practice.client('base').getTransaction({ hash: hash as Hex })).input.slice(-64)}`,
  };
}

function onTron(): End {
  return {
    id: practice.config.chains.tron!.id,
    token: tron.usdt,
    unserved: UNSERVED_ON_TRON,
    addressOf: tron.addressOf,
    balance: tron.balance,
    async send({ parameter }) {
      const built = await tron.ask<any>('wallet/triggersmartcontract', {
        ...parameter,
        fee_limit: 100_000_000,
      });
      const signed = await tron.web.trx.sign(built.transaction, practiceTronKey('payer').slice(2));
      return (await tron.web.trx.sendRawTransaction(signed)).txid;
    },
    async reference(value) {
      const { raw_data } = await tron.ask<any>('wallet/gettransactionbyid', { value });
      return `0x${raw_data.contract[0].parameter.value.data.slice(-64)}`;
    },
  };
}

function instructionsOf({ instructions }: any): Instruction[] {
  return instructions.map(({ programId, keys, data }: any) => ({
    programAddress: programId,
    data: Buffer.from(data, 'hex'),
    accounts: keys.map(({ pubkey, isSigner, isWritable }: any) => ({
      address: pubkey,
      role: (isSigner ? AccountRole.READONLY_SIGNER : 0) + (isWritable ? AccountRole.WRITABLE : 0),
    })),
  }));
}

function onSolana(): End {
  return {
    id: relay.contracts.solana!.chainId!,
    token: solana.usdc,
    unserved: UNSERVED_WALLET,
    addressOf: solana.addressOf,
    balance: solana.balance,
    send: (data) => solana.sendAs('payer', instructionsOf(data)),
    async reference(txHash) {
      await solana.finalize();
      const recent = await solana.rpc
        .getSignaturesForAddress(solana.addressOf('relay solver'))
        .send();
      return recent.find(({ signature }) => signature === txHash)!.memo!;
    },
  };
}

async function quote(from: Name, to: Name, changes: object = {}): Promise<any> {
  const user = ends[from].addressOf('payer');
  const body = JSON.stringify({
    ...{ user, refundTo: user, recipient: ends[to].addressOf(`payee ${roles++}`) },
    ...{ originChainId: ends[from].id, originCurrency: ends[from].token },
    ...{ destinationChainId: ends[to].id, destinationCurrency: ends[to].token },
    ...{ amount: `${AMOUNT}`, tradeType: 'EXACT_OUTPUT', ttl: 1_800 },
    ...changes,
  });
  return (await fetch(`${relay.api}/quote/v2`, { method: 'POST', body })).json();
}

async function deposit(from: Name, quoted: any): Promise<any> {
  let txHash = '';
  for (const { items } of quoted.steps) txHash = await ends[from].send(items[0].data);
  return { ...quoted, txHash };
}

async function statusOf({ steps }: any): Promise<any> {
  return (await fetch(`${relay.api}${steps[0].items[0].check.endpoint}`)).json();
}

function outcomeOf(quoted: any): Promise<any> {
  return vi.waitFor(async () => {
    const outcome = await statusOf(quoted);
    expect(outcome.status).toMatch(/success|refund|failure/);
    return outcome;
  }, SOON);
}

const recipientOf = ({ protocol }: any): string =>
  protocol.v2.orderData.output.payments[0].recipient;

const ROUTES: [Name, Name][] = [
  ['base', 'tron'],
  ['base', 'solana'],
  ['tron', 'base'],
  ['solana', 'base'],
];

test('a transfer between EVM chains starts neither Tron nor Solana', () => {
  expect(startedUnasked).toEqual([]);
});

test.each(ROUTES)('from %s to %s, a deposit is filled with its order id', async (from, to) => {
  const payer = ends[from].addressOf('payer');
  const before = await ends[from].balance(payer);
  const paid = await deposit(from, await quote(from, to));
  const outcome = await outcomeOf(paid);

  expect(outcome).toMatchObject({ status: 'success', inTxHashes: [paid.txHash] });
  expect(await ends[to].reference(outcome.txHashes[0])).toContain(paid.protocol.v2.orderId);
  expect(await ends[to].balance(recipientOf(paid))).toBe(AMOUNT);
  expect(await ends[from].balance(payer)).toBe(before - AMOUNT - FEE);
});

test('what is not filled in time is refunded on its origin, unless it has no refund address', async () => {
  const orders = [];
  for (const [from, to] of ROUTES) {
    const terms = { refundTo: ends[from].addressOf(`refund ${to}`), recipient: ends[to].unserved };
    orders.push({ from, ...terms, paid: await deposit(from, await quote(from, to, terms)) });
  }
  const bare = { refundTo: undefined, recipient: UNSERVED_RECIPIENT };
  const stranded = await deposit('tron', await quote('tron', 'base', bare));
  expect((await statusOf(stranded)).status).toBe('pending');

  await practice.controls.advance(1_900);

  for (const { from, refundTo, paid } of orders) {
    const outcome = await outcomeOf(paid);
    expect(outcome).toMatchObject({ status: 'refund', failReason: 'TTL_EXPIRED' });
    expect(await ends[from].reference(outcome.txHashes[0])).toContain(paid.protocol.v2.orderId);
    expect(await ends[from].balance(refundTo)).toBe(AMOUNT + FEE - REFUND_GAS);
  }
  expect(await outcomeOf(stranded)).toMatchObject({
    status: 'failure',
    refundFailReason: 'MANUAL_REFUND_REQUIRED',
  });
});

test('a fill to a frozen account on Solana becomes a refund', async () => {
  const quoted = await quote('base', 'solana');
  await solana.freeze(recipientOf(quoted));

  expect(await outcomeOf(await deposit('base', quoted))).toMatchObject({
    status: 'refund',
    failReason: 'EXECUTION_REVERTED',
  });
  expect(await solana.balance(recipientOf(quoted))).toBe(0n);
});

test("a fill that waits in Tron's queue is not sent twice, and one that was dropped is sent again", async () => {
  await tron.hold(true);
  const paid = await deposit('base', await quote('base', 'tron'));
  await expect.poll(tron.queue, SOON).toHaveLength(1);

  // Its fill shows that the solver has made another round.
  await outcomeOf(await deposit('base', await quote('base', 'solana')));
  expect(await tron.queue()).toHaveLength(1);

  await tron.dropQueue();
  await tron.hold(false);
  expect((await outcomeOf(paid)).status).toBe('success');
  expect(await tron.balance(recipientOf(paid))).toBe(AMOUNT);
});

test.each<[string, number, number]>([
  ['state', 0, 2006],
  ['vault', 3, 2006],
  ["sender's token account", 5, 2009],
  ["vault's token account", 6, 6010],
  ['token program', 7, 3008],
])('the depository on Solana refuses a wrong %s', async (_, index, code) => {
  const { data } = (await quote('solana', 'base')).steps[0].items[0];
  data.instructions[1].keys[index].pubkey = solana.tokenAccountOf(solana.addressOf('treasury'));
  const { bytes } = await solana.signAs('payer', instructionsOf(data));
  const { value } = await solana.rpc
    .simulateTransaction(bytes, { encoding: 'base64', commitment: 'processed' })
    .send();

  expect(value.err).toEqual({ InstructionError: [1n, { Custom: BigInt(code) }] });
});

test('a quote is refused where an address, a chain id or a call does not fit its chain', async () => {
  const evm = addressOf('payer');
  const refusals = await Promise.all([
    quote('base', 'tron', { recipient: evm }),
    quote('base', 'solana', { recipient: tron.addressOf('payer') }),
    quote('base', 'solana', { recipient: undefined }),
    quote('tron', 'base', { refundTo: evm }),
    quote('base', 'tron', { recipient: tron.usdt }),
    quote('base', 'solana', { destinationChainId: practice.config.chains.solana!.id }),
    quote('base', 'tron', { txs: [{ to: evm, data: '0x', value: '0' }] }),
  ]);

  expect(refusals.map(({ errorCode }) => errorCode)).toEqual([
    ...Array(4).fill('INVALID_ADDRESS'),
    'INVALID_RECIPIENT',
    ...Array(2).fill('UNSUPPORTED_ROUTE'),
  ]);
});

test("an order's id hashes 21 bytes for a Tron address, and 32 for a Solana one", async () => {
  const { orderId, orderData } = (await quote('tron', 'solana')).protocol.v2;
  const data = JSON.parse(JSON.stringify(orderData), (key, value) => {
    if (key !== 'recipient' && key !== 'currency') return value;
    return tron.web.isAddress(value)
      ? `0x${tron.web.address.toHex(value)}`
      : toHex(Uint8Array.from(getAddressEncoder().encode(address(value))));
  });
  const structs = {
    Order:
      'string version,string solverChainId,address solver,uint256 salt,Input[] inputs,Output output,Fee[] fees',
    Input: 'InputPayment payment,InputRefund[] refunds',
    InputPayment: 'string chainId,bytes currency,uint256 amount,uint256 weight',
    InputRefund:
      'string chainId,bytes recipient,bytes currency,uint256 minimumAmount,uint32 deadline,bytes extraData',
    Output: 'string chainId,OutputPayment[] payments,uint32 deadline,bytes[] calls,bytes extraData',
    OutputPayment: 'bytes recipient,bytes currency,uint256 minimumAmount,uint256 expectedAmount',
    Fee: 'string recipientChainId,bytes recipient,string currencyChainId,bytes currency,uint256 amount',
  };
  const fieldsOf = (list: string) =>
    list.split(',').map((field) => ({ type: field.split(' ')[0]!, name: field.split(' ')[1]! }));
  const types = Object.fromEntries(
    Object.entries(structs).map(([name, list]) => [name, fieldsOf(list)]),
  );

  expect(hashStruct({ types, primaryType: 'Order', data })).toBe(orderId);
});

test('each lie changes the terms of a quote on every route', async () => {
  onTestFinished(
    async () => void (await practice.controls.setService('relay', { mode: 'normal' })),
  );

  async function termsOf([from, to]: [Name, Name]): Promise<string> {
    const { steps, protocol } = await quote(from, to, { recipient: ends[to].addressOf('payee') });
    const { orderId, orderData } = protocol.v2;
    const { inputs, output } = orderData;
    const life = Math.round((output.deadline - inputs[0].refunds[0].deadline) / 86_400);
    const terms = [steps.map(({ items }: any) => items[0].data), inputs, output, life];

    return JSON.stringify(terms, (key, value) => (key === 'deadline' ? 0 : value)).replaceAll(
      orderId.slice(2),
      '',
    );
  }
  const honest = await Promise.all(ROUTES.map(termsOf));
  expect(await Promise.all(ROUTES.map(termsOf))).toEqual(honest);

  for (const about of LIES) {
    await practice.controls.setService('relay', { mode: 'lie', about });
    const told = await Promise.all(ROUTES.map(termsOf));
    expect([about, told.filter((terms) => honest.includes(terms))]).toEqual([about, []]);
  }
});

describe.skipIf(!fixtures)('compared with a recorded quote', () => {
  const recorded = (chain: string): any[] =>
    JSON.parse(
      readFileSync(join(fixtures!, chain, 'relay-quote-usdt-to-base.json'), 'utf8'),
    ).steps.map(({ id, items }: any) => ({ id, ...items[0].data }));

  test("the steps on Tron differ only in the contracts' addresses and the order id", async () => {
    const real = recorded('tron');
    const user = tron.web.address.fromHex(real[0].parameter.owner_address);
    const trade = { user, amount: '1000000', tradeType: 'EXACT_INPUT' };
    const { steps, protocol } = await quote('tron', 'base', trade);
    const bare = (text: string): string => tron.web.address.toHex(text).slice(2);

    const text = JSON.stringify(steps.map(({ id, items }: any) => ({ id, ...items[0].data })))
      .replaceAll(bare(tron.usdt), bare(real[0].parameter.contract_address))
      .replaceAll(bare(relay.contracts.tron!.depository), bare(real[1].parameter.contract_address))
      .replaceAll(protocol.v2.orderId.slice(2), real[1].parameter.data.slice(-64));
    expect(JSON.parse(text)).toEqual(real);
  });

  test("given mainnet's program, the instructions on Solana are the same", () => {
    const [{ instructions }] = recorded('solana');
    const { programId, keys, data } = instructions[1];
    const payment = { currency: keys[4].pubkey, amount: '20000000' };
    const quoted: any = {
      user: keys[1].pubkey,
      orderId: `0x${data.slice(-64)}`,
      order: { inputs: [{ payment }] },
    };

    expect(depositStep(programId, quoted, {})).toMatchObject({ instructions });
  });
});

test('after a kill, the solver fills what was open and pays nothing again', async () => {
  const orders = [];
  for (const [from, to] of ROUTES) {
    orders.push({ to, paid: await deposit(from, await quote(from, to)) });
    await outcomeOf(orders.at(-1)!.paid);
  }
  await practice.controls.setSolver('off');
  for (const [from, to] of ROUTES)
    orders.push({ to, paid: await deposit(from, await quote(from, to)) });

  process.kill(readRecord<{ pid: number }>(practice.home, 'control')!.pid, 'SIGKILL');
  await expect.poll(() => practice.controls.status()).toEqual({ running: false });
  await practice.controls.setSolver('normal');

  for (const { paid } of orders) expect((await outcomeOf(paid)).status).toBe('success');
  for (const { to, paid } of orders) expect(await ends[to].balance(recipientOf(paid))).toBe(AMOUNT);
});
