// Stands in for `receive_message` of Circle's MessageTransmitterV2.
import { secp256k1 } from '@noble/curves/secp256k1';
import {
  type Address,
  addCodecSizePrefix,
  createNoopSigner,
  fixCodecSize,
  getAddressCodec,
  getBytesCodec,
  getStructCodec,
  getU8Codec,
  getU32Codec,
} from '@solana/kit';
import {
  getAllocateInstruction,
  getAssignInstruction,
  getTransferSolInstruction,
} from '@solana-program/system';
import { type Hex, hexToBytes, keccak256, slice, toHex } from 'viem';
import { bytesOf, SYSTEM_PROGRAM } from '../../solana/addresses.ts';
import {
  accountsOf,
  argumentsOf,
  createPda,
  dispatch,
  emitByCall,
  failCheck,
  failingAt,
  tagged,
} from '../../solana/anchor.ts';
import { type Call, findPda, type Program, pda, toInstruction } from '../../solana/program.ts';
import { solanaPrograms } from '../contracts.ts';
import { bytesFrom, fieldOf, HEADER_BYTES, numberIn, STANDARD } from '../message.ts';
import { encodeState, installAccounts, keyOf, readState, type State } from './accounts.ts';

const fail = failingAt({
  ProgramPaused: 1,
  InvalidDestinationCaller: 14,
  InvalidDestinationDomain: 18,
  InvalidMessageVersion: 19,
  InvalidRecipientProgram: 21,
  MalformedMessage: 25,
  InvalidSignatureOrderOrDupe: 26,
  InvalidAttesterSignature: 27,
  InvalidAttestationLength: 28,
  InvalidSignatureRecoveryId: 29,
  InvalidSignatureSValue: 30,
});

const [key, u32] = [getAddressCodec(), getU32Codec()];
const bytes = addCodecSizePrefix(getBytesCodec(), u32);

export const RECEIVE_PARAMS = getStructCodec([
  ['message', bytes],
  ['attestation', bytes],
]);

export const HANDLER_PARAMS = getStructCodec([
  ['sourceDomain', u32],
  ['sender', key],
  ['finality', u32],
  ['body', bytes],
  ['authorityBump', getU8Codec()],
]);

const MESSAGE_RECEIVED = getStructCodec([
  ['caller', key],
  ['sourceDomain', u32],
  ['nonce', fixCodecSize(getBytesCodec(), 32)],
  ['sender', key],
  ['finality', u32],
  ['body', bytes],
]);

export const AUTHORITY_SEED = 'message_transmitter_authority';

const SIGNATURE_BYTES = 65;

/** An estimate. Each of the two signatures costs 25,000 to recover. */
const UNITS = 100_000;

export function transmitterProgram(): Program {
  return {
    id: solanaPrograms().transmitter,
    units: UNITS,
    install: installAccounts,
    run: (call) => dispatch(call, { receive_message: receiveMessage }),
  };
}

function receiveMessage(call: Call): void {
  const params = argumentsOf(call, RECEIVE_PARAMS);
  const message = toHex(params.message as Uint8Array);
  const accounts = accountsOf(call, {
    payer: { signer: true, mut: true },
    caller: { signer: true },
    authority: {},
    state: {},
    usedNonce: { mut: true },
    receiver: {},
    system: { program: SYSTEM_PROGRAM },
    eventAuthority: {},
    program: {},
  });
  const { caller, receiver } = accounts;
  const state = readState(call, 'MessageTransmitter', accounts.state);

  const nonce = params.message.slice(12, 44);
  spendNonce(call, accounts.payer, accounts.usedNonce, nonce);

  const seeds = [AUTHORITY_SEED, bytesOf(receiver)];
  const authority = findPda(call.program, seeds);
  if (accounts.authority !== authority.address) failCheck(call, 'ConstraintSeeds');
  if (!call.read(receiver)?.executable || receiver === call.program) {
    failCheck(call, 'ConstraintRaw');
  }

  if (state.paused) fail(call, 'ProgramPaused');
  if (params.message.length < HEADER_BYTES) fail(call, 'MalformedMessage');
  if (Number(numberIn(message, 'version')) !== state.version) fail(call, 'InvalidMessageVersion');
  checkSignatures(call, state, message, params.attestation as Uint8Array);

  if (Number(numberIn(message, 'destinationDomain')) !== state.localDomain) {
    fail(call, 'InvalidDestinationDomain');
  }
  const allowed = keyOf(fieldOf(message, 'destinationCaller'));
  if (allowed !== SYSTEM_PROGRAM && allowed !== caller) fail(call, 'InvalidDestinationCaller');
  if (keyOf(fieldOf(message, 'recipient')) !== receiver) fail(call, 'InvalidRecipientProgram');

  const received = {
    sourceDomain: Number(numberIn(message, 'sourceDomain')),
    sender: keyOf(fieldOf(message, 'sender')),
    finality: Number(numberIn(message, 'finalityThresholdExecuted')),
    body: hexToBytes(bytesFrom(message, HEADER_BYTES)),
  };
  const handler = `handle_receive_${received.finality < STANDARD ? 'un' : ''}finalized_message`;
  const handling = HANDLER_PARAMS.encode({ ...received, authorityBump: authority.bump });
  const signer = { address: authority.address, isSigner: true, isWritable: false };

  call.invoke(
    toInstruction({
      program: receiver,
      accounts: [signer, ...accounts.remaining],
      data: tagged(`global:${handler}`, handling),
    }),
    seeds,
  );
  const event = MESSAGE_RECEIVED.encode({ ...received, caller, nonce });
  emitByCall(call, accounts.eventAuthority, 'MessageReceived', event);
}

/**
 * As Anchor's `init`. A used nonce fails in the system program, as "already in use". Lamports that
 * somebody has sent to the address do not use the nonce.
 */
function spendNonce(call: Call, payer: Address, account: Address, nonce: Uint8Array): void {
  const seeds = ['used_nonce', nonce];
  if (account !== pda(call.program, ...seeds)) failCheck(call, 'ConstraintSeeds');

  const data = encodeState('UsedNonce', { isUsed: true });
  const held = call.read(account)?.lamports;
  if (!held) {
    createPda(call, payer, seeds, data);
    return;
  }

  const amount = call.rentOf(data.length) - held;
  const [source, signer] = [createNoopSigner(payer), createNoopSigner(account)];
  if (amount > 0n) call.invoke(getTransferSolInstruction({ source, destination: account, amount }));
  call.invoke(getAllocateInstruction({ newAccount: signer, space: data.length }), seeds);
  call.invoke(getAssignInstruction({ account: signer, programAddress: call.program }), seeds);
  call.write(account, data);
}

function checkSignatures(
  call: Call,
  { signatureThreshold, enabledAttesters }: State<'MessageTransmitter'>,
  message: Hex,
  attestation: Uint8Array,
): void {
  if (attestation.length !== signatureThreshold * SIGNATURE_BYTES) {
    fail(call, 'InvalidAttestationLength');
  }

  let previous = 0n;
  for (let start = 0; start < attestation.length; start += SIGNATURE_BYTES) {
    const signer = signerOf(call, message, attestation.subarray(start, start + SIGNATURE_BYTES));
    if (BigInt(signer) <= previous) fail(call, 'InvalidSignatureOrderOrDupe');
    if (!enabledAttesters.includes(keyOf(signer))) fail(call, 'InvalidAttesterSignature');
    previous = BigInt(signer);
  }
}

/** viem recovers only asynchronously, which would let a request in halfway through a transaction. */
function signerOf(call: Call, message: Hex, signature: Uint8Array): Hex {
  const recovery = (signature[64] ?? 0) - 27;
  if (recovery < 0 || recovery > 3) fail(call, 'InvalidSignatureRecoveryId');

  const s = BigInt(toHex(signature.subarray(32, 64)));
  if (s > secp256k1.CURVE.n / 2n && s < secp256k1.CURVE.n) fail(call, 'InvalidSignatureSValue');

  try {
    const point = secp256k1.Signature.fromCompact(signature.subarray(0, 64))
      .addRecoveryBit(recovery)
      .recoverPublicKey(keccak256(message, 'bytes'));
    return slice(keccak256(point.toRawBytes(false).subarray(1)), 12);
  } catch {
    return fail(call, 'InvalidAttesterSignature');
  }
}
