// A recipient as it may be written: an address, a name, or either together with its chain.

import type { Address } from 'viem';
import { parseAddress } from '../../../../shared/address.ts';
import { knownChain } from '../../../../shared/chain-names.ts';
import { unique } from '../../../../shared/collections.ts';
import { foldName, isEnsName } from '../../../../shared/contact.ts';
import { familyByForm, parseAnyAddress } from '../../../../shared/families/addresses.ts';
import type { Family } from '../../../../shared/families/family.ts';
import { FAMILIES } from '../../../../shared/families/registry.ts';
import {
  decodeInterop,
  evmAccountIn,
  interopChecksum,
  interopOnEvm,
} from '../../../../shared/interop-address.ts';
import { type Parsed, quoted } from '../../../../shared/parsed.ts';
import { addressOnChain, type PayeeDetails } from '../../../../shared/payee.ts';
import { listed } from '../../../../shared/words.ts';
import { type Catalog, familyOf, type Listing, pickChain } from '../../model/catalog.ts';

/** `who` is an address or a name, and `chain` is the chain that the cell names, if any. */
export type Addressee = { who: string; chain: string | null };

/** `named` is the name that was written. An ENS name is its own `address` until it is resolved. */
export type Recipient = { address: string; named?: string };

/** A payee, or an account, which has no `id`. */
export type Named = PayeeDetails & { id?: string };

/** The address book and the accounts, by folded name. Null where a name could mean another too. */
export type Names = ReadonlyMap<string, Named | null>;

const BITCOIN_ADDRESS = /^(bc1[\da-z]{25,60}|[13][1-9A-HJ-NP-Za-km-z]{25,33})$/;

/** Takes apart ERC-3770 (`base:0x…`), CAIP-10, ERC-7828 (`0x…@base#checksum`) and ERC-7930. */
export function readAddressee(text: string, catalog: Catalog, names: Names): Parsed<Addressee> {
  if ((text.length <= 42 && /^0x[\da-f]*$/i.test(text)) || names.has(foldName(text)))
    return { value: { who: text, chain: null } };

  const on = (who: string, written: string): Parsed<Addressee> => {
    const chain = pickChain(written, catalog);
    return 'value' in chain
      ? { value: { who, chain: chain.value } }
      : { error: `${quoted(text)} is for another chain: ${chain.error}` };
  };

  if (/^0x0001[\da-f]{40,}$/i.test(text)) {
    const decoded = decodeInterop(text);
    if ('error' in decoded) return decoded;

    const account = evmAccountIn(decoded.value);
    if (!account)
      return { error: `${quoted(text)} is an ERC-7930 value, but not an address on an EVM chain.` };
    return account.chainId === null
      ? { value: { who: account.address, chain: null } }
      : on(account.address, `${account.chainId}`);
  }

  const [, prefix, prefixed] = /^(eip155:\d+|[a-z][\w-]{0,30}):(0x\w+)$/i.exec(text) ?? [];
  if (prefix && prefixed) return on(prefixed, prefix);

  const [, network, base58] = /^((?:tron|solana)(?::\w{1,32})?):(\w{32,44})$/i.exec(text) ?? [];
  if (network && base58) return on(base58, network);

  const [, who, label, checksum] =
    /^([^@\s]{1,255})@([\w:-]{1,80})(?:#(\w{1,20}))?$/.exec(text) ?? [];
  if (!who || !label) return { value: { who: text, chain: null } };

  const addressee = on(who, label);
  if ('error' in addressee || checksum === undefined) return addressee;

  const id = /^(eip155:)?\d+$/.test(label)
    ? Number(label.replace('eip155:', ''))
    : knownChain(label)?.id;
  const ids = [id, catalog[addressee.value.chain ?? '']?.id].filter(
    (each) => each !== undefined && each > 0,
  ) as number[];
  const address = parseAddress(who);
  if ('error' in address)
    return isEnsName(who)
      ? { error: `${quoted(text)} has a checksum, which a name cannot keep. Leave it out.` }
      : address;

  return ids.some(
    (each) =>
      interopChecksum(interopOnEvm(each, address.value as Address)) === checksum.toUpperCase(),
  )
    ? addressee
    : {
        error: `${quoted(text)} has a wrong checksum after its #, so it may hold a typo. Copy it again.`,
      };
}

/** Parses an address of its chain's family, or of any family if the chain is unknown. */
export function parseRecipient(
  who: string,
  chain: string | null,
  listing: Listing | undefined,
  names: Names,
): Parsed<Recipient> {
  const payee = names.get(foldName(who));
  const booked = payee && addressFor(payee, chain, listing && familyOf(listing));
  if (payee && booked === undefined)
    return {
      error: `${quoted(who)} has several addresses, and none for ${chain}. Give the address, or another chain.`,
    };
  if (booked === null) {
    return {
      error: `${quoted(who)} could mean more than one address: it looks like another name, or an ENS name. Rename it in the address book, or give the address.`,
    };
  }
  if (booked === undefined && isEnsName(who)) {
    return listing && familyOf(listing) !== 'evm'
      ? {
          error: `${quoted(who)} is an ENS name, and ${chain} needs ${FAMILIES[familyOf(listing)].addressHint}.`,
        }
      : { value: { address: who, named: who } };
  }

  const parsed = parseOn(booked ?? who.replace(/^0X/, '0x'), chain, listing);
  if ('value' in parsed)
    return { value: { address: parsed.value, ...(booked !== undefined && { named: who }) } };
  return {
    error:
      booked === undefined
        ? (whatItIs(who, listing) ?? parsed.error)
        : `${quoted(who)} names ${booked}. ${parsed.error}`,
  };
}

/**
 * Off their own chains, a payee's one address of that family is used, and the review asks for a tick.
 * With none of that family, this gives another, which the chain's parser then refuses.
 */
export function addressFor(
  { addresses }: Named,
  chain: string | null,
  family: Family | undefined,
): string | undefined {
  const entry = chain && family && addressOnChain(addresses, chain, family);
  if (entry) return entry.address;

  const all = unique(addresses.map(({ address }) => address));
  const [only = all[0], other] = all.filter((address) => familyByForm(address) === family);
  return other ? undefined : only;
}

function parseOn(text: string, chain: string | null, listing: Listing | undefined): Parsed<string> {
  if (!listing) return parseAnyAddress(text);

  const [family, form] = [familyOf(listing), familyByForm(text)];
  const { addressHint, parseAddress } = FAMILIES[family];

  // Tron's parser has more to say about an EVM address, which its own libraries would take.
  return form && form !== family && !(form === 'evm' && family === 'tron')
    ? { error: `${text} is ${FAMILIES[form].addressName}, and ${chain} needs ${addressHint}.` }
    : parseAddress(text, listing.mainnet);
}

/** A more specific error than "not an address", if the text shows what went wrong. */
function whatItIs(text: string, listing: Listing | undefined): string | null {
  const it = quoted(text);
  const isBase58 = listing && ['tron', 'solana'].includes(familyOf(listing));

  if (!isBase58 && /^[\da-f]{40}$/i.test(text)) return `${it} is not an address: it lacks its 0x.`;
  if (/^(\d[\d.,]{0,30}e\+?\d+|\d{16,})$/i.test(text))
    return `${it} is a number, and not an address. A spreadsheet has changed it: make the column text, and copy the address again.`;
  if (/[\p{Cc}\p{Cf}]/u.test(text))
    return `${it} has an invisible character inside it. Copy it again.`;
  if (/^\w{3,}(…|\.\.\.)\w+$/.test(text)) return `${it} is shortened. Copy the whole address.`;

  if (/^t[\da-z]{33}$|^T[\dA-Z]{33}$/.test(text))
    return `${it} has all its letters in one case, so something has changed them. Case is part of a Tron address: copy it again.`;

  if (BITCOIN_ADDRESS.test(text) && !familyByForm(text))
    return `${it} looks like a Bitcoin address, and Waybill pays only on ${listed(Object.values(FAMILIES).map(({ title }) => title))}.`;
  return /^0x/i.test(text) || familyByForm(text) || (isBase58 && /^\w{25,}$/.test(text))
    ? null
    : `${it} is not an address, an ENS name, or a name in the address book.`;
}
