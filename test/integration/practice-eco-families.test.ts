// Eco's mock on Solana and Tron. Solana's bytes are written out here, from eco/eco-routes-svm.
import { createHash, randomBytes } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  AccountRole,
  type Address,
  getAddressEncoder,
  getProgramDerivedAddress,
  type Instruction,
} from '@solana/kit';
import { decodeFunctionData, encodeFunctionData, type Hex, keccak256, toBytes, toHex } from 'viem';
import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { EARLIER_CODE } from '../../src/main/practice/eco/contracts.ts';
import { SOLANA_FORMAT } from '../../src/main/practice/eco/solana/format.ts';
import { hashOf, VAULT_ARGS } from '../../src/main/practice/eco/solana/layouts.ts';
import { practiceFile } from '../../src/main/practice/folder.ts';
import {
  SYSTEM_PROGRAM,
  TOKEN_2022_PROGRAM,
  TOKEN_PROGRAM,
  UNSERVED_WALLET,
} from '../../src/main/practice/solana/addresses.ts';
import { UNSERVED_ON_TRON } from '../../src/main/practice/tron/addresses.ts';
import { vaultAddress, vaultInitCodeHash } from '../../src/main/rails/eco/evm/vault.ts';
import { practiceTronKey } from '../../src/main/signers/practice.ts';
import { abiAddressOf, tronAddressOf } from '../../src/shared/families/tron.ts';
import { LIES, UNSERVED_RECIPIENT } from '../../src/shared/practice-network.ts';
import { addressOf, type Practice, startPractice } from '../support/practice.ts';
import {
  approve,
  composeIntents,
  ECO_ABI,
  ecoContracts,
  fatesOf,
  newAddress,
  publish,
  publishIntents,
  SETTLED,
} from '../support/practice-intents.ts';
import { connectSolana, type PracticeSolana } from '../support/practice-solana.ts';
import { connectTron, type PracticeTron } from '../support/practice-tron.ts';

type Chain = 'base' | 'solana' | 'tron';

const fixtures = process.env.WAYBILL_FIXTURES;
const SENT = 25_000_000n;
const ARRIVES = SENT - 58_731n;
const PAST_REFUND_SECONDS = 620_000;

let practice: Practice;
let solana: PracticeSolana;
let tron: PracticeTron;
let pinned: Record<string, { portal: string; prover: string; chainId?: number }>;
let portal: Address;

beforeAll(async () => {
  practice = await startPractice({ only: ['eco', 'solana', 'tron'] });
  [solana, tron] = [connectSolana(practice), connectTron(practice)];
  pinned = practice.config.rails.eco!.contracts;
  portal = pinned.solana!.portal as Address;
  await approve(practice, 'base', 'USDC', ecoContracts(practice).portal, 1_000n * SENT);
});
beforeEach(() => practice.controls.setSolver('normal'));
afterAll(() => practice?.stop());

const le = (size: number, value: number | bigint) => toBytes(BigInt(value), { size }).reverse();
const key = (address: string) => Buffer.from(getAddressEncoder().encode(address as Address));
const bytes = (...parts: Uint8Array[]) => Buffer.concat(parts);
const sized = (part: Uint8Array) => bytes(le(4, part.length), part);
const tag = (name: string) => createHash('sha256').update(name).digest().subarray(0, 8);

const pda = async (programAddress: string, ...seeds: (string | Uint8Array)[]) =>
  (await getProgramDerivedAddress({ programAddress: programAddress as Address, seeds }))[0];
const pdaOf = (seed: string, hash: Hex) => pda(portal, seed, toBytes(hash));

async function dataAt(address: Address): Promise<Buffer | null> {
  const config = { encoding: 'base64', commitment: 'processed' } as const;
  const { value } = await solana.rpc.getAccountInfo(address, config).send();
  return value && Buffer.from(value.data[0], 'base64');
}

function endOf(chain: Chain) {
  const { id, tokens } = practice.config.chains[chain]!;
  return { chainId: pinned[chain]!.chainId ?? id, token: (tokens.USDC ?? tokens.USDT)!.address };
}

async function quote(from: Chain, to: Chain, recipient: string, amount = SENT): Promise<any> {
  const funder = { base: addressOf, solana: solana.addressOf, tron: tron.addressOf }[from](
    'treasury',
  );
  const body = JSON.stringify({
    type: 'exact-in',
    source: { ...endOf(from), amount: `${amount}`, funder },
    destination: { ...endOf(to), recipient },
    refundRecipient: funder,
    dappId: 'test',
  });
  const url = `${practice.config.rails.eco!.api}/v4/quotes`;
  return (await fetch(url, { method: 'POST', body })).json();
}

async function statusOf(hash: Hex): Promise<any> {
  const url = `${practice.config.rails.eco!.api}/v1/intents/status?intentHash=${hash}`;
  return (await (await fetch(url)).json()).results[0];
}

async function reaches(status: string, ...quotes: { intentHash: Hex }[]): Promise<void> {
  const statuses = () =>
    Promise.all(quotes.map(async ({ intentHash }) => (await statusOf(intentHash))?.status));
  await expect.poll(statuses).toEqual(quotes.map(() => status));
}

const fundOnBase = ({ execution: { transaction } }: any) =>
  practice.sendAs('base', 'treasury', { to: transaction.to, data: transaction.data });

function fundInstructionOf({ execution }: any): Instruction & { data: Buffer } {
  const [{ programId, accounts, data }] = execution.transaction.instructions;
  return {
    programAddress: programId,
    accounts: accounts.map(({ pubkey, isSigner, isWritable }: any) => ({
      address: pubkey,
      role: 2 * Number(isSigner) + Number(isWritable),
    })),
    data: Buffer.from(data, 'base64'),
  };
}

/** Gives the error, or null. The quoted `fund` has the same arguments, and one byte more. */
async function refundOnSolana(quoted: any): Promise<string | null> {
  const hash = quoted.intentHash;
  const [vault, creator] = [await pdaOf('vault', hash), solana.addressOf('treasury')];
  const as = (role: AccountRole, ...addresses: Address[]) =>
    addresses.map((address) => ({ address, role }));

  return errorOf('stranger', {
    programAddress: portal,
    data: bytes(tag('global:refund'), fundInstructionOf(quoted).data.subarray(8, -1)),
    accounts: [
      ...as(AccountRole.WRITABLE_SIGNER, solana.addressOf('stranger')),
      ...as(AccountRole.WRITABLE, creator, vault),
      ...as(AccountRole.READONLY, await pda(pinned.solana!.prover, 'proof', toBytes(hash))),
      ...as(AccountRole.WRITABLE, await pdaOf('claimed_marker', hash)),
      ...as(AccountRole.READONLY, TOKEN_PROGRAM, TOKEN_2022_PROGRAM, SYSTEM_PROGRAM),
      ...as(AccountRole.WRITABLE, solana.tokenAccountOf(vault), solana.tokenAccountOf(creator)),
      ...as(AccountRole.READONLY, solana.usdc),
    ],
  });
}

/** Sends it without waiting for a block, and gives the name of the error, or null. */
async function errorOf(role: string, instruction: Instruction): Promise<string | null> {
  const signed = await solana.signAs(role, [instruction]);
  const params = [signed.bytes, { encoding: 'base64', preflightCommitment: 'processed' }];
  const body = JSON.stringify({ jsonrpc: '2.0', id: 1, method: 'sendTransaction', params });

  const { error } = await (await fetch(solana.url, { method: 'POST', body })).json();
  return error ? (/Error Code: (\w+)/.exec(`${error.data?.logs}`)?.[1] ?? error.message) : null;
}

async function fundOnSolana(quoted: any): Promise<void> {
  expect(await errorOf('treasury', fundInstructionOf(quoted))).toBeNull();
}

async function newHolder(): Promise<Address> {
  const wallet = solana.newAddress();
  await solana.mint(wallet, 0n);
  return wallet;
}

test('neither chain starts until an intent names it', async () => {
  const started = () =>
    ['solana', 'tron'].filter((name) => existsSync(practiceFile(practice.home, `${name}.jsonl`)));
  const hashes = await publish(practice, { recipient: newAddress(), amount: SENT });
  await expect.poll(() => fatesOf(practice, hashes)).toEqual([SETTLED]);
  expect(started()).toEqual([]);

  // The route of DepositAddress_USDCTransfer_Solana.sol, to a wallet that has a token account.
  const [intent] = await composeIntents(practice, [{ recipient: newAddress(), amount: SENT }]);
  const [executor, wallet] = [await pda(portal, 'executor'), solana.addressOf('treasury')];
  const calldata = bytes(
    sized(bytes(Buffer.of(12), le(8, SENT), Buffer.of(6))),
    bytes(Buffer.of(4), le(4, 4)),
    bytes(key(solana.tokenAccountOf(executor)), Buffer.of(0, 1)),
    bytes(key(solana.usdc), Buffer.of(0, 0)),
    bytes(key(solana.tokenAccountOf(wallet)), Buffer.of(0, 1)),
    bytes(key(executor), Buffer.of(0, 0)),
  );
  const route = bytes(
    bytes(randomBytes(32), le(8, intent!.rewardDeadline - 604_800n), key(portal), le(8, 0)),
    bytes(le(4, 1), key(solana.usdc), le(8, SENT)),
    bytes(le(4, 1), key(TOKEN_PROGRAM), sized(calldata)),
  );
  const destination = BigInt(endOf('solana').chainId);
  const [hash] = await publishIntents(practice, [{ ...intent!, destination, route: toHex(route) }]);

  await reaches('settled', { intentHash: hash! });
  expect(started()).toEqual(['solana']);
  expect(await solana.balance(wallet)).toBe(100_000_000_000_000n + SENT);
  expect(destination).not.toBe(BigInt(practice.config.chains.solana!.id));
});

describe('on Solana', () => {
  test('a wallet is paid only once it has a token account, and the marker is closed later', async () => {
    const wallet = solana.newAddress();
    const [quoted, unserved, later] = [
      await quote('base', 'solana', wallet),
      await quote('base', 'solana', UNSERVED_WALLET),
      await quote('base', 'solana', await newHolder()),
    ];
    for (const each of [quoted, unserved, later]) await fundOnBase(each);
    await reaches('settled', later);
    await reaches('pending', quoted, unserved);

    await solana.mint(wallet, 0n);
    await reaches('settled', quoted);
    expect(await solana.balance(wallet)).toBe(ARRIVES);

    const marker = await pdaOf('fulfill_marker', quoted.intentHash);
    const stored = (await dataAt(marker))!;
    expect([stored.length, stored.subarray(0, 8), stored.readBigUInt64LE(72)]).toEqual([
      81,
      tag('account:FulfillMarker'),
      BigInt(quoted.execution.intent.route.deadline),
    ]);

    await practice.controls.advance(301);
    await expect.poll(() => dataAt(marker)).toBeNull();
    await reaches('expired', unserved);

    const { txHash, token } = (await statusOf(quoted.intentHash)).destinationTx;
    const config = { encoding: 'json', maxSupportedTransactionVersion: 0 } as const;
    const { meta } = (await solana.rpc.getTransaction(txHash, config).send())!;
    const claimant = stored.subarray(8, 40);
    const event = bytes(tag('event:IntentFulfilled'), toBytes(quoted.intentHash), claimant);
    expect(meta!.logMessages).toContain(`Program data: ${event.toString('base64')}`);
    expect(token).toBe(solana.usdc);
  });

  test('more fills than one proof holds settle in both directions, after a restart', async () => {
    const [wallet, recipient] = [await newHolder(), newAddress()];
    const before = await solana.balance(solana.addressOf('treasury'));
    const many = (ask: () => Promise<any>) => Promise.all(Array.from({ length: 15 }, ask));

    await practice.controls.setSolver('off');
    const inward = await many(() => quote('base', 'solana', wallet));
    const outward = await many(() => quote('solana', 'base', recipient));
    await Promise.all([...inward.map(fundOnBase), ...outward.map(fundOnSolana)]);
    await practice.controls.down();
    await practice.controls.up();

    await practice.controls.setSolver('no-proof');
    await reaches('filled', ...inward, ...outward);
    const vault = await pdaOf('vault', outward[0].intentHash);
    expect(await solana.balance(vault)).toBe(SENT);

    await practice.controls.setSolver('normal');
    await reaches('settled', ...inward, ...outward);
    expect(await solana.balance(wallet)).toBe(15n * ARRIVES);
    expect(await practice.balance('base', 'USDC', recipient)).toBe(15n * ARRIVES);
    expect(before - (await solana.balance(solana.addressOf('treasury')))).toBe(15n * SENT);
    expect(await solana.balance(vault)).toBe(0n);
    expect(await dataAt(await pdaOf('claimed_marker', outward[0].intentHash))).toEqual(
      tag('account:WithdrawnMarker'),
    );
  });

  test('an intent that nobody quoted is filled once it is both published and funded', async () => {
    const recipient = newAddress();
    const [composed] = await composeIntents(practice, [{ recipient, amount: SENT }]);
    const { destination, route, rewardDeadline } = composed!;
    const treasury = solana.addressOf('treasury');

    const reward = bytes(
      bytes(le(8, rewardDeadline), key(treasury), key(pinned.solana!.prover), le(8, 0)),
      bytes(le(4, 1), key(solana.usdc), le(8, SENT)),
    );
    const routeHash = keccak256(route, 'bytes');
    const intentHash = keccak256(
      bytes(toBytes(destination, { size: 8 }), routeHash, keccak256(reward, 'bytes')),
    );
    const vault = await pdaOf('vault', intentHash);

    const other = fundInstructionOf(await quote('solana', 'base', recipient));
    const data = bytes(tag('global:fund'), le(8, destination), routeHash, reward, Buffer.of(0));
    const replaced = (accounts: Record<number, Address>) => ({
      programAddress: portal,
      data,
      accounts: other.accounts!.map((meta, at) => ({
        ...meta,
        address: accounts[at] ?? meta.address,
      })),
    });
    const funding = replaced({ 2: vault, 8: solana.tokenAccountOf(vault) });

    expect(await errorOf('treasury', replaced({}))).toBe('InvalidVault');
    expect(await errorOf('treasury', replaced({ 2: vault }))).toBe('InvalidAta');
    const noTokens = { ...funding, accounts: funding.accounts.slice(0, 7) };
    expect(await errorOf('treasury', noTokens)).toBe('InsufficientFunds');
    expect(await errorOf('treasury', funding)).toBeNull();
    expect(await statusOf(intentHash)).toBeUndefined();

    const args = bytes(le(8, destination), sized(toBytes(route)), reward);
    const publishing = { programAddress: portal, data: bytes(tag('global:publish'), args) };
    expect(await errorOf('treasury', publishing)).toBeNull();
    await reaches('settled', { intentHash });
    expect(await practice.balance('arbitrum', 'USDC', recipient)).toBe(SENT);
  });

  test('anyone can refund the creator after the deadline, and funding again pays again', async () => {
    const treasury = solana.addressOf('treasury');
    const before = await solana.balance(treasury);
    await solana.stock('stranger', 0, 1);
    const quoted = await quote('solana', 'base', UNSERVED_RECIPIENT);

    await fundOnSolana(quoted);
    expect(await refundOnSolana(quoted)).toBe('RewardNotExpired');
    await practice.controls.advance(PAST_REFUND_SECONDS);
    await reaches('refundable', quoted);
    await fundOnSolana(quoted);
    expect(await solana.balance(treasury)).toBe(before - SENT);

    expect(await refundOnSolana(quoted)).toBeNull();
    await reaches('refunded', quoted);
    expect(await solana.balance(treasury)).toBe(before);
    expect(await dataAt(solana.tokenAccountOf(await pdaOf('vault', quoted.intentHash)))).toBeNull();

    await practice.controls.advance(1);
    await fundOnSolana(quoted);
    expect(await solana.balance(treasury)).toBe(before - SENT);
  });

  test.skipIf(!fixtures)("Eco's own hash vectors match", () => {
    const path = join(fixtures!, 'solana', 'eco-hash-vectors.json');
    const { route, intent } = JSON.parse(readFileSync(path, 'utf8'));

    const decoded = SOLANA_FORMAT.decodeRoute(`0x${route.borsh}`)!;
    expect(decoded).toMatchObject({ deadline: 1_700_000_000n, nativeAmount: 10n });
    expect(keccak256(SOLANA_FORMAT.encodeRoute(decoded))).toBe(`0x${route.hash}`);

    const rest = Buffer.from(intent.routeHash + intent.rewardBorsh, 'hex');
    expect(hashOf(VAULT_ARGS.decode(bytes(le(8, intent.destination), rest)))).toBe(
      `0x${intent.hash}`,
    );
  });
});

describe('on Tron', () => {
  /** Gives the receipt's result. */
  async function sendToPortal(data: Hex): Promise<string> {
    const { transaction } = await tron.web.transactionBuilder.triggerSmartContract(
      pinned.tron!.portal,
      '',
      { txLocal: true, feeLimit: 100_000_000, input: data.slice(2) },
      [],
      tron.addressOf('treasury'),
    );
    const signed = await tron.web.trx.sign(transaction, practiceTronKey('treasury').slice(2));
    await tron.web.trx.sendRawTransaction(signed);
    return (await tron.web.trx.getUnconfirmedTransactionInfo(signed.txID)).receipt.result!;
  }

  async function fundOnTron({ execution: { transaction } }: any): Promise<void> {
    const { args } = tron.transfer(transaction.to, SENT);
    await tron.sendAs('treasury', { to: tron.usdt, method: 'approve(address,uint256)', args });
    expect(await sendToPortal(transaction.data)).toBe('SUCCESS');
  }

  test('USDT that returns false is delivered and withdrawn, to and from both families', async () => {
    const [onTron, onBase, onSolana] = [tron.newAddress(), newAddress(), await newHolder()];
    const before = await tron.balance(tron.addressOf('treasury'));
    const [unserved, fromBase, fromSolana, toBase, toSolana] = [
      await quote('base', 'tron', UNSERVED_ON_TRON),
      await quote('base', 'tron', onTron),
      await quote('solana', 'tron', onTron),
      await quote('tron', 'base', onBase),
      await quote('tron', 'solana', onSolana),
    ];
    for (const each of [unserved, fromBase]) await fundOnBase(each);
    for (const each of [toBase, toSolana]) await fundOnTron(each);
    await fundOnSolana(fromSolana);

    await reaches('settled', fromBase, fromSolana, toBase, toSolana);
    await reaches('pending', unserved);
    expect(await tron.balance(onTron)).toBe(2n * ARRIVES);
    expect(await practice.balance('base', 'USDC', onBase)).toBe(ARRIVES);
    expect(await solana.balance(onSolana)).toBe(ARRIVES);
    expect(before - (await tron.balance(tron.addressOf('treasury')))).toBe(2n * SENT);
    // It has paid two and been paid two.
    expect(await tron.balance(tron.addressOf('eco solver'))).toBe(
      10n ** 16n + 2n * (SENT - ARRIVES),
    );

    const { txHash, token } = (await statusOf(fromBase.intentHash)).destinationTx;
    expect(token).toBe(tron.usdt);
    expect((await tron.web.trx.getUnconfirmedTransactionInfo(txHash)).receipt.result).toBe(
      'SUCCESS',
    );
  });

  test('a refund works after the deadline, from a vault that is not where EVM would put it', async () => {
    const before = await tron.balance(tron.addressOf('treasury'));
    const quoted = await quote('tron', 'base', UNSERVED_RECIPIENT);
    await fundOnTron(quoted);

    const { data: funding } = quoted.execution.transaction;
    const [destination, route, reward] = decodeFunctionData({ abi: ECO_ABI, data: funding })
      .args as any;
    const args = [destination, keccak256(route), reward] as const;
    const refund = encodeFunctionData({ abi: ECO_ABI, functionName: 'refund', args });

    const evmPortal = abiAddressOf(pinned.tron!.portal);
    const evmCode = await practice.client('base').getCode({ address: EARLIER_CODE });
    const evmVault = vaultAddress(
      evmPortal,
      vaultInitCodeHash(evmPortal, evmCode!)!,
      quoted.intentHash,
    );
    expect(await tron.balance(tronAddressOf(evmVault))).toBe(0n);
    expect(await sendToPortal(refund)).toBe('REVERT');
    expect(await tron.balance(tron.addressOf('treasury'))).toBe(before - SENT);

    await practice.controls.advance(PAST_REFUND_SECONDS);
    expect(await sendToPortal(refund)).toBe('SUCCESS');
    await reaches('refunded', quoted);
    expect(await tron.balance(tron.addressOf('treasury'))).toBe(before);
  });
});

test("a quote refuses another family's address, and an amount that Solana cannot hold", async () => {
  const replies = [
    await quote('base', 'solana', newAddress()),
    await quote('base', 'tron', newAddress()),
    await quote('solana', 'base', solana.newAddress()),
    await quote('base', 'solana', solana.newAddress(), 2n ** 65n),
  ];
  expect(replies.map(({ code }) => code)).toEqual([
    ...Array(3).fill('invalid_request'),
    'amount_out_of_range',
  ]);
});

test.each([
  ['base', 'solana'],
  ['solana', 'tron'],
  ['tron', 'base'],
] as const)('each lie, and a CCTP route, changes a quote from %s to %s', async (from, to) => {
  const recipient = { base: newAddress, solana: solana.newAddress, tron: tron.newAddress }[to]();
  const termsOf = async () => {
    const { transaction, intent } = (await quote(from, to, recipient)).execution;
    const { salt: _, deadline, ...route } = intent.route;
    const reward = { ...intent.reward, deadline: intent.reward.deadline - deadline };
    return { route, reward, portal: transaction.to ?? transaction.instructions[0].programId };
  };
  const truth = await termsOf();
  expect(await termsOf()).toEqual(truth);
  expect([truth.portal, truth.route.portal]).toEqual([pinned[from]!.portal, pinned[to]!.portal]);

  const lies = LIES.map((about) => ({ mode: 'lie', about }) as const);
  for (const conduct of [...lies, { mode: 'cctp' } as const]) {
    await practice.controls.setService('eco', conduct);
    expect(await termsOf(), JSON.stringify(conduct)).not.toEqual(truth);
  }
  await practice.controls.setService('eco', { mode: 'normal' });
});
