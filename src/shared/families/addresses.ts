// Addresses and transaction ids that come with no chain, as in the address book or a search.

import { sameHex } from '../address.ts';
import { unique } from '../collections.ts';
import { type Parsed, quoted, schemaOf } from '../parsed.ts';
import type { Family, TxId } from './family.ts';
import { FAMILIES, FAMILY_NAMES } from './registry.ts';

/** The family whose addresses have this form. Where the chain is known, use the chain's family. */
export function familyByForm(text: string): Family | undefined {
  return FAMILY_NAMES.find((family) => FAMILIES[family].looksLikeAddress(text));
}

/** Text that is like no family's is told what an EVM address looks like, since most are one. */
export function parseAnyAddress(text: string): Parsed<string> {
  const family = familyByForm(text);
  if (!family && /^(?!0x|[\da-f]+$)[\da-z]{25,}$/i.test(text)) {
    return {
      error: `${quoted(text)} is not an address on any chain. A character may be missing, or its case changed: copy it again.`,
    };
  }
  return FAMILIES[family ?? 'evm'].parseAddress(text);
}

export const anyAddressSchema = schemaOf(parseAnyAddress);

/** Each family's stored form of it. Sixty-four hex digits may be an id of three families. */
export function parseAnyTxId(text: string): TxId[] {
  return unique(FAMILY_NAMES.flatMap((family) => FAMILIES[family].parseTxId(text) ?? []));
}

export function containsAddress(text: string): boolean {
  return FAMILY_NAMES.some((family) => FAMILIES[family].addressInText.test(text));
}

/** Two addresses with the same key look alike. Text that is no address looks only like itself. */
export function lookAlikeKey(address: string): string {
  const family = familyByForm(address);
  return family ? FAMILIES[family].lookAlikeKey(address) : address;
}

/** Whether a text is a stored address, in any of its forms. Hex may have a wrong checksum. */
export function isSameAddress(stored: string, text: string): boolean {
  if (familyByForm(text) === 'evm') return sameHex(stored, text);

  const parsed = parseAnyAddress(text);
  return 'value' in parsed && parsed.value === stored;
}
