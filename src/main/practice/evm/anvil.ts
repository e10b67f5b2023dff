import { type ChildProcessByStdio, spawn } from 'node:child_process';
import { createRequire } from 'node:module';
import type { Readable } from 'node:stream';
import { RefusedError, UnavailableError } from '../../../shared/errors.ts';
import { rpcAt } from './rpc.ts';

export type Anvil = { pid: number; port: number; exited: Promise<void>; kill(): Promise<void> };

/** anvil calls a block final once this many follow it. */
export const FINALITY_BLOCKS = 64;

export const BLOCK_GAS = 60_000_000;

/** Each is a full copy, held in memory. A block just read as final must outlast one `advance`. */
export const STATES_KEPT = 160;

export async function startAnvil(chainId: number): Promise<Anvil> {
  const flags = [
    ['--host', '127.0.0.1'],
    ['--port', '0'],
    ['--chain-id', `${chainId}`],
    ['--gas-limit', `${BLOCK_GAS}`],
    // Without this, anvil spills old states into ~/.foundry.
    ['--prune-history', `${STATES_KEPT}`],
    ['--no-cors', '--no-request-size-limit'],
  ];
  const child = spawn(anvilBinary(), flags.flat(), {
    stdio: ['ignore', 'pipe', 'inherit'],
    windowsHide: true,
  });
  const exited = new Promise<void>((resolve) => child.once('exit', () => resolve()));

  // Started quiet, anvil would not say which port it took.
  const port = await announcedPort(child);
  await rpcAt(port)('anvil_setLoggingEnabled', false);

  return {
    pid: child.pid as number,
    port,
    exited,
    kill() {
      child.kill('SIGKILL');
      return exited;
    },
  };
}

/** Foundry's wrapper package is not installed, since its install script fails on Windows. */
function anvilBinary(): string {
  const arch = process.arch === 'x64' ? 'amd64' : process.arch;
  const name = `@foundry-rs/anvil-${process.platform}-${arch}`;
  const binary = process.platform === 'win32' ? 'anvil.exe' : 'anvil';

  try {
    const path = createRequire(import.meta.url).resolve(`${name}/bin/${binary}`);
    // In an installed app, a program cannot be run from within the archive.
    return path.replace(/app\.asar(?=[\\/])/, 'app.asar.unpacked');
  } catch (cause) {
    throw new RefusedError(
      `The practice network needs ${name}. Install Waybill with its optional dependencies.`,
      { cause },
    );
  }
}

function announcedPort(child: ChildProcessByStdio<null, Readable, null>): Promise<number> {
  return new Promise((resolve, reject) => {
    let banner = '';

    child.stdout.on('data', function read(chunk: Buffer): void {
      banner += chunk;
      const port = /Listening on 127\.0\.0\.1:(\d+)\s/.exec(banner)?.[1];
      if (!port) return;

      child.stdout.off('data', read).resume();
      resolve(Number(port));
    });
    child.once('error', reject);
    child.once('exit', (code, signal) =>
      reject(new UnavailableError(`anvil stopped as it started (${signal ?? code}).`)),
    );
  });
}
