// What lets a practice network start quickly, where a test never starts it a second time.
import { type ChildProcess, fork } from 'node:child_process';
import { copyFileSync, existsSync } from 'node:fs';
import pLimit from 'p-limit';
import { statePath } from '../../src/main/practice/evm/saved-state.ts';
import type { Started, Starter } from '../../src/main/practice/process/launch.ts';
import { PRACTICE_EVM_CHAINS } from '../../src/shared/practice-network.ts';

const inTurn = pLimit(1);
let host: ChildProcess | undefined;

/** Starts from the chains that set-up.ts saved, in a process that this worker uses again. */
export const startDisposable: Starter = (paths) => {
  copySavedChains(paths.home);
  return inTurn(askHost, paths);
};

function copySavedChains(home: string): void {
  const source = process.env.WAYBILL_TEST_CHAINS;
  if (!source) return;

  for (const chain of Object.keys(PRACTICE_EVM_CHAINS)) {
    const path = statePath(source, chain);
    if (existsSync(path)) copyFileSync(path, statePath(home, chain));
  }
}

async function askHost(paths: object): Promise<Started | null> {
  if (!host?.connected) host = fork(new URL('network-host.ts', import.meta.url), { execArgv: [] });
  const child = host;

  const { promise, resolve } = Promise.withResolvers<Started | null>();
  const died = (): void => resolve(null);
  child.once('message', resolve).once('disconnect', died).send(paths);

  // Between starts, the host must not keep this process alive.
  child.unref();
  child.channel?.ref();
  return promise.finally(() => child.off('disconnect', died).channel?.unref());
}
