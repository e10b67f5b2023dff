// A background process that is killed outright leaves its anvils running.
import { existsSync, realpathSync, rmSync } from 'node:fs';
import { PRACTICE_EVM_CHAINS } from '../../../shared/practice-network.ts';
import { practiceFile, readRecord, writeRecord } from '../folder.ts';
import { isAlive } from '../process/pid.ts';
import type { Anvil } from './anvil.ts';
import { rpcAt } from './rpc.ts';
import { dumpState, statePath, writeState } from './saved-state.ts';

type AnvilRecord = { home: string; pid: number; port: number; instance: string };

export async function recordAnvil(home: string, chain: string, anvil: Anvil): Promise<void> {
  const { pid, port } = anvil;
  const record = { home, pid, port, instance: await instanceAt(port) };
  writeRecord<AnvilRecord>(home, `${chain}.anvil`, record);
}

export function forgetAnvil(home: string, chain: string): void {
  rmSync(practiceFile(home, `${chain}.anvil.json`), { force: true });
}

/** Saves what each orphan knows, then kills it. The caller must hold the claim on the home. */
export async function killOrphans(home: string): Promise<void> {
  const chains = [...Object.keys(PRACTICE_EVM_CHAINS), 'tron'];
  await Promise.all(chains.map((chain) => killOrphan(home, chain)));
}

async function killOrphan(home: string, chain: string): Promise<void> {
  const record = readRecord<AnvilRecord>(home, `${chain}.anvil`);
  if (!record) return;

  if (await isOurs(home, record)) {
    // A chain that was never saved may be only half set up.
    if (existsSync(statePath(home, chain))) {
      writeState(home, chain, await dumpState(rpcAt(record.port)));
    }
    process.kill(record.pid, 'SIGKILL');
  }
  forgetAnvil(home, chain);
}

/**
 * Process ids are reused, so the record alone proves nothing. But an anvil's instance id is random:
 * if the port still reports it, that process is alive, and its process id has not been reused.
 */
async function isOurs(home: string, record: AnvilRecord): Promise<boolean> {
  if (record.home !== realpathSync(home) || !isAlive(record.pid)) return false;

  return instanceAt(record.port).then(
    (instance) => instance === record.instance,
    () => false,
  );
}

async function instanceAt(port: number): Promise<string> {
  const rpc = rpcAt(port, AbortSignal.timeout(10_000));
  const { instanceId } = await rpc<{ instanceId: string }>('anvil_metadata');
  return instanceId;
}
