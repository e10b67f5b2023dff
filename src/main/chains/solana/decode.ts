// Reads a transaction as it travels: legacy, version 0 or version 1.
import { base58 } from '@scure/base';
import { bytesToHex } from 'viem';
import type { Instruction } from '../../journal/model/records.ts';
import { InvalidProof } from '../invalid-proof.ts';

export type Wire = {
  /** The bytes that are signed. */
  message: Buffer;
  /** The fee payer's is first. */
  signatures: { signer: string; signature: Buffer }[];
  /** An address from a lookup table is empty, since the table is not in the transaction. */
  instructions: Instruction[];
};

type Reader = { take(length: number): Buffer; byte(): number; compact(): number; at(): number };
type Compiled = { program: number; accounts: Buffer; data: Buffer };
type Message = { signerCount: number; keys: Buffer[]; compiled: Compiled[] };

const [VERSION_0, VERSION_1] = [0x80, 0x81];
const [KEY_BYTES, SIGNATURE_BYTES] = [32, 64];

const times = <T>(length: number, read: () => T): T[] => Array.from({ length }, read);

/** Throws `InvalidProof` on bytes that are no transaction. */
export function decodeWire(bytes: Buffer): Wire {
  const reader = readerOf(bytes);
  const signaturesOf = (count: number): Buffer[] =>
    times(count, () => reader.take(SIGNATURE_BYTES));

  // Version 1 has its signatures after the message.
  const isVersion1 = bytes[0] === VERSION_1;
  const before = isVersion1 ? [] : signaturesOf(reader.compact());
  const start = reader.at();
  const { signerCount, keys, compiled } = isVersion1 ? readVersion1(reader) : readEarlier(reader);
  const message = bytes.subarray(start, reader.at());
  const signatures = isVersion1 ? signaturesOf(signerCount) : before;

  if (reader.at() < bytes.length || signatures.length !== signerCount || signerCount > keys.length)
    throw new InvalidProof('the signatures do not fit the message');

  const addresses = keys.map((key) => base58.encode(key));
  const addressAt = (index: number): string => addresses[index] ?? '';
  return {
    message,
    signatures: signatures.map((signature, index) => ({ signer: addressAt(index), signature })),
    instructions: compiled.map(({ program, accounts, data }) => ({
      program: addressAt(program),
      accounts: [...accounts].map((index) => ({ address: addressAt(index) })),
      data: bytesToHex(data),
    })),
  };
}

function readEarlier({ take, byte, compact }: Reader): Message {
  const first = byte();
  const signerCount = first === VERSION_0 ? byte() : first;
  take(2);
  const keys = times(compact(), () => take(KEY_BYTES));
  take(KEY_BYTES);
  const compiled = times(compact(), () => ({
    program: byte(),
    accounts: take(compact()),
    data: take(compact()),
  }));

  // Each lookup is a table's address and two lists of indices.
  if (first === VERSION_0)
    times(compact(), () => [take(KEY_BYTES), take(compact()), take(compact())]);
  return { signerCount, keys, compiled };
}

function readVersion1({ take, byte }: Reader): Message {
  const signerCount = take(4).readUInt8(1);
  const mask = take(4).readUInt32LE();
  take(KEY_BYTES);
  const [instructionCount, keyCount] = [byte(), byte()];
  const keys = times(keyCount, () => take(KEY_BYTES));

  // Each bit of the mask stands for four bytes of the compute budget.
  take(4 * mask.toString(2).replaceAll('0', '').length);
  const compiled = times(instructionCount, () => take(4)).map((header) => ({
    program: header.readUInt8(0),
    accounts: take(header.readUInt8(1)),
    data: take(header.readUInt16LE(2)),
  }));
  return { signerCount, keys, compiled };
}

function readerOf(bytes: Buffer): Reader {
  let at = 0;

  function take(length: number): Buffer {
    if (at + length > bytes.length) throw new InvalidProof('the transaction is cut short');
    at += length;
    return bytes.subarray(at - length, at);
  }
  const byte = (): number => take(1).readUInt8();

  /** No transaction is long enough to need a third byte. */
  function compact(): number {
    const low = byte();
    return low < 0x80 ? low : (low & 0x7f) | (byte() << 7);
  }
  return { take, byte, compact, at: () => at };
}
