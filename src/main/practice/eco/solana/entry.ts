import type { Solana } from '../../solana/service.ts';
import { type BookEntry, lazyEntry } from '../book.ts';
import { portalProgram, proverProgram, SOLANA_ID } from './addresses.ts';

/** Loads nothing of @solana/kit, and starts nothing. */
export function solanaEntry(home: string, solana: Solana): BookEntry {
  solana.standIn(async () => (await import('./programs.ts')).PROGRAMS);

  return lazyEntry(solana, {
    name: 'solana',
    id: SOLANA_ID,
    contracts: { portal: portalProgram(), prover: proverProgram(), chainId: SOLANA_ID },
    async open() {
      const chain = await solana.open();
      return (await import('./book.ts')).openBook(home, chain);
    },
  });
}
