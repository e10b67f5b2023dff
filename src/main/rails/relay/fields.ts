// Reading, comparing and naming the fields of what Relay asks to have signed.
import { bytesToHex, type Hex, maxUint256, type TypedDataParameter } from 'viem';
import { z } from 'zod';
import { parseAnyTxId } from '../../../shared/families/addresses.ts';
import { base58Bytes } from '../../../shared/families/base58.ts';
import { address, hex } from '../kit/wire.ts';

/** Relay writes a number as a JSON number, a decimal string or a hex string. */
export const uint = z
  .union([z.int().nonnegative(), z.string().regex(/^(\d{1,78}|0x[\da-f]{1,64})$/i)])
  .transform((value) => BigInt(value))
  .refine((value) => value <= maxUint256);

/** In the form in which the desk holds it. It may be a zero address, which stands for a native coin. */
export const anyAddress: z.ZodType<string> = z.union([
  address,
  hex,
  z.string().refine((text) => base58Address(text) !== null),
]);

/** Of any family. Only the chain that is asked for it knows which. */
export const txId = z.string().refine((text) => parseAnyTxId(text).length > 0);

/** As an order's hash has it: Tron's 21 bytes, with the 41 and without the checksum, or Solana's 32. */
export function bytesOf(text: string): Hex {
  const bytes = base58Address(text);
  return bytes ? bytesToHex(bytes) : (text as Hex);
}

function base58Address(text: string): Uint8Array | null {
  return base58Bytes(text, 25)?.subarray(0, 21) ?? base58Bytes(text, 32);
}

/** The name of the first term that is not as planned, or null. */
export function firstChanged(terms: Record<string, boolean>): string | null {
  return Object.keys(terms).find((name) => !terms[name]) ?? null;
}

/** Takes each struct's members as EIP-712 spells them in a type's hash. */
export function typesOf<Name extends string>(
  structs: Record<Name, string>,
): Record<Name, TypedDataParameter[]> {
  const parameterOf = (member: string): TypedDataParameter => {
    const [type = '', name = ''] = member.split(' ');
    return { name, type };
  };
  const types = Object.entries<string>(structs).map(([name, members]) => [
    name,
    members.split(',').map(parameterOf),
  ]);
  return Object.fromEntries(types);
}
