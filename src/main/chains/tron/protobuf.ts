// The two kinds of Tron transaction that the desk signs: a call, and a payment of TRX. Field numbers are
// those of java-tron's Tron.proto. The bytes are always built here, and never by a node or a service.
import type { Hex } from 'viem';
import { type TronAddress, tronBytesOf } from '../../../shared/families/tron.ts';
import type { TronCall, TronTransfer } from '../../journal/model/records.ts';

export type RawTransaction = (TronCall | TronTransfer) & {
  /** The id of a recent block, which binds the transaction to its network and its fork. */
  referenceBlock: string;
  /** In milliseconds, as `timestamp` is. */
  expiration: number;
  timestamp: number;
  owner: TronAddress;
  /** In sun. */
  feeLimit: bigint;
};

export const TYPES = { TransferContract: 1, TriggerSmartContract: 31 };

/** Its SHA-256 is the transaction's id. */
export function encodeRaw(raw: RawTransaction): Buffer {
  const block = Buffer.from(raw.referenceBlock, 'hex');
  const [type, to, rest] =
    'to' in raw
      ? (['TransferContract', raw.to, integer(3, raw.amount)] as const)
      : (['TriggerSmartContract', raw.contract, field(4, bytesOf(raw.data))] as const);
  const parties = [field(1, bytesOf(tronBytesOf(raw.owner))), field(2, bytesOf(tronBytesOf(to)))];
  const any = [
    field(1, Buffer.from(`type.googleapis.com/protocol.${type}`)),
    field(2, ...parties, rest),
  ];

  return Buffer.concat([
    field(1, block.subarray(6, 8)),
    field(4, block.subarray(8, 16)),
    integer(8, raw.expiration),
    field(11, integer(1, TYPES[type]), field(2, ...any)),
    integer(14, raw.timestamp),
    integer(18, raw.feeLimit),
  ]);
}

export function encodeSigned(raw: Buffer, signature: Buffer): Buffer {
  return Buffer.concat([field(1, raw), field(2, signature)]);
}

function bytesOf(hex: Hex): Buffer {
  return Buffer.from(hex.slice(2), 'hex');
}

export function field(number: number, ...parts: Buffer[]): Buffer {
  const bytes = Buffer.concat(parts);
  return Buffer.concat([varint(8 * number + 2), varint(bytes.length), bytes]);
}

/** A node encodes the transaction again to get its id, and would leave a zero out. */
export function integer(number: number, value: number | bigint): Buffer {
  return value > 0 ? Buffer.concat([varint(8 * number), varint(value)]) : Buffer.alloc(0);
}

export function varint(value: number | bigint): Buffer {
  const bytes: number[] = [];
  let rest = BigInt(value);

  for (; rest >= 0x80n; rest >>= 7n) bytes.push(Number(rest & 0x7fn) | 0x80);
  return Buffer.from([...bytes, Number(rest)]);
}
