import type { Protocol } from '../protocol.ts';
import { keepSolving } from '../solving.ts';
import { openBook } from './book.ts';
import { FACTORY, GUEST, installContracts, MODULE, UTILS } from './contracts.ts';
import { followLedger } from './ledger.ts';
import { createRelayer } from './relayer.ts';
import { createService } from './service.ts';

/** The stand-in has no limit of its own, and Trails' would make a large batch take hours. */
const QUOTES_PER_MINUTE = 6_000;

const PINNED = {
  factory: FACTORY,
  mainModule: MODULE,
  guest: GUEST,
  utils: UTILS,
  timedRefund: MODULE,
};

export const trails: Protocol = {
  name: 'trails',
  chains: ['ethereum', 'base', 'arbitrum'],
  install: installContracts,

  async start({ home, chains, solverMode, secondsAhead, serveRail }) {
    const [book, ledger] = [openBook(home), followLedger(chains)];
    const relayer = createRelayer(chains, book, ledger, solverMode);
    const solving = keepSolving('trails relayer', chains, relayer);

    function wake(): void {
      relayer.noteChange();
      solving.wake();
    }

    async function now(): Promise<number> {
      const times = await Promise.all(chains.map((chain) => chain.time()));
      return Math.max(Math.floor(Date.now() / 1_000) + secondsAhead(), ...times);
    }
    const api = await serveRail('trails', (conduct) =>
      createService({ chains, book, ledger, conduct, now, wake }),
    );
    const contracts = Object.fromEntries(chains.map(({ name }) => [name, PINNED]));

    return {
      rails: { trails: { api, contracts, quotesPerMinute: QUOTES_PER_MINUTE } },
      applySolverMode: solving.applySolverMode,
      stop: solving.stop,
    };
  },
};
