import type { Family } from '../../shared/families/family.ts';
import type { ChainAdapter } from './adapter.ts';

/** A family's libraries take a while to load, and most commands need few of them. */
const ADAPTERS: { [F in Family]: () => Promise<ChainAdapter<F>> } = {
  evm: async () => (await import('./evm/adapter.ts')).evmAdapter,
  ton: async () => (await import('./ton/adapter.ts')).tonAdapter,
  tron: async () => (await import('./tron/adapter.ts')).tronAdapter,
  solana: async () => (await import('./solana/adapter.ts')).solanaAdapter,
};

export function adapterOf<F extends Family>(family: F): Promise<ChainAdapter<F>> {
  return ADAPTERS[family]();
}
