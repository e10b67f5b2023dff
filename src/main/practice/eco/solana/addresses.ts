// What is known before Solana has started. It imports only types from @solana/kit.
import type { Address } from '@solana/kit';
import { bytesToHex, type Hex, hexToBytes } from 'viem';
import { addressFrom, bytesOf, solanaAddressOf } from '../../solana/addresses.ts';

/** As on mainnet, where it is 1399811149, Eco's id for Solana is not the chain's own. */
export const SOLANA_ID = 7_311_149;

export const portalProgram = (): Address => solanaAddressOf('eco portal');
export const proverProgram = (): Address => solanaAddressOf('eco prover');

export function toAddress(hex: Hex): Address {
  return addressFrom(hexToBytes(hex));
}

export function toWord(address: Address): Hex {
  return bytesToHex(bytesOf(address));
}
