// The practice network's stand-in for CCTP, without the desk.
import { existsSync } from 'node:fs';
import { base58 } from '@scure/base';
import type { Signature } from '@solana/kit';
import {
  type Address,
  concat,
  encodeFunctionData,
  erc20Abi,
  type Hex,
  pad,
  parseEventLogs,
  slice,
  toHex,
  zeroHash,
} from 'viem';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { BURN_LIMIT, evmContracts } from '../../src/main/practice/cctp/contracts.ts';
import { attest } from '../../src/main/practice/cctp/entries.ts';
import { type Changes, withFields } from '../../src/main/practice/cctp/message.ts';
import { loadArtifact } from '../../src/main/practice/evm/contracts.ts';
import { practiceFile } from '../../src/main/practice/folder.ts';
import { hasLitesvm } from '../../src/main/practice/solana/package.ts';
import { BLOCKED_RECIPIENT, THIEF } from '../../src/shared/practice-network.ts';
import { deploy } from '../support/contracts.ts';
import { addressOf, type Practice, startPractice } from '../support/practice.ts';
import {
  CCTP_ABI,
  type CctpMessage,
  connectCctp,
  type PracticeCctp,
} from '../support/practice-cctp.ts';
import { mintOnSolana, receiveInstruction } from '../support/practice-cctp-solana.ts';
import { connectSolana } from '../support/practice-solana.ts';
import { FIXTURES, recorded } from '../support/recordings.ts';

const { messenger, transmitter } = evmContracts();
const transmitterCode = loadArtifact('PracticeCctpTransmitter');
const USDC = 1_000_000n;

let practice: Practice;
let cctp: PracticeCctp;

beforeAll(async () => {
  practice = await startPractice({ only: ['cctp', 'solana'] });
  cctp = connectCctp(practice);
});
afterEach(() => practice.controls.setSolver('normal'));
afterAll(() => practice?.stop());

type Burn = Parameters<PracticeCctp['burnAs']>[1]['burns'][number];
type Signed = Pick<CctpMessage, 'message' | 'attestation'>;

const burn = (...burns: Burn[]): Promise<Hex> =>
  cctp.burnAs('stranger', { from: 'base', to: 'arbitrum', burns });
const first = async (tx: Hex): Promise<CctpMessage> => (await cctp.messagesOf('base', tx))[0]!;
const balance = (holder: Address): Promise<bigint> => practice.balance('arbitrum', 'USDC', holder);

function receive({ message, attestation }: Signed, to = transmitter): Promise<unknown> {
  const args = [message, attestation] as const;
  const data = encodeFunctionData({ abi: CCTP_ABI, functionName: 'receiveMessage', args });
  return practice.sendAs('arbitrum', 'stranger', { to, data });
}

test('a standard burn waits for its attestation, costs nothing, and is minted once', async () => {
  const recipient = addressOf('standard payee');
  const supply = (): Promise<bigint> =>
    practice.client('base').readContract({
      address: practice.token('base', 'USDC'),
      abi: erc20Abi,
      functionName: 'totalSupply',
    });
  const before = await supply();

  await practice.controls.setSolver('off');
  const tx = await burn({ recipient, amount: BURN_LIMIT });
  await practice.controls.advance(1);
  expect(await supply()).toBe(before);
  expect(await first(tx)).toMatchObject({ message: '0x', attestation: 'PENDING' });
  expect(await cctp.messagesOf('ethereum', tx)).toEqual([]);

  await practice.controls.setSolver('normal');
  expect(await balance(recipient)).toBe(0n);
  await cctp.mintAs('stranger', 'base', tx);
  expect(await balance(recipient)).toBe(BURN_LIMIT);
  await expect(cctp.mintAs('stranger', 'base', tx)).rejects.toThrow('Nonce already used');
});

test('burns in one transaction each have a nonce, and a low fee makes a fast one standard', async () => {
  const recipient = addressOf('fast payee');
  const fast = { recipient, amount: 100n * USDC, fast: true };
  const tx = await burn(fast, fast, { ...fast, maxFee: 12_999n });

  const fees = await (await fetch(`${cctp.api}/v2/burn/USDC/fees/6/3`)).json();
  expect(fees).toEqual([
    { finalityThreshold: 1000, minimumFee: 1.3 },
    { finalityThreshold: 2000, minimumFee: 0 },
  ]);
  const { allowance } = await (await fetch(`${cctp.api}/v2/fastBurn/USDC/allowance`)).json();
  expect(allowance).toBe(19_999_800);

  const terms = (await cctp.attested('base', tx)).map(({ delayReason, decodedMessage }) => [
    decodedMessage?.finalityThresholdExecuted,
    delayReason,
  ]);
  expect(terms).toEqual([
    ['2000', 'insufficient_fee'],
    ['1000', null],
    ['1000', null],
  ]);

  await cctp.mintAs('stranger', 'base', tx);
  expect(await balance(recipient)).toBe(300n * USDC - 26_000n);
  expect(await balance(addressOf('circle'))).toBe(26_000n);
});

test('a fast attestation expires in a day, and a new one has the same nonce and fee', async () => {
  const recipient = addressOf('late payee');
  const tx = await burn({ recipient, amount: 100n * USDC, fast: true });
  const old = await first(tx);

  await cctp.expireAttestations();
  expect(await first(tx)).toEqual(old);
  await expect(receive(old)).rejects.toThrow('Message expired and must be re-signed');

  await fetch(`${cctp.api}/v2/reattest/${old.eventNonce}`, { method: 'POST' });
  const reply = await fetch(`${cctp.api}/v2/messages/6?nonce=${old.eventNonce}`);
  const [renewed] = (await reply.json()).messages;
  expect(renewed.message).toBe(
    withFields(old.message, { finalityThresholdExecuted: 2000, expirationBlock: 0 }),
  );
  await receive(renewed);
  expect(await balance(recipient)).toBe(100n * USDC - 13_000n);
});

test('the messenger refuses a burn that Circle would', async () => {
  const recipient = addressOf('payee');
  const refusals: [Burn, string][] = [
    [{ recipient, amount: 0n }, 'Amount must be nonzero'],
    [{ recipient: zeroHash, amount: 5n }, 'Mint recipient must be nonzero'],
    [{ recipient, amount: 5n, maxFee: 5n }, 'Max fee must be less than amount'],
    [{ recipient, amount: BURN_LIMIT + 1n }, 'Burn amount exceeds per tx limit'],
  ];
  const usdc = practice.token('base', 'USDC');
  const sendAs = (role: string, to: Address, data: Hex): Promise<unknown> =>
    practice.sendAs('base', role, { to, data });
  const call = (abi: unknown, functionName: string, ...args: unknown[]): Hex =>
    encodeFunctionData({ abi: abi as typeof transmitterCode.abi, functionName, args });
  const deposit = ({ amount, recipient: to, maxFee = 0n }: Burn, domain = 3): Promise<unknown> => {
    const args = [amount, domain, pad(to as Hex), usdc, zeroHash, maxFee, 2000];
    return sendAs('treasury', messenger, call(CCTP_ABI, 'depositForBurn', ...args));
  };

  await sendAs('treasury', usdc, call(erc20Abi, 'approve', messenger, 2n * BURN_LIMIT));
  for (const [refused, reason] of refusals) await expect(deposit(refused)).rejects.toThrow(reason);
  await expect(deposit({ recipient, amount: 5n }, 6)).rejects.toThrow('No TokenMessenger');

  const { abi } = loadArtifact('PracticeCctpMessenger');
  await sendAs('circle', messenger, call(abi, 'denylist', addressOf('treasury')));
  await expect(deposit({ recipient, amount: 5n })).rejects.toThrow('account is on denylist');
});

test('the transmitter refuses a message that Circle would, however well it is signed', async () => {
  const recipient = addressOf('careful payee');
  const tx = await burn({ recipient, amount: 100n * USDC, fast: true });
  const { message, attestation } = await first(tx);

  const refusals: [Changes, string][] = [
    [{ nonce: 0 }, 'Nonce already used'],
    [{ version: 0 }, 'Invalid message version'],
    [{ destinationDomain: 0 }, 'Invalid destination domain'],
    [{ destinationCaller: THIEF }, 'Invalid caller for message'],
    [{ sender: THIEF }, 'Remote TokenMessenger unsupported'],
    [{ finalityThresholdExecuted: 499 }, 'Unsupported finality threshold'],
    [{ feeExecuted: 20_001 }, 'Fee exceeds max fee'],
    [{ feeExecuted: 100n * USDC }, 'Fee equals or exceeds amount'],
    [{ burnToken: THIEF }, 'Mint token not supported'],
    [{ mintRecipient: BLOCKED_RECIPIENT }, 'account is blacklisted'],
  ];
  for (const [changes, reason] of refusals) {
    const changed = withFields(message, changes);
    const signed = { message: changed, attestation: await attest(changed) };
    await expect(receive(signed)).rejects.toThrow(reason);
  }

  const [one, two] = [slice(attestation, 0, 65), slice(attestation, 65)];
  const forgeries: [Signed, string][] = [
    [{ message, attestation: one }, 'Invalid attestation length'],
    [{ message, attestation: concat([two, one]) }, 'Invalid signature order or dupe'],
    [{ message, attestation: concat([one, one]) }, 'Invalid signature order or dupe'],
    [{ message: withFields(message, { amount: USDC }), attestation }, 'not attester'],
  ];
  for (const [forged, reason] of forgeries) await expect(receive(forged)).rejects.toThrow(reason);
  expect(await balance(recipient)).toBe(0n);
});

test('a lying service signs its lie, so a desk that submits it pays the thief', async () => {
  const tx = await burn({ recipient: addressOf('payee'), amount: 100n * USDC, fast: true });

  await practice.controls.setService('cctp', { mode: 'lie', about: 'recipient' });
  await cctp.mintAs('stranger', 'base', tx);
  await practice.controls.setService('cctp', { mode: 'normal' });
  expect(await balance(THIEF)).toBe(100n * USDC - 13_000n);
});

test('too many requests in a second block all requests for five minutes', async () => {
  const ask = async (): Promise<number> =>
    (await fetch(`${cctp.api}/v2/burn/USDC/fees/0/6`)).status;

  await practice.controls.advance(1);
  const statuses = await Promise.all(Array.from({ length: 36 }, ask));
  expect(statuses.filter((status) => status === 200)).toHaveLength(35);

  await practice.controls.advance(200);
  expect(await ask()).toBe(429);
  await practice.controls.advance(100);
  expect(await ask()).toBe(200);
});

test.skipIf(!FIXTURES)("Circle's recorded attestations verify, given their signers", async () => {
  const client = practice.client('arbitrum');
  const signers = [
    '0x49fD63506E0D88E07511aD95bAe7B2A31aF98b28',
    '0x8867a67cDa4BC788C6E819BaeaEc60b867865287',
  ];
  const entries = [
    recorded('cctp/iris-fast-sepolia-to-fuji.json').messages[0],
    recorded('cctp/iris-message-fast-sepolia-to-base.json'),
  ];

  for (const entry of entries) {
    const { destinationDomain, recipient, messageBody } = entry.decodedMessage;
    // In place of the testnet's messenger, code that answers true to any call.
    await client.setCode({ address: recipient, bytecode: '0x600160005260206000f3' });
    const trusting = await deploy(client, transmitterCode, THIEF, +destinationDomain, signers);

    await expect(receive(entry)).rejects.toThrow('Invalid signature: not attester');
    await receive(entry, trusting);

    const logs = await client.getLogs({ address: trusting, fromBlock: 0n });
    expect(parseEventLogs({ abi: transmitterCode.abi, logs })).toMatchObject([
      { args: { sourceDomain: 0, nonce: entry.eventNonce, messageBody } },
    ]);
  }
});

test.skipIf(!FIXTURES)('the same burn as a recorded one gets the same reply', async () => {
  const real = recorded('cctp/iris-message-fast-sepolia-to-base.json');
  const { decodedMessage: header } = real;
  const { decodedMessageBody: body } = header;

  const burns = [{ recipient: body.mintRecipient, amount: 100_000n, maxFee: 11n, fast: true }];
  const tx = await cctp.burnAs('stranger', { from: 'ethereum', to: 'base', burns });
  const [ours] = await cctp.messagesOf('ethereum', tx);

  // All that may differ: addresses, the nonce, the expiry, and the signatures over them.
  const differences: [string, string][] = [
    [real.attestation, ours!.attestation],
    [real.eventNonce, ours!.eventNonce],
    [header.sender, messenger],
    [body.burnToken, practice.token('ethereum', 'USDC')],
    [body.messageSender, addressOf('stranger')],
  ];
  const expiry = ours!.decodedMessage!.decodedMessageBody.expirationBlock;
  const word = (decimal: string): string => BigInt(decimal).toString(16).padStart(64, '0');

  const expected = differences
    .reduce(
      (text, [theirs, own]) => text.replaceAll(theirs.slice(2), own.slice(2).toLowerCase()),
      JSON.stringify(real),
    )
    .replaceAll(word(body.expirationBlock), word(expiry))
    .replace(body.expirationBlock, expiry);
  expect(ours).toEqual(JSON.parse(expected));
});

test('transfers between EVM chains have not started Solana', () => {
  expect(existsSync(practiceFile(practice.home, 'solana.jsonl'))).toBe(false);
});

test.skipIf(!hasLitesvm())('Solana pays a token account once, and only if it exists', async () => {
  const solana = connectSolana(practice);
  const wallet = solana.newAddress();
  const burns = [{ recipient: solana.tokenAccountOf(wallet), amount: 100n * USDC, fast: true }];
  const tx = await cctp.burnAs('stranger', { from: 'base', to: 'solana', burns });

  await expect(cctp.mintAs('stranger', 'base', tx)).rejects.toThrow('AccountNotInitialized');
  expect(existsSync(practiceFile(practice.home, 'solana.jsonl'))).toBe(true);

  // Lamports at the nonce's address do not use the nonce.
  const { accounts = [] } = receiveInstruction(wallet, await first(tx));
  await solana.setAccount(accounts[4]!.address, {});
  await solana.mint(wallet, 0n);

  const [signature] = await cctp.mintAs('stranger', 'base', tx);
  await expect(cctp.mintAs('other', 'base', tx)).rejects.toThrow('already in use');
  expect(await solana.balance(wallet)).toBe(100n * USDC - 13_000n);
  expect(await solana.balance(solana.addressOf('circle'))).toBe(13_000n);

  const landed = await solana.rpc
    .getTransaction(signature as Signature, {
      commitment: 'confirmed',
      encoding: 'json',
      maxSupportedTransactionVersion: 0,
    })
    .send();
  const events = landed!
    .meta!.innerInstructions![0]!.instructions.map(({ data }) => toHex(base58.decode(data)))
    .filter((data) => data.startsWith('0xe445a52e51cb9a1d'));
  // The discriminators of MintAndWithdraw and MessageReceived in Circle's IDL.
  expect(events.map((data) => slice(data, 8, 16))).toEqual([
    '0x4b43e546a27e0047',
    '0xe7442f4dadf19da6',
  ]);
});

test.skipIf(!hasLitesvm())(
  'Solana refuses a wallet, a forgery and an expired message',
  async () => {
    const solana = connectSolana(practice);
    const wallet = solana.addressOf('payee');
    await solana.stock('payee', 1, 1);

    const burns = [{ recipient: solana.tokenAccountOf(wallet), amount: 100n * USDC, fast: true }];
    const tx = await cctp.burnAs('stranger', { from: 'base', to: 'solana', burns });
    const { message, attestation } = await first(tx);

    const refusals: [Changes, string][] = [
      [{ mintRecipient: toHex(base58.decode(wallet)) }, 'AccountOwnedByWrongProgram'],
      [{ destinationDomain: 3 }, 'InvalidDestinationDomain. Error Number: 6018'],
      [{ destinationCaller: THIEF }, 'InvalidDestinationCaller. Error Number: 6014'],
      [{ sender: THIEF }, 'InvalidTokenMessenger. Error Number: 6002'],
      [{ feeExecuted: 20_001 }, 'FeeExceedsMaxFee. Error Number: 6015'],
    ];
    for (const [changes, reason] of refusals) {
      const changed = withFields(message, changes);
      const signed = { message: changed, attestation: await attest(changed) };
      await expect(mintOnSolana(practice, 'stranger', signed)).rejects.toThrow(reason);
    }
    const forged = { message: withFields(message, { amount: USDC }), attestation };
    await expect(mintOnSolana(practice, 'stranger', forged)).rejects.toThrow('AttesterSignature');

    await cctp.expireAttestations();
    await expect(cctp.mintAs('stranger', 'base', tx)).rejects.toThrow('MessageExpired');
    expect(await solana.balance(wallet)).toBe(USDC);
  },
);
