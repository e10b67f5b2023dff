import { fileURLToPath } from 'node:url';
import { defineConfig } from '@playwright/test';
import { electronBinary } from './test/e2e/support/host.ts';

const electron = electronBinary();

export default defineConfig<{ electron: string }>({
  testDir: 'test/e2e',
  globalSetup: ['test/support/set-up.ts', 'test/e2e/support/set-up.ts'].map((path) =>
    fileURLToPath(new URL(path, import.meta.url)),
  ),
  // Each test runs its chains, the desk and a browser of its own, and spends much of its time waiting.
  workers: 2,
  fullyParallel: true,
  timeout: 120_000,
  expect: { timeout: 30_000 },
  forbidOnly: Boolean(process.env.CI),
  reporter: 'list',
  projects: [{ name: 'browser' }, ...(electron ? [{ name: 'electron', use: { electron } }] : [])],
  use: {
    actionTimeout: 30_000,
    viewport: { width: 1280, height: 720 },
    contextOptions: { reducedMotion: 'reduce' },
    screenshot: 'only-on-failure',
  },
});
