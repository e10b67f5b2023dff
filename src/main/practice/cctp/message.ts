// A CCTP V2 message whose body is a burn. Every field is big-endian.
import { concat, type Hex, pad, slice, toHex } from 'viem';

export const HEADER_BYTES = 148;
export const BURN_BYTES = 228;

export const FAST = 1_000;
export const STANDARD = 2_000;

/** Where each field starts, and its size. */
const FIELDS = {
  version: [0, 4],
  sourceDomain: [4, 4],
  destinationDomain: [8, 4],
  nonce: [12, 32],
  sender: [44, 32],
  recipient: [76, 32],
  destinationCaller: [108, 32],
  minFinalityThreshold: [140, 4],
  finalityThresholdExecuted: [144, 4],
  burnToken: [152, 32],
  mintRecipient: [184, 32],
  amount: [216, 32],
  messageSender: [248, 32],
  maxFee: [280, 32],
  feeExecuted: [312, 32],
  expirationBlock: [344, 32],
} as const;

export type Field = keyof typeof FIELDS;
export type Changes = Partial<Record<Field, Hex | bigint | number>>;

export function fieldOf(message: Hex, field: Field): Hex {
  const [start, size] = FIELDS[field];
  return slice(message, start, start + size);
}

export function numberIn(message: Hex, field: Field): bigint {
  return BigInt(fieldOf(message, field));
}

export function bytesFrom(message: Hex, start: number): Hex {
  return `0x${message.slice(2 + 2 * start)}`;
}

export function withFields(message: Hex, changes: Changes): Hex {
  return Object.entries(changes).reduce((changed, [field, value]) => {
    const [start, size] = FIELDS[field as Field];
    const bytes = pad(toHex(BigInt(value)), { size });
    return concat([
      `0x${changed.slice(2, 2 + 2 * start)}`,
      bytes,
      bytesFrom(changed, start + size),
    ]);
  }, message);
}
