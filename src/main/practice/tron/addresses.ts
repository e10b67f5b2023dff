// Within this folder an address is its 20 bytes in lower-case hex, as a contract knows it.
import { sha256 } from '@noble/hashes/sha2';
import { createBase58check } from '@scure/base';
import { type Address, bytesToHex, hexToBytes } from 'viem';
import { UNSERVED_RECIPIENT } from '../../../shared/practice-network.ts';
import { addressOfContract } from '../evm/contracts.ts';
import { addressOfRole } from '../evm/roles.ts';

const base58check = createBase58check(sha256);

export function lowerCase(address: Address): Address {
  return address.toLowerCase() as Address;
}

export function toBase58(address: Address): string {
  return base58check.encode(hexToBytes(`0x41${address.slice(2)}`));
}

/** Undefined unless it is 0x41 and 20 bytes, in hex with no `0x`. */
export function fromPrefixed(hex: string): Address | undefined {
  return /^41[\da-f]{40}$/i.test(hex) ? lowerCase(`0x${hex.slice(2)}`) : undefined;
}

/** Undefined unless it is a Tron address with a right checksum. */
export function fromBase58(text: string): Address | undefined {
  try {
    return fromPrefixed(bytesToHex(base58check.decode(text)).slice(2));
  } catch {
    return undefined;
  }
}

/** As the HTTP API spells it. */
export function spell(address: Address, visible: boolean): string {
  return visible ? toBase58(address) : `41${address.slice(2)}`;
}

/** The address of `practiceTronKey(role)`. */
export function tronRole(role: string): Address {
  return lowerCase(addressOfRole(`${role} on Tron`));
}

/** It differs from that of the EVM chains' contract with the same label. */
export function tronContract(label: string): Address {
  return lowerCase(addressOfContract(`${label} on Tron`));
}

export const USDT = tronContract('USDT');

/** No mock solver fills a transfer to this address. */
export const UNSERVED_ON_TRON = toBase58(UNSERVED_RECIPIENT);
