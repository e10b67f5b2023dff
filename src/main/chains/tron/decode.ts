// Reads a header and a transaction out of their protobuf bytes. Field numbers are Tron.proto's.
import { NATIVE_TRX, type TronAddress, tronAddressOf } from '../../../shared/families/tron.ts';
import type { Payment } from '../evidence.ts';
import { InvalidProof } from '../invalid-proof.ts';
import { RESULTS } from './inclusion.ts';
import { TYPES } from './protobuf.ts';

type Header = { number: bigint; root: Buffer; witness: TronAddress };

type Transaction = {
  raw: Buffer;
  signatures: Buffer[];
  owner: TronAddress;
  result: string;
  /** What it asks for itself: a payment of TRX, or a token's `transfer`. */
  payment: Payment | null;
  isCall: boolean;
};

type Message = {
  all(field: number): Buffer[];
  bytes(field: number): Buffer;
  integer(field: number): bigint;
};

const ADDRESS_BYTES = 21;
const TRANSFER_SELECTOR = 'a9059cbb';
const TRANSFER_BYTES = 68;

/** A shift would wrap a larger key around to another field's number. */
const LARGEST_KEY = 2 ** 31 - 1;

export function decodeHeader(bytes: Buffer): Header {
  const header = messageIn(bytes);
  return { number: header.integer(7), root: header.bytes(2), witness: addressIn(header.bytes(9)) };
}

export function decodeTransaction(bytes: Buffer): Transaction {
  const envelope = messageIn(bytes);
  const raw = envelope.bytes(1);
  const contract = messageIn(messageIn(raw).bytes(11));
  const value = messageIn(messageIn(contract.bytes(2)).bytes(2));

  const type = Number(contract.integer(1));
  const isCall = type === TYPES.TriggerSmartContract;
  const isPayment = type === TYPES.TransferContract;
  // A few types, such as a payment of a TRC-10 token, name their owner second.
  const owner = addressIn(value.bytes(value.bytes(1).length === ADDRESS_BYTES ? 1 : 2));
  const payment = isPayment
    ? { token: NATIVE_TRX, from: owner, to: addressIn(value.bytes(2)), amount: value.integer(3) }
    : null;

  // What calls no contract is in a block only if it succeeded, and old blocks give it no code.
  const ret = messageIn(envelope.all(5)[0] ?? Buffer.alloc(0));
  const code = Number(ret.integer(3)) || (isPayment ? RESULTS.indexOf('SUCCESS') : 0);
  const result = ret.integer(2) === 0n ? (RESULTS[code] ?? `code ${code}`) : 'FAILED';

  const paid = isCall ? transferIn(owner, value) : payment;
  return { raw, signatures: envelope.all(2), owner, result, payment: paid, isCall };
}

function transferIn(from: TronAddress, call: Message): Payment | null {
  const data = call.bytes(4);
  if (data.length < TRANSFER_BYTES || data.toString('hex', 0, 4) !== TRANSFER_SELECTOR) return null;

  const amount = BigInt(`0x${data.toString('hex', 36, TRANSFER_BYTES)}`);
  return { token: addressIn(call.bytes(2)), from, to: addressIn(data.subarray(4, 36)), amount };
}

function addressIn(bytes: Buffer): TronAddress {
  if (bytes.length < ADDRESS_BYTES) throw new InvalidProof('an address is too short');
  return tronAddressOf(bytes.toString('hex'));
}

/** Tron's messages have only varints and length-delimited fields. */
function messageIn(bytes: Buffer): Message {
  const integers = new Map<number, bigint>();
  const parts: [field: number, bytes: Buffer][] = [];
  let at = 0;

  function varint(): bigint {
    for (let [value, shift] = [0n, 0n]; shift < 70n; shift += 7n) {
      const byte = bytes[at++];
      if (byte === undefined) throw new InvalidProof('a varint is cut short');
      value |= BigInt(byte & 0x7f) << shift;
      if (byte < 0x80) return BigInt.asUintN(64, value);
    }
    throw new InvalidProof('a varint is too long');
  }

  while (at < bytes.length) {
    const [key, value] = [Number(varint()), varint()];
    if (key % 8 === 0 && key <= LARGEST_KEY) {
      integers.set(key >> 3, value);
      continue;
    }
    const end = at + Number(value);
    if (key % 8 !== 2 || key > LARGEST_KEY || end > bytes.length)
      throw new InvalidProof('a field is malformed');
    parts.push([key >> 3, bytes.subarray(at, end)]);
    at = end;
  }

  const all = (field: number): Buffer[] =>
    parts.filter(([number]) => number === field).map(([, part]) => part);
  return {
    all,
    bytes: (field) => all(field).at(-1) ?? Buffer.alloc(0),
    integer: (field) => integers.get(field) ?? 0n,
  };
}
