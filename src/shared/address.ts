import { type Address, checksumAddress, zeroAddress } from 'viem';
import { type Parsed, quoted, schemaOf } from './parsed.ts';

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

export const addressSchema = schemaOf(parseAddress);

/** Compares addresses or hashes, whatever their case. */
export function sameHex(a: string, b: string): boolean {
  return a.toLowerCase() === b.toLowerCase();
}
