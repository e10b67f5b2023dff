import { defineConfig } from '@playwright/test';
import specs from '../../playwright.config.ts';

export default defineConfig({
  ...specs,
  testDir: '.',
  testMatch: '*.bench.ts',
  outputDir: '../../test-results',
  timeout: 900_000,
  // Or each would be timed under another's load.
  workers: 1,
});
