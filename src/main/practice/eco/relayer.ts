import { must } from '../../../shared/collections.ts';
import { type Book, type BookEntry, type Delivery, readBooks } from './book.ts';
import { RELAYER_ROLE } from './contracts.ts';

/** Stands in for a bridge: brings `source` the proofs that anyone has sent it from any chain. */
export async function relayProofs(books: BookEntry[], source: Book): Promise<void> {
  if (await source.awaitsBlock(RELAYER_ROLE)) return;

  const pages = await readBooks(books);
  const { proven } = must(pages.get(source.id)).ledger;

  const deliveries: Delivery[] = [];
  for (const [destination, { ledger }] of pages) {
    for (const [intentHash, claimant] of ledger.proofsSent.get(source.id) ?? []) {
      if (!proven.has(intentHash)) deliveries.push({ intentHash, claimant, destination });
    }
  }
  if (deliveries.length > 0) await source.deliver(deliveries);
}
