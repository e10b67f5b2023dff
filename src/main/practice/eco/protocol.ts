import { onChange } from '../evm/chain.ts';
import type { Protocol } from '../protocol.ts';
import { startRoutine } from '../routine.ts';
import { installContracts, PORTAL, PROVER } from './contracts.ts';
import { openBook } from './ledger.ts';
import { relayProofs } from './relayer.ts';
import { createService } from './service.ts';
import { createSolver } from './solver.ts';

// Blocks wake the stand-ins. This interval only retries work that failed.
const REST_MS = 2_000;

export const eco: Protocol = {
  name: 'eco',
  chains: ['ethereum', 'base', 'arbitrum'],
  install: installContracts,

  async start({ chains, solverMode, serveRail }) {
    const books = chains.map(openBook);
    const solver = createSolver(books, solverMode);
    const api = await serveRail('eco', (conduct) => createService(books, conduct));

    const routines = chains.flatMap((chain) => [
      startRoutine(`eco solver on ${chain.name}`, REST_MS, () => solver.work(chain)),
      startRoutine(`eco relayer on ${chain.name}`, REST_MS, () => relayProofs(books, chain)),
    ]);
    const wake = (): void => {
      for (const routine of routines) routine.wake();
    };
    for (const chain of chains) onChange(chain, wake);

    const contracts = chains.map(({ name }) => [name, { portal: PORTAL, prover: PROVER }]);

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
