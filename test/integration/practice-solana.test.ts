// @solana/kit is the client. Replies are compared with those recorded in WAYBILL_FIXTURES.
import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  type Address,
  type Base64EncodedWireTransaction,
  createNoopSigner,
  type Instruction,
  type Signature,
} from '@solana/kit';
import { getTransferSolInstruction } from '@solana-program/system';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { practiceFile, practiceFolder, writeRecord } from '../../src/main/practice/folder.ts';
import { startNetwork } from '../../src/main/practice/network.ts';
import type { Lifetime } from '../../src/main/practice/process/lifetime.ts';
import {
  COMPUTE_BUDGET_PROGRAM,
  MEMO_PROGRAM,
  TOKEN_2022_PROGRAM,
} from '../../src/main/practice/solana/addresses.ts';
import { createTokenAccount, transferChecked } from '../../src/main/practice/solana/tokens.ts';
import { type Practice, startPractice } from '../support/practice.ts';
import { connectSolana, type PracticeSolana } from '../support/practice-solana.ts';

const fixtures = process.env.WAYBILL_FIXTURES;
const CLOCK = 'SysvarC1ock11111111111111111111111111111111' as Address;

let practice: Practice;
let solana: PracticeSolana;
let payer: Address;
let startedUnasked: boolean;

beforeAll(async () => {
  practice = await startPractice({ only: ['solana'] });
  await practice.controls.advance(1);
  startedUnasked = existsSync(practiceFile(practice.home, 'solana.jsonl'));

  solana = connectSolana(practice);
  payer = solana.addressOf('payer');
  await solana.stock('payer', 1_000, 10);
});
afterAll(() => practice?.stop());

async function post(body: unknown): Promise<any> {
  return (await fetch(solana.url, { method: 'POST', body: JSON.stringify(body) })).json();
}

const ask = (method: string, ...params: unknown[]) =>
  post({ jsonrpc: '2.0', id: 1, method, params });

const memo = (text: string): Instruction => ({
  programAddress: MEMO_PROGRAM,
  data: Buffer.from(text),
});

function payment(
  to: Address,
  amount: bigint,
  mint = solana.usdc,
  program?: Address,
): Instruction[] {
  const [source, destination] = [payer, to].map((owner) => solana.tokenAccountOf(owner, mint));
  const transfer = { source: source!, destination: destination!, mint, amount, decimals: 6 };
  return [
    createTokenAccount(payer, to, mint, program),
    transferChecked({ ...transfer, authority: payer }, program),
  ];
}

const send = (bytes: Base64EncodedWireTransaction, config: object = {}) =>
  ask('sendTransaction', bytes, {
    encoding: 'base64',
    preflightCommitment: 'processed',
    ...config,
  });

async function statusOf(signature: Signature, searchTransactionHistory = true) {
  const statuses = solana.rpc.getSignatureStatuses([signature], { searchTransactionHistory });
  return (await statuses.send()).value[0];
}

const finalTransaction = (signature: Signature) =>
  solana.rpc
    .getTransaction(signature, {
      commitment: 'finalized',
      encoding: 'json',
      maxSupportedTransactionVersion: 0,
    })
    .send();

test('the chain starts at its first request, and not with the network', () => {
  expect(startedUnasked).toBe(false);
  expect(existsSync(practiceFile(practice.home, 'solana.jsonl'))).toBe(true);
});

test('where litesvm has no binary, the network runs without Solana and says so', async () => {
  const home = join(practice.home, 'another');
  mkdirSync(practiceFolder(home), { recursive: true });
  writeRecord(home, 'network', { only: ['solana'] });

  const { arch } = process;
  Object.defineProperty(process, 'arch', { value: 'mips' });
  onTestFinished(() => void Object.defineProperty(process, 'arch', { value: arch }));
  // With no chain, nothing is started that would have to be stopped.
  const network = await startNetwork(home, {} as Lifetime);

  expect(await network.status()).toMatchObject({
    warning: expect.stringContaining('runs without Solana, because litesvm has no binary'),
  });
  expect(JSON.parse(readFileSync(join(home, 'config.json'), 'utf8')).chains).toEqual({});
});

test('the treasury holds 100 million USDC, and has no history', async () => {
  const treasury = solana.addressOf('treasury');
  const account = solana.tokenAccountOf(treasury);

  expect(practice.config.accounts.treasury?.solana).toEqual({ address: treasury });
  expect((await ask('getTokenAccountBalance', account)).result.value.uiAmountString).toBe(
    '100000000',
  );
  const owned = solana.rpc.getTokenAccountsByOwner(
    treasury,
    { mint: solana.usdc },
    { encoding: 'base64' },
  );
  expect((await owned.send()).value.map(({ pubkey }) => pubkey)).toEqual([account]);
  expect(await solana.rpc.getSignaturesForAddress(account).send()).toEqual([]);
});

test('a payment costs its fee, the price of its whole limit, and rent, and shows by stages', async () => {
  const to = solana.newAddress();
  const before = await solana.lamports(payer);
  const budget = (data: string): Instruction => ({
    programAddress: COMPUTE_BUDGET_PROGRAM,
    data: Buffer.from(data, 'hex'),
  });
  // 100,000 units, at 10,000 millionths of a lamport.
  const { bytes, signature } = await solana.signAs('payer', [
    budget('02a0860100'),
    budget('031027000000000000'),
    ...payment(to, 5n),
  ]);
  const stage = async () => [
    (await statusOf(signature))?.confirmationStatus,
    ...(await Promise.all(
      ['processed', 'confirmed', 'finalized'].map(async (commitment) => {
        const reply = await ask('getTokenAccountBalance', solana.tokenAccountOf(to), {
          commitment,
        });
        return reply.result?.value.amount;
      }),
    )),
  ];

  await practice.controls.up({ blockTime: 600 });
  await send(bytes);
  expect(await stage()).toEqual(['processed', '5', undefined, undefined]);
  await solana.hold(true);
  expect(await stage()).toEqual(['confirmed', '5', '5', undefined]);
  expect(await finalTransaction(signature)).toBeNull();
  await solana.finalize();
  expect(await stage()).toEqual(['finalized', '5', '5', '5']);

  const rent = await solana.rpc.getMinimumBalanceForRentExemption(165n).send();
  expect(before - (await solana.lamports(payer))).toBe(6_000n + rent);
  expect((await finalTransaction(signature))?.meta).toMatchObject({
    fee: 6_000n,
    postTokenBalances: expect.arrayContaining([
      expect.objectContaining({
        owner: to,
        uiTokenAmount: expect.objectContaining({ amount: '5' }),
      }),
    ]),
  });
  const fees = await solana.rpc.getRecentPrioritizationFees([payer]).send();
  expect(fees.at(-1)?.prioritizationFee).toBe(10_000n);

  await practice.controls.down();
  await practice.controls.up();
});

test('the same bytes pay once, also after 40 others and a kill, and then seem never to have landed', async () => {
  const to = solana.newAddress();
  const { bytes, signature } = await solana.signAs('payer', payment(to, 7n));
  await send(bytes);
  for (let count = 0; count < 40; count++) {
    await send((await solana.signAs('payer', [memo(`${count}`)])).bytes);
  }

  const { pid } = JSON.parse(readFileSync(join(practice.home, 'practice/control.json'), 'utf8'));
  process.kill(pid, 'SIGKILL');
  await expect.poll(() => practice.controls.status()).toEqual({ running: false });
  await practice.controls.up();

  expect((await send(bytes)).error.data.err).toBe('AlreadyProcessed');
  expect((await send(bytes, { skipPreflight: true })).result).toBe(signature);

  await practice.controls.advance(1);
  expect((await send(bytes)).error).toMatchObject({
    code: -32002,
    message: 'Transaction simulation failed: Blockhash not found',
  });
  expect(await statusOf(signature, false)).toBeNull();
  expect(await statusOf(signature)).toMatchObject({ confirmationStatus: 'finalized', err: null });
  expect(await solana.balance(to)).toBe(7n);
});

test('a held transaction lands on release, unless it was dropped or has expired', async () => {
  const to = solana.newAddress();
  const queue = async (amount: bigint) =>
    send((await solana.signAs('payer', payment(to, amount))).bytes);

  await solana.hold(true);
  await queue(1n);
  await solana.dropQueue();
  await queue(10n);
  await practice.controls.advance(1);
  await queue(100n);
  await solana.finalize();
  expect(await solana.balance(to)).toBe(0n);

  await solana.hold(false);
  expect(await solana.balance(to)).toBe(100n);
});

test('a frozen recipient fails preflight, and without it the whole transaction fails for a fee', async () => {
  const [sound, frozen] = [solana.newAddress(), solana.newAddress()];
  await solana.freeze(frozen);
  const before = await solana.lamports(payer);
  const { bytes, signature } = await solana.signAs('payer', [
    ...payment(sound, 1n),
    ...payment(frozen, 1n),
  ]);
  const err = { InstructionError: [3, { Custom: 17 }] };

  expect((await send(bytes)).error).toMatchObject({
    message:
      'Transaction simulation failed: Error processing Instruction 3: custom program error: 0x11',
    data: { err },
  });
  expect(await statusOf(signature)).toBeNull();

  await send(bytes, { skipPreflight: true });
  expect((await ask('getSignatureStatuses', [signature])).result.value[0].err).toEqual(err);
  expect(await solana.balance(sound)).toBe(0n);
  expect(before - (await solana.lamports(payer))).toBe(5_000n);
});

test('a forged signature and a payer with no SOL move nothing', async () => {
  const to = solana.newAddress();
  const forged = Buffer.from((await solana.signAs('payer', payment(to, 1n))).bytes, 'base64');
  forged[1] = forged[1]! ^ 1;
  const bytes = forged.toString('base64') as Base64EncodedWireTransaction;

  expect((await send(bytes)).error.code).toBe(-32003);
  expect(await statusOf((await send(bytes, { skipPreflight: true })).result)).toBeNull();

  const unpaid = await solana.signAs('pauper', [memo('free')]);
  expect((await send(unpaid.bytes)).error.data.err).toBe('AccountNotFound');
  expect(await statusOf((await send(unpaid.bytes, { skipPreflight: true })).result)).toBeNull();

  const source = createNoopSigner(payer);
  const dust = getTransferSolInstruction({ source, destination: to, amount: 1n });
  expect((await send((await solana.signAs('payer', [dust])).bytes)).error.data.err).toEqual({
    InsufficientFundsForRent: { account_index: 1 },
  });
});

test('a simulation needs no signature or live blockhash, and changes nothing', async () => {
  const to = solana.newAddress();
  const { bytes } = await solana.signAs('payer', payment(to, 9n));
  const unsigned = Buffer.from(bytes, 'base64').fill(0, 1, 65).toString('base64');
  await practice.controls.advance(1);

  const { value } = await solana.rpc
    .simulateTransaction(unsigned as Base64EncodedWireTransaction, {
      encoding: 'base64',
      replaceRecentBlockhash: true,
      accounts: { addresses: [solana.tokenAccountOf(to)], encoding: 'base64' },
    })
    .send();

  expect(value.err).toBeNull();
  expect(value.unitsConsumed).toBeGreaterThan(10_000n);
  expect(Buffer.from(value.accounts[0]!.data[0], 'base64').readBigUInt64LE(64)).toBe(9n);
  expect(await solana.balance(to)).toBe(0n);
});

test('history is kept by token account, newest first, in pages, with memos', async () => {
  const to = solana.newAddress();
  await solana.mint(to, 0n);
  const signatures: Signature[] = [];
  for (const note of ['a', 'bb', 'ccc']) {
    const signed = await solana.signAs('payer', [payment(to, 1n)[1]!, memo(note)]);
    signatures.push((await send(signed.bytes)).result);
  }
  await solana.finalize();

  const memos = async (address: Address, config = {}) =>
    (await solana.rpc.getSignaturesForAddress(address, config).send()).map((entry) => entry.memo);
  const account = solana.tokenAccountOf(to);

  expect(await memos(to)).toEqual([]);
  expect(await memos(account)).toEqual(['[3] ccc', '[2] bb', '[1] a']);
  expect(await memos(account, { before: signatures[2], limit: 1 })).toEqual(['[2] bb']);
  expect(await memos(account, { until: signatures[1] })).toEqual(['[3] ccc']);
});

test('a Token-2022 fee is taken from what arrives', async () => {
  const mint = await solana.createToken2022Mint({ feeBps: 100 });
  const to = solana.newAddress();
  await mint.stock('payer', 10);
  const pay = async (amount: bigint) =>
    send(
      (await solana.signAs('payer', payment(to, amount, mint.address, TOKEN_2022_PROGRAM))).bytes,
    );

  await pay(1_000_000n);
  expect(await solana.balance(to, mint.address)).toBe(990_000n);
  await mint.setFee(0);
  await pay(10_000n);
  expect(await solana.balance(to, mint.address)).toBe(1_000_000n);
});

test('blocks come by themselves, slots are not heights, and the final clock follows an advance', async () => {
  const start = await solana.rpc.getEpochInfo().send();
  await expect.poll(() => solana.rpc.getBlockHeight().send()).toBeGreaterThan(start.blockHeight);

  const time = await solana.rpc.getBlockTime(start.absoluteSlot).send();
  await practice.controls.advance(86_400);
  const end = await solana.rpc.getEpochInfo().send();
  expect(end.absoluteSlot - start.absoluteSlot).toBeGreaterThan(
    end.blockHeight - start.blockHeight,
  );

  const { context, value } = await solana.rpc
    .getAccountInfo(CLOCK, { encoding: 'base64', commitment: 'finalized' })
    .send();
  const clock = Buffer.from(value!.data[0], 'base64');
  expect(clock.readBigUInt64LE(0)).toBe(context.slot);
  expect(clock.readBigInt64LE(32)).toBe(await solana.rpc.getBlockTime(context.slot).send());
  expect(clock.readBigInt64LE(32) - time).toBeGreaterThanOrEqual(86_400n);
});

test("a batch meets each of agave's limits", async () => {
  const sized = async (bytes: number) =>
    (await solana.signAs('payer', [memo('x'.repeat(bytes - 172))])).bytes;
  const signature = await solana.payAs('payer', solana.newAddress(), 1n);
  const fresh = await solana.signAs('payer', [memo('on a blockhash that is not final')]);
  const base64 = { encoding: 'base64' };

  const cases: [number | undefined, string, ...unknown[]][] = [
    [undefined, 'sendTransaction', await sized(1_232), { ...base64, skipPreflight: true }],
    [-32602, 'sendTransaction', await sized(1_233), { ...base64, skipPreflight: true }],
    [-32602, 'sendTransaction', 'AAAA', base64],
    [-32002, 'sendTransaction', fresh.bytes, base64],
    [undefined, 'getSignatureStatuses', Array(256).fill(signature)],
    [-32602, 'getSignatureStatuses', Array(257).fill(signature)],
    [-32602, 'getMultipleAccounts', Array(101).fill(payer)],
    [-32602, 'getSignaturesForAddress', payer, { limit: 1_001 }],
    [-32602, 'getSignaturesForAddress', payer, { commitment: 'processed' }],
    [-32015, 'getTransaction', signature, { commitment: 'confirmed' }],
    [-32016, 'getSlot', { minContextSlot: 2 ** 40 }],
    [-32602, 'getBalance', `${payer}0`],
    [-32601, 'getNothing'],
  ];
  const replies = await post(
    cases.map(([, method, ...params], id) => ({ jsonrpc: '2.0', id, method, params })),
  );
  expect(replies.map((reply: any) => reply.error?.code)).toEqual(cases.map(([code]) => code));
});

describe.skipIf(!fixtures)('a reply has the fields and types of a recorded one', () => {
  const recorded = (name: string) =>
    JSON.parse(readFileSync(join(fixtures!, 'solana', `${name}.json`), 'utf8'));

  function shapeOf(value: unknown): unknown {
    if (Array.isArray(value)) return value.slice(-1).map(shapeOf);
    if (value === null || typeof value !== 'object') return value === null ? null : typeof value;
    return Object.fromEntries(Object.entries(value).map(([key, field]) => [key, shapeOf(field)]));
  }

  test('a transaction', async () => {
    const signature = await solana.payAs('payer', solana.newAddress(), 1n);
    const config = { commitment: 'confirmed', maxSupportedTransactionVersion: 1 };
    const { result } = await ask('getTransaction', signature, config);
    const { addressTableLookups, instructions, ...message } = result.transaction.message;
    const newer = recorded('usdc_transfer_fee_payer').result;

    expect(shapeOf(result.meta)).toEqual(shapeOf(recorded('usdc_transfer').result.meta));
    expect(Object.keys(result)).toEqual(Object.keys(newer));
    expect(addressTableLookups).toEqual([]);
    expect(shapeOf({ ...message, instructions: instructions.slice(0, 1) })).toEqual(
      shapeOf(newer.transaction.message),
    );
  });

  test('a failed preflight', async () => {
    const { bytes } = await solana.signAs('payer', payment(solana.newAddress(), 10n ** 18n));
    expect(shapeOf(await send(bytes))).toEqual(
      shapeOf(recorded('transaction_broadcast_swap_error')),
    );
  });

  test('an account, but for its encoding', async () => {
    const { context, value } = recorded('usdc_mint').result;
    const { result } = await ask('getAccountInfo', solana.usdc, { encoding: 'base64' });

    expect(shapeOf(result.context)).toEqual(shapeOf(context));
    expect(result.value).toEqual({
      ...value,
      data: [expect.any(String), 'base64'],
      lamports: expect.any(Number),
    });
  });
});
