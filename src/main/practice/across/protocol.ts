import { createBackoff } from '../backoff.ts';
import type { Protocol } from '../protocol.ts';
import { keepSolving } from '../solving.ts';
import { refundOn } from './bundles.ts';
import { HANDLER, installContracts, POOL } from './contracts.ts';
import { followLedgers } from './ledger.ts';
import { fillOn } from './relayer.ts';
import { createService } from './service.ts';
import { ADAPTER, installAdapter, openOrders } from './v1/orders.ts';
import { settleOn } from './v1/relayer.ts';
import { createV1Service } from './v1/service.ts';

/** Across's own pool and handler, with stand-ins for its API, a relayer and its refund bundles. */
export const across: Protocol = {
  name: 'across',
  chains: ['ethereum', 'base', 'arbitrum'],

  async install(chain) {
    await installContracts(chain);
    await installAdapter(chain);
  },

  async start({ home, chains, solverMode, serveRail }) {
    const ledgers = followLedgers(chains);
    const orders = openOrders(home, chains);
    const backoff = createBackoff();

    const api = await serveRail('across', (conduct) => {
      const legacy = createService(chains, ledgers, conduct);
      const v1 = createV1Service(chains, orders, conduct);
      return (question) => (question.url.pathname.startsWith('/v1/') ? v1 : legacy)(question);
    });
    const pinned = { spokePool: POOL, handler: HANDLER, adapter: ADAPTER };
    const contracts = Object.fromEntries(chains.map(({ name }) => [name, pinned]));

    const { applySolverMode, stop } = keepSolving('across', chains, {
      // Refunds are the protocol's work, and go on while no relayer fills.
      async work() {
        for (const chain of chains) {
          if (solverMode() !== 'off') await fillOn(chain, ledgers, backoff);
          await refundOn(chain, ledgers, backoff);
          await settleOn(chain, orders, backoff, solverMode() !== 'off');
        }
      },
      noteChange: (chain) => ledgers.noteChange(chain),
      forgetFailures: () => backoff.clear(),
    });
    return { rails: { across: { api, v1Api: api, contracts } }, applySolverMode, stop };
  },
};
