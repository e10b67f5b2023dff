import type { Protocol } from '../protocol.ts';
import { keepSolving } from '../solving.ts';
import { ESCROW, installContracts, ORACLE, OUTPUT_SETTLER } from './contracts.ts';
import { createLifiService } from './lifi-service.ts';
import { createOifService } from './oif-service.ts';
import { createSolver } from './solver.ts';

const PINNED = {
  inputSettler: ESCROW,
  outputSettler: OUTPUT_SETTLER,
  inputOracle: ORACLE,
  outputOracle: ORACLE,
};

/** One set of contracts and one solver, behind the services of both `oif` and `lifi`. */
export const oif: Protocol = {
  name: 'oif',
  chains: ['ethereum', 'base', 'arbitrum'],
  install: installContracts,

  async start({ chains, solverMode, serveRail }) {
    const contracts = Object.fromEntries(chains.map(({ name }) => [name, PINNED]));
    const rails = {
      oif: { contracts, api: await serveRail('oif', (how) => createOifService(chains, how)) },
      lifi: { contracts, api: await serveRail('lifi', (how) => createLifiService(chains, how)) },
    };

    const solver = createSolver(chains, solverMode);
    const { applySolverMode, stop } = keepSolving('oif solver', chains, solver);
    return { rails, applySolverMode, stop };
  },
};
