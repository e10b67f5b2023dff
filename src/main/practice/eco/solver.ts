import type { Hex } from 'viem';
import type { SolverMode } from '../../../shared/practice-network.ts';
import { createBackoff } from '../backoff.ts';
import type { Chain } from '../evm/chain.ts';
import { awaitsBlock, sendAs } from '../evm/roles.ts';
import { CALLS_PER_BLOCK, simulateCalls } from '../evm/solver-account.ts';
import {
  encodeFill,
  encodeProof,
  encodeWithdrawal,
  openOrders,
  provenClaims,
  unprovenFills,
} from './calls.ts';
import { PORTAL, SOLVER_ROLE } from './contracts.ts';
import { fundedOrders } from './funding.ts';
import { type Book, type Page, readBooks } from './ledger.ts';

export type Solver = {
  /** Sends a block's worth of what is left to do on one chain: fills, proofs, then withdrawals. */
  work(chain: Chain): Promise<void>;
  /** Lets whatever has failed be tried again at once. */
  forgetFailures(): void;
};

type SolverCall = { key: string; data: Hex };

// About 1.5 million gas, well within what the solver's contract gives one call.
const FILLS_PER_PROOF = 200;

export function createSolver(books: Book[], mode: () => SolverMode): Solver {
  const backoff = createBackoff();

  function takeDue<T extends { hash: Hex }>(kind: string, candidates: Iterable<T>): T[] {
    const due: T[] = [];

    for (const candidate of candidates) {
      if (backoff.isDue(`${kind} ${candidate.hash}`)) due.push(candidate);
      if (due.length === CALLS_PER_BLOCK) break;
    }
    return due;
  }

  async function fills(here: Page, sources: Page[]): Promise<SolverCall[]> {
    const orders = takeDue('fill', openOrders(here, sources));
    const funded = await fundedOrders(orders);

    for (const order of orders) {
      if (!funded.has(order)) backoff.postpone(`fill ${order.hash}`);
    }
    return [...funded].map((order) => ({ key: `fill ${order.hash}`, data: encodeFill(order) }));
  }

  function proofs(here: Page, sources: Page[]): SolverCall[] {
    return sources.flatMap((source) => {
      const key = `prove ${here.chain.name} to ${source.chain.name}`;
      const hashes = backoff.isDue(key) ? [...unprovenFills(here, source)] : [];

      return Array.from({ length: Math.ceil(hashes.length / FILLS_PER_PROOF) }, (_, index) => {
        const start = index * FILLS_PER_PROOF;
        return { key, data: encodeProof(source, hashes.slice(start, start + FILLS_PER_PROOF)) };
      });
    });
  }

  function withdrawals(here: Page, pages: Map<number, Page>): SolverCall[] {
    return takeDue('withdraw', provenClaims(here, pages)).map((claim) => ({
      key: `withdraw ${claim.hash}`,
      data: encodeWithdrawal(claim),
    }));
  }

  async function work(chain: Chain): Promise<void> {
    // The ledgers are read after this, so they show everything that was sent here before.
    if (mode() === 'off' || (await awaitsBlock(chain, SOLVER_ROLE))) return;

    const pages = await readBooks(books);
    const here = pages.get(chain.id) as Page;
    const sources = [...pages.values()];

    const calls = await fills(here, sources);
    if (mode() === 'normal') calls.push(...proofs(here, sources), ...withdrawals(here, pages));

    const { transactions, failed } = await simulateCalls(chain, SOLVER_ROLE, PORTAL, calls);
    for (const { key } of failed) backoff.postpone(key);

    if (transactions.length > 0) await sendAs(chain, SOLVER_ROLE, transactions);
  }

  return { work, forgetFailures: backoff.clear };
}
