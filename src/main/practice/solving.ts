import { type Chain, onChange } from './evm/chain.ts';
import type { StandIns } from './protocol.ts';
import { startRoutine } from './routine.ts';

export type Solver = {
  work(): Promise<void>;
  noteChange(chain: Chain): void;
  forgetFailures(): void;
};

export type Solving = Pick<StandIns, 'applySolverMode' | 'stop'> & { wake(): void };

// Blocks wake a solver. This interval only retries work that failed.
const REST_MS = 2_000;

/** Keeps a solver at work on every change of its chains, and of the network's solver mode. */
export function keepSolving(name: string, chains: readonly Chain[], solver: Solver): Solving {
  const { wake, settled, stop } = startRoutine(name, REST_MS, solver.work);

  for (const chain of chains) {
    onChange(chain, () => {
      solver.noteChange(chain);
      wake();
    });
  }

  return {
    wake,
    stop,
    async applySolverMode() {
      await settled();
      solver.forgetFailures();
      wake();
    },
  };
}
