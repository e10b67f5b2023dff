import { defineConfig } from 'vitest/config';
import { hasLitesvm } from './src/main/practice/solana/package.ts';
import { HAS_POSTGRES } from './test/support/postgres-programs.ts';

/** These run a second time, with every home in PostgreSQL. */
const ON_BOTH_STORES = [
  'test/integration/{journal,identity,outbox,crashes}.test.ts',
  'test/integration/{audit,second-admin,administration,books}.test.ts',
];

/** These load native libraries, or a substitute for Electron, which no other file may meet. */
const ISOLATED = [
  'test/integration/{electron,electron-team,signers,signers-on-tron-and-solana}.test.ts',
];

/** These need the practice Solana from their start, and litesvm has no binary for Windows. */
const CANNOT_RUN = hasLitesvm()
  ? []
  : ['test/integration/practice-{cctp,day,eco-families,relay,solana}.test.ts'];

export const SETTINGS = {
  // Ledger's ES modules import without file extensions, which only a bundler resolves.
  server: { deps: { inline: [/@ledgerhq/] } },
  maxWorkers: 3,
  // Most of what a pass allocates is dead before it ends, so fewer collections do less work.
  execArgv: ['--max-semi-space-size=64'],
  testTimeout: 180_000,
  hookTimeout: 120_000,
  expect: { poll: { timeout: 60_000, interval: 150 } },
};

const WITH_CHAINS = {
  ...SETTINGS,
  globalSetup: ['test/support/set-up.ts', 'test/support/set-up-postgres.ts'],
};

// Loading and warming the same modules for every file would take a tenth of the run.
const SHARING_WORKERS = { isolate: false };

// Node runs the TypeScript itself. Vite would transform each module, and call a getter for each
// use of an import.
const WITHOUT_VITE = { experimental: { viteModuleRunner: false, nodeLoader: false } };

export default defineConfig({
  test: {
    ...SETTINGS,
    // They start in the order of their names, so the short unit tests fill the end of the run.
    projects: [
      { test: { ...WITH_CHAINS, name: 'isolated', include: ISOLATED } },
      {
        test: {
          ...WITH_CHAINS,
          ...SHARING_WORKERS,
          name: 'postgres',
          ...WITHOUT_VITE,
          env: { WAYBILL_TEST_STORE: 'postgres' },
          include: HAS_POSTGRES ? ON_BOTH_STORES : [],
        },
      },
      {
        test: {
          ...WITH_CHAINS,
          ...SHARING_WORKERS,
          name: 'shared',
          ...WITHOUT_VITE,
          include: ['test/integration/**/*.test.ts'],
          exclude: [...ISOLATED, ...CANNOT_RUN],
        },
      },
      {
        test: {
          ...SETTINGS,
          ...SHARING_WORKERS,
          name: 'unit',
          include: ['test/unit/**/*.test.ts'],
        },
      },
    ],
  },
});
