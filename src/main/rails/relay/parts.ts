import { evmPart } from './evm/part.ts';
import type { Served } from './order.ts';
import type { Part } from './part.ts';

/** Most commands need neither Tron's nor Solana's libraries. */
const PARTS: { [F in Served]: () => Promise<Part<F>> } = {
  evm: async () => evmPart,
  tron: async () => (await import('./on-tron.ts')).tronPart,
  solana: async () => (await import('./on-solana.ts')).solanaPart,
};

export function partOf<F extends Served>(family: F): Promise<Part<F>> {
  return PARTS[family]();
}
