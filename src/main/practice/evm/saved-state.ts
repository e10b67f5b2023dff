import { gunzipSync, gzipSync } from 'node:zlib';
import { messageOf, RefusedError, UnavailableError } from '../../../shared/errors.ts';
import { readIfPresent, writeAtomically } from '../../disk.ts';
import { practiceFile } from '../folder.ts';
import type { Rpc } from './rpc.ts';

const DUMP_ATTEMPTS = 3;

export function statePath(home: string, chain: string): string {
  return practiceFile(home, `${chain}.state.gz`);
}

/** Every block, receipt and log, and the newest state alone. */
export async function dumpState(rpc: Rpc): Promise<Buffer> {
  for (let attempt = 0; attempt < DUMP_ATTEMPTS; attempt++) {
    // anvil dumps blocks and balances separately, so a block mined in between would move money
    // unrecorded.
    const before = await rpc('eth_blockNumber');
    const dump = await rpc<string>('anvil_dumpState');
    if ((await rpc('eth_blockNumber')) === before) return Buffer.from(dump.slice(2), 'hex');
  }
  throw new UnavailableError('The chain did not stand still for long enough to be saved.');
}

export function writeState(home: string, chain: string, state: Buffer): void {
  writeAtomically(statePath(home, chain), state);
}

export async function restoreState(home: string, chain: string, rpc: Rpc): Promise<void> {
  const path = statePath(home, chain);
  const state = readIfPresent(path);
  if (!state) return;

  await rpc('anvil_loadState', `0x${withoutTraces(state).toString('hex')}`).catch((error) => {
    throw new RefusedError(
      `${path} cannot be loaded (${messageOf(error)}). ` +
        `To start afresh, use a new home in place of ${home}.`,
    );
  });
}

/** Call traces make up three quarters of a dump, and would slow every later save and start. */
export function withoutTraces(state: Buffer): Buffer {
  try {
    const text = gunzipSync(state);
    if (!text.includes('"traces":[{')) return state;

    const dump: { transactions: { info: { traces: unknown[] } }[] } = JSON.parse(text.toString());
    for (const { info } of dump.transactions) info.traces = [];

    return gzipSync(JSON.stringify(dump), { level: 1 });
  } catch {
    // A dump that is too long for a string may still load, and anvil reports any other error
    // itself.
    return state;
  }
}
