import type { Family } from '../../../../shared/families/family.ts';
import type { Finder } from './finder.ts';

const FINDERS: { [F in Family]: () => Promise<Finder<F>> } = {
  evm: async () => (await import('./evm/finder.ts')).evmFinder,
  ton: async () => (await import('./ton/finder.ts')).tonFinder,
  tron: async () => (await import('./expiring/finder.ts')).tronFinder,
  solana: async () => (await import('./expiring/finder.ts')).solanaFinder,
};

export function finderOf<F extends Family>(family: F): Promise<Finder<F>> {
  return FINDERS[family]();
}
