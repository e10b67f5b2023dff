import { PRACTICE_TRON } from '../../../../shared/practice-network.ts';
import { toBase58 } from '../../tron/addresses.ts';
import type { Tron } from '../../tron/service.ts';
import { type BookEntry, lazyEntry } from '../book.ts';
import { TRON_PORTAL, TRON_PROVER } from '../contracts.ts';

/** Loads nothing of tronweb, and starts nothing. */
export function tronEntry(tron: Tron): BookEntry {
  tron.standIn(async (chain) => (await import('./contracts.ts')).installContracts(chain));

  return lazyEntry(tron, {
    name: 'tron',
    id: PRACTICE_TRON.id,
    contracts: { portal: toBase58(TRON_PORTAL), prover: toBase58(TRON_PROVER) },
    open: () => tron.use(async () => (await import('./book.ts')).openBook(tron)),
  });
}
