import { defineConfig } from '@playwright/test';
import specs from '../../playwright.config.ts';

export default defineConfig<{ disposable: boolean }>({
  ...specs,
  testDir: '.',
  testMatch: '*.bench.ts',
  outputDir: '../../test-results',
  timeout: 900_000,
  // Or each would be timed under another's load.
  workers: 1,
  // What makes the tests quicker would flatter the figures.
  globalSetup: '../e2e/support/set-up.ts',
  use: { ...specs.use, disposable: false },
});
