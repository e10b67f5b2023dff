import { type Address, checksumAddress, zeroAddress } from 'viem';
import { type Parsed, quoted, schemaOf } from './parsed.ts';
import { looksLikeTonAddress, parseTonAddress } from './ton-address.ts';

/** Reads an EVM address into its checksummed form. One in a single case carries no checksum. */
export function parseAddress(text: string): Parsed<Address> {
  if (!/^0x[0-9a-fA-F]{40}$/.test(text)) {
    return { error: `${quoted(text)} is not an address: expected 0x and 40 hex digits.` };
  }

  const address = checksumAddress(text as Address);
  const digits = text.slice(2);
  const singleCase = digits === digits.toLowerCase() || digits === digits.toUpperCase();
  if (!singleCase && text !== address) {
    return { error: `${text} has a wrong checksum, so it may hold a typo. Copy it again.` };
  }
  if (address === zeroAddress) {
    return { error: `${text} is the zero address; money sent there is lost.` };
  }
  return { value: address };
}

/** An address of either kind, in the one form in which it is stored and compared. */
export function parseAnyAddress(text: string): Parsed<string> {
  if (!looksLikeTonAddress(text)) return parseAddress(text);

  const parsed = parseTonAddress(text);
  return 'error' in parsed ? parsed : { value: parsed.value.address };
}

export const addressSchema = schemaOf(parseAddress);
export const anyAddressSchema = schemaOf(parseAnyAddress);

/** Finds an address of either family, anywhere in a text. */
export const ANY_ADDRESS = /0x[\da-f]{40}(?![\da-f])|(?<![\w-])[EUk0][Qf][\w-]{46}(?![\w-])/i;

/** Compares addresses or hashes, whatever their case. */
export function sameHex(a: string, b: string): boolean {
  return a.toLowerCase() === b.toLowerCase();
}

/**
 * What a person checks of an address: three digits after `0x`, and the last four. Poisoners grind
 * out an address with the same ends as a known one, and wait for it to be copied by mistake.
 */
export function endsOf(address: string): string {
  return `${address.slice(2, 5)}${address.slice(-4)}`.toLowerCase();
}
