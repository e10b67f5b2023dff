import { createBackoff } from '../backoff.ts';
import type { Protocol } from '../protocol.ts';
import { keepSolving } from '../solving.ts';
import { refundOn } from './bundles.ts';
import { HANDLER, installContracts, POOL } from './contracts.ts';
import { followLedgers } from './ledger.ts';
import { fillOn } from './relayer.ts';
import { createService } from './service.ts';

/** Across's own pool and handler, with stand-ins for its API, a relayer and its refund bundles. */
export const across: Protocol = {
  name: 'across',
  chains: ['ethereum', 'base', 'arbitrum'],
  install: installContracts,

  async start({ chains, solverMode, serveRail }) {
    const ledgers = followLedgers(chains);
    const backoff = createBackoff();

    const api = await serveRail('across', (conduct) => createService(chains, ledgers, conduct));
    const pinned = { spokePool: POOL, handler: HANDLER };
    const contracts = Object.fromEntries(chains.map(({ name }) => [name, pinned]));

    const { applySolverMode, stop } = keepSolving('across', chains, {
      // Refunds are the protocol's work, and go on while no relayer fills.
      async work() {
        for (const chain of chains) {
          if (solverMode() !== 'off') await fillOn(chain, ledgers, backoff);
          await refundOn(chain, ledgers, backoff);
        }
      },
      noteChange: (chain) => ledgers.noteChange(chain),
      forgetFailures: () => backoff.clear(),
    });
    return { rails: { across: { api, contracts } }, applySolverMode, stop };
  },
};
