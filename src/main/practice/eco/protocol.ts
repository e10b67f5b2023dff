import type { Protocol } from '../protocol.ts';
import { type Routine, startRoutine } from '../routine.ts';
import type { Book, BookEntry } from './book.ts';
import { installContracts } from './contracts.ts';
import { evmEntry } from './evm/book.ts';
import { relayProofs } from './relayer.ts';
import { createService } from './service.ts';
import { solanaEntry } from './solana/entry.ts';
import { createSolver } from './solver.ts';
import { tronEntry } from './tron/entry.ts';

// Blocks wake the stand-ins. This interval only retries work that failed.
const REST_MS = 2_000;

export const eco: Protocol = {
  name: 'eco',
  chains: ['ethereum', 'base', 'arbitrum'],
  install: installContracts,

  async start({ home, chains, nonEvm, solverMode, serveRail }) {
    const books = chains.map(evmEntry);
    if (nonEvm.tron) books.push(tronEntry(nonEvm.tron));
    if (nonEvm.solana) books.push(solanaEntry(home, nonEvm.solana));

    const solver = createSolver(books, solverMode);
    const api = await serveRail('eco', (conduct) => createService(books, conduct));

    const routines = books.flatMap((entry) => [
      startOn(entry, 'solver', solver.work),
      startOn(entry, 'relayer', (book) => relayProofs(books, book)),
    ]);
    const wake = (): void => {
      for (const routine of routines) routine.wake();
    };
    for (const entry of books) entry.onChange(wake);

    const contracts = books.map((entry) => [entry.name, entry.contracts]);

    return {
      rails: { eco: { api, contracts: Object.fromEntries(contracts) } },

      async applySolverMode() {
        await Promise.all(routines.map((routine) => routine.settled()));
        solver.forgetFailures();
        wake();
      },

      async stop() {
        await Promise.all(routines.map((routine) => routine.stop()));
      },
    };
  },
};

function startOn(entry: BookEntry, job: string, round: (book: Book) => Promise<void>): Routine {
  return startRoutine(`eco ${job} on ${entry.name}`, REST_MS, async () => {
    if (entry.isInUse()) await round(await entry.open());
  });
}
