// Reading, comparing and naming the fields of what Relay asks to have signed.
import { maxUint256, type TypedDataParameter } from 'viem';
import { z } from 'zod';

/** Relay writes a number as a JSON number, a decimal string or a hex string. */
export const uint = z
  .union([z.int().nonnegative(), z.string().regex(/^(\d{1,78}|0x[\da-f]{1,64})$/i)])
  .transform((value) => BigInt(value))
  .refine((value) => value <= maxUint256);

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
