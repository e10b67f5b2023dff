import { onChange } from '../evm/chain.ts';
import type { Protocol } from '../protocol.ts';
import { startRoutine } from '../routine.ts';
import { DEPOSITORY, installContracts, PROXY, ROUTER, SOLVER } from './contracts.ts';
import { onEvm } from './evm.ts';
import { followOrders } from './ledger.ts';
import { openQuoteBook } from './quote-book.ts';
import { createService } from './service.ts';
import { onSolana } from './solana.ts';
import { createSolver } from './solver.ts';
import { onTron } from './tron.ts';

// Blocks and requests wake the solver. This interval only retries work that failed.
const REST_MS = 5_000;

/** The stand-in has no limit of its own, and Relay's would only slow a lesson down. */
const PER_MINUTE = 60_000;

export const relay: Protocol = {
  name: 'relay',
  chains: ['ethereum', 'base', 'arbitrum'],
  install: installContracts,

  async start({ home, chains: evmChains, nonEvm, solverMode, secondsAhead, serveRail }) {
    const now = (): number => Math.floor(Date.now() / 1_000) + secondsAhead();
    const tron = nonEvm.tron && onTron(nonEvm.tron, now);
    const solana = nonEvm.solana && onSolana(nonEvm.solana, now);
    const chains = [...evmChains.map(onEvm), tron, solana].filter((chain) => chain !== undefined);

    const book = openQuoteBook(home);
    const readProgress = followOrders(chains, book);
    const solver = createSolver(chains, book, readProgress, solverMode);

    // With nothing open, blocks do not wake it. A request may be about a late deposit, or a reorg.
    let [open, asked] = [false, true];
    const routine = startRoutine('relay solver', REST_MS, async () => {
      if (book.byRequest.size === 0 || !(open || asked)) return;
      [open, asked] = [true, false];
      open = await solver.work();
    });
    for (const chain of evmChains) onChange(chain, routine.wake);
    for (const chain of Object.values(nonEvm)) chain.onChange(routine.wake);

    function rouse(): void {
      asked = true;
      routine.wake();
    }

    const api = await serveRail('relay', (conduct) => {
      const handle = createService({ chains, evmChains, book, readProgress, solver }, conduct);
      return (question) => handle(question).finally(rouse);
    });

    const pinned = { depository: DEPOSITORY, router: ROUTER, approvalProxy: PROXY };
    const contracts = {
      ...Object.fromEntries(evmChains.map(({ name }) => [name, pinned])),
      ...(tron && { tron: { depository: tron.depository } }),
      ...(solana && { solana: { chainId: solana.id, depository: solana.depository } }),
    };
    const limits = { quotesPerMinute: PER_MINUTE, requestsPerMinute: PER_MINUTE };

    return {
      rails: { relay: { api, solver: SOLVER, contracts, ...limits } },

      async applySolverMode() {
        await routine.settled();
        solver.failures.clear();
        rouse();
      },

      stop: routine.stop,
    };
  },
};
