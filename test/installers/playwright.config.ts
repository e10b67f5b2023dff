import { defineConfig } from '@playwright/test';

export default defineConfig({
  testDir: '.',
  outputDir: '../../test-results',
  workers: 1,
  timeout: 600_000,
  // A first start waits for the system's malware scan, and then deploys every contract.
  expect: { timeout: 180_000 },
  forbidOnly: Boolean(process.env.CI),
  reporter: 'list',
});
