// Two homes can sign equal payments for different invoices at one nonce. So a call with no order id
// gets a tag for each of its rows, after its arguments, where contracts ignore it.
import { concat, type Hex, keccak256, slice, stringToHex } from 'viem';
import { invoiceTermsOf, type Request, type Row, termsOf } from '../../../shared/transfer.ts';

const MARKER = stringToHex('wbl1');
const HASH_BYTES = 8;
const TAG = new RegExp(`${MARKER.slice(2)}[0-9a-f]{${2 * HASH_BYTES}}`, 'g');

export const TAG_BYTES = 4 + HASH_BYTES;

/** The same in every home. It is a hash, so that no reference or memo is on chain in clear. */
export function tagOf(row: Pick<Row, 'reference' | 'memo' | 'invoice'>, request: Request): Hex {
  const { reference, memo } = row;
  const terms = invoiceTermsOf(row, request) ?? termsOf(request);
  const identity = JSON.stringify([terms, reference, reference === null ? memo : null]);
  return concat([MARKER, slice(keccak256(stringToHex(identity)), 0, HASH_BYTES)]);
}

export function withTags(data: Hex, rows: readonly Pick<Request, 'tag'>[]): Hex {
  return concat([data, ...rows.flatMap(({ tag }) => tag ?? [])]);
}

/** Finds tags anywhere in the data, since a permit's `multicall` wraps the call that has them. */
export function tagsIn(data: Hex): Hex[] {
  return (data.toLowerCase().match(TAG) ?? []).map((digits): Hex => `0x${digits}`);
}

/** Whether a transaction names its rows, and this one is not among them. */
export function paysOtherRows({ tags }: { tags?: Hex[] }, { tag }: Pick<Request, 'tag'>): boolean {
  return tags !== undefined && tag !== undefined && !tags.includes(tag);
}
