import type { Hex } from 'viem';
import { chunked, must } from '../../../shared/collections.ts';
import type { SolverMode } from '../../../shared/practice-network.ts';
import { createBackoff } from '../backoff.ts';
import { CALLS_PER_BLOCK } from '../evm/solver-account.ts';
import { type Book, type BookEntry, type Page, readBooks, type Task } from './book.ts';
import { SOLVER_ROLE } from './contracts.ts';
import { fundedOrders, openOrders, provenClaims, spentMarkers, unprovenFills } from './tasks.ts';

export type Solver = {
  /** Sends a block's worth of what is left to do on one chain: fills, proofs, then withdrawals. */
  work(book: Book): Promise<void>;
  /** Lets whatever has failed be tried again at once. */
  forgetFailures(): void;
};

export function createSolver(books: BookEntry[], mode: () => SolverMode): Solver {
  const backoff = createBackoff();

  function takeDue<const Kind extends Task['kind'], T extends { hash: Hex }>(
    kind: Kind,
    candidates: Iterable<T>,
  ): (T & { kind: Kind; key: string })[] {
    const due = [];

    for (const candidate of candidates) {
      const key = `${kind} ${candidate.hash}`;
      if (backoff.isDue(key)) due.push({ ...candidate, kind, key });
      if (due.length === CALLS_PER_BLOCK) break;
    }
    return due;
  }

  async function fills(here: Page, sources: Page[]): Promise<Task[]> {
    const orders = takeDue('fill', openOrders(here, sources));
    const funded = await fundedOrders(orders);

    for (const order of orders) {
      if (!funded.has(order)) backoff.postpone(order.key);
    }
    return orders.filter((order) => funded.has(order));
  }

  function proofs(here: Page, sources: Page[]): Task[] {
    return sources.flatMap((source) => {
      const key = `prove ${here.book.name} to ${source.book.name}`;
      const unproven = backoff.isDue(key) ? [...unprovenFills(here, source)] : [];

      return chunked(unproven, here.book.fillsPerProof).map(
        (hashes): Task => ({ kind: 'prove', key, source: source.book, hashes }),
      );
    });
  }

  async function work(book: Book): Promise<void> {
    // The ledgers are read after this, so they show everything that was sent here before.
    if (mode() === 'off' || (await book.awaitsBlock(SOLVER_ROLE))) return;

    const pages = await readBooks(books);
    const here = must(pages.get(book.id));
    const sources = [...pages.values()];

    const tasks = await fills(here, sources);
    if (mode() === 'normal') {
      tasks.push(
        ...proofs(here, sources),
        ...takeDue('withdraw', provenClaims(here, pages)),
        ...takeDue('close', spentMarkers(here, sources)),
      );
    }
    for (const { key } of await book.perform(tasks)) backoff.postpone(key);
  }

  return { work, forgetFailures: backoff.clear };
}
