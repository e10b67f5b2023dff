// Runs once before the tests. Every process that they start inherits the environment set here.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { statePath, withoutTraces } from '../../src/main/practice/evm/saved-state.ts';
import { PRACTICE_EVM_CHAINS } from '../../src/shared/practice-network.ts';
import { startPractice } from './practice.ts';

export default async function setUp(): Promise<(() => Promise<void>) | undefined> {
  // Each of vitest's projects calls this.
  if (process.env.WAYBILL_TEST_CHAINS) return undefined;

  process.env.NODE_COMPILE_CACHE ??= join(tmpdir(), 'node-compile-cache');
  // With several threads each, the anvils spend much of their time waking them.
  process.env.TOKIO_WORKER_THREADS = '1';

  return saveChains();
}

/** Deploys the common contracts once, for every disposable network. Gives the clean-up. */
async function saveChains(): Promise<() => Promise<void>> {
  const { home, controls, stop } = await startPractice();
  await controls.down();

  for (const chain of Object.keys(PRACTICE_EVM_CHAINS)) {
    const path = statePath(home, chain);
    if (existsSync(path)) writeFileSync(path, withoutTraces(readFileSync(path)));
  }
  process.env.WAYBILL_TEST_CHAINS = home;
  return stop;
}
