// The values that rails' services put in their JSON.
import { type Address, checksumAddress, type Hex, isAddress, isHex } from 'viem';
import { z } from 'zod';

/** Base units, as a decimal string. */
export const units = z
  .string()
  .regex(/^\d{1,78}$/)
  .transform(BigInt);

/** In lower case. */
export const hex = z
  .string()
  .refine((text) => isHex(text))
  .transform((text) => text.toLowerCase() as Hex);

export const hash = hex.refine((text) => text.length === 66);

/** With its checksum, as the desk holds every address. */
export const address = z
  .string()
  .refine((text) => isAddress(text, { strict: false }))
  .transform((text) => checksumAddress(text as Address));
