import { createHash } from 'node:crypto';
import {
  type Address,
  appendTransactionMessageInstructions,
  type Blockhash,
  type CompiledTransactionMessageWithLifetime,
  compileTransaction,
  createTransactionMessage,
  getCompiledTransactionMessageCodec,
  getTransactionCodec,
  type Instruction,
  type LegacyCompiledTransactionMessage,
  pipe,
  setTransactionMessageFeePayer,
  setTransactionMessageLifetimeUsingBlockhash,
  type V0CompiledTransactionMessage,
} from '@solana/kit';
import { must } from '../../../shared/collections.ts';
import { verifyEd25519 } from '../../signers/ed25519.ts';
import type { Read } from './accounts.ts';
import { addressFrom, bytesOf, COMPUTE_BUDGET_PROGRAM, SYSTEM_PROGRAM } from './addresses.ts';

export const MAX_TRANSACTION_BYTES = 1_232;

type Message = (LegacyCompiledTransactionMessage | V0CompiledTransactionMessage) &
  CompiledTransactionMessageWithLifetime;

export type Wire = { signatures: Buffer[]; message: Message; messageBytes: Buffer };

export type Meta = { address: Address; isSigner: boolean; isWritable: boolean };

export type PlainInstruction = { program: Address; accounts: Meta[]; data: Buffer };

/** A transaction whose lookup tables have been read. */
export type Transaction = Wire & {
  keys: Address[];
  loadedAddresses: { readonly: Address[]; writable: Address[] };
  instructions: PlainInstruction[];
};

const SIGNATURE_BYTES = 64;
const LOOKUP_TABLE_PROGRAM = 'AddressLookupTab1e1111111111111111111111111';
const LOOKUP_TABLE_HEADER_BYTES = 56;

const messageCodec = getCompiledTransactionMessageCodec();
const transactionCodec = getTransactionCodec();

export function decodeWire(bytes: Uint8Array): Wire {
  const { signatures, messageBytes } = transactionCodec.decode(bytes);
  const message = messageCodec.decode(messageBytes);
  if (message.version === 1) throw new Error('the practice chain takes no version 1');

  return {
    signatures: Object.values(signatures).map((signature) =>
      signature ? Buffer.from(signature) : Buffer.alloc(SIGNATURE_BYTES),
    ),
    message,
    messageBytes: Buffer.from(messageCodec.encode(message)),
  };
}

export function encodeWire({ signatures, messageBytes }: Wire): Buffer {
  return Buffer.concat([Buffer.of(signatures.length), ...signatures, messageBytes]);
}

/** Its signatures are zeros. */
export function compile(payer: Address, instructions: Instruction[], blockhash: string): Wire {
  const lifetime = { blockhash: blockhash as Blockhash, lastValidBlockHeight: 0n };
  const message = pipe(
    createTransactionMessage({ version: 0 }),
    (empty) => setTransactionMessageFeePayer(payer, empty),
    (paid) => setTransactionMessageLifetimeUsingBlockhash(lifetime, paid),
    (timed) => appendTransactionMessageInstructions(instructions, timed),
  );
  return decodeWire(Buffer.from(transactionCodec.encode(compileTransaction(message))));
}

export function withBlockhash(wire: Wire, blockhash: string): Wire {
  const message = { ...wire.message, lifetimeToken: blockhash };
  return { ...wire, message, messageBytes: Buffer.from(messageCodec.encode(message)) };
}

export function signatureOf({ signatures }: Wire): string {
  return addressFrom(must(signatures[0]));
}

/** agave knows a duplicate by its message, whatever its signatures. */
export function messageHashOf({ messageBytes }: Wire): string {
  return createHash('sha256').update(messageBytes).digest('base64');
}

export function isSigned({ signatures, message, messageBytes }: Wire): boolean {
  return signatures.every((signature, index) =>
    verifyEd25519(bytesOf(must(message.staticAccounts[index])), messageBytes, signature),
  );
}

export function lookupsOf({ message }: Wire): V0CompiledTransactionMessage['addressTableLookups'] {
  return message.version === 0 ? (message.addressTableLookups ?? []) : undefined;
}

/** Checks it as agave's `sanitize` does, and reads its lookup tables. Messages are agave's. */
export function resolve(wire: Wire, read: Read): Transaction {
  const { header, staticAccounts, instructions } = wire.message;
  const lookups = lookupsOf(wire) ?? [];
  const load = (kind: 'writableIndexes' | 'readonlyIndexes'): Address[] =>
    lookups.flatMap((lookup) => lookUp(read, lookup.lookupTableAddress, lookup[kind]));

  const loadedAddresses = { readonly: load('readonlyIndexes'), writable: load('writableIndexes') };
  const keys = [...staticAccounts, ...loadedAddresses.writable, ...loadedAddresses.readonly];

  const signers = header.numSignerAccounts;
  const isSane =
    header.numReadonlySignerAccounts < signers &&
    wire.signatures.length === signers &&
    signers + header.numReadonlyNonSignerAccounts <= staticAccounts.length &&
    instructions.every(
      ({ programAddressIndex: program, accountIndices = [] }) =>
        program > 0 &&
        program < staticAccounts.length &&
        accountIndices.every((index) => index < keys.length),
    );
  if (!isSane) {
    throw new Error('Transaction failed to sanitize accounts offsets correctly');
  }

  const programs = instructions.map(({ programAddressIndex }) => programAddressIndex);
  const isWritable = (index: number): boolean => {
    if (programs.includes(index)) return false;
    if (index < signers) return index < signers - header.numReadonlySignerAccounts;
    return index < staticAccounts.length
      ? index < staticAccounts.length - header.numReadonlyNonSignerAccounts
      : index < staticAccounts.length + loadedAddresses.writable.length;
  };

  return {
    ...wire,
    keys,
    loadedAddresses,
    instructions: instructions.map(({ programAddressIndex, accountIndices = [], data }) => ({
      program: must(keys[programAddressIndex]),
      accounts: accountIndices.map((index) => ({
        address: must(keys[index]),
        isSigner: index < signers,
        isWritable: isWritable(index),
      })),
      data: Buffer.from(data ?? []),
    })),
  };
}

function lookUp(read: Read, address: Address, indexes: readonly number[]): Address[] {
  const table = read(address);
  if (table?.owner !== LOOKUP_TABLE_PROGRAM) {
    throw new Error("Transaction loads an address table account that doesn't exist");
  }

  return indexes.map((index) => {
    const start = LOOKUP_TABLE_HEADER_BYTES + 32 * index;
    if (start + 32 <= table.data.length) return addressFrom(table.data.subarray(start, start + 32));
    throw new Error('Transaction address table lookup uses an invalid index');
  });
}

export const MAX_UNITS = 1_400_000;
export const SET_UNIT_LIMIT = 2;
const SET_UNIT_PRICE = 3;

/** Only for a transaction that litesvm has accepted. The price is in millionths of a lamport. */
export function budgetOf({ instructions }: Transaction): { limit: number; price: bigint } {
  const setting = (tag: number): Buffer | undefined =>
    instructions.find(({ program, data }) => program === COMPUTE_BUDGET_PROGRAM && data[0] === tag)
      ?.data;
  const byDefault = instructions.reduce(
    (sum, { program }) =>
      sum + ([COMPUTE_BUDGET_PROGRAM, SYSTEM_PROGRAM].includes(program) ? 3_000 : 200_000),
    0,
  );

  return {
    limit: Math.min(setting(SET_UNIT_LIMIT)?.readUInt32LE(1) ?? byDefault, MAX_UNITS),
    price: setting(SET_UNIT_PRICE)?.readBigUInt64LE(1) ?? 0n,
  };
}
