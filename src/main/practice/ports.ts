import { randomInt } from 'node:crypto';
import { existsSync, mkdirSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

// Below the range that systems hand out by themselves, so a port stays free between runs.
const LASTING_PORTS = { from: 20_000, to: 32_000 };

/** A link for each port, to the folder that it is reserved for. It lapses with that folder. */
const RESERVATIONS = join(tmpdir(), `waybill-ports-${process.getuid?.() ?? 'user'}`);

/** A random port that no stopped network will want back. Another program may be using it. */
export function unreservedPort(): number {
  for (;;) {
    const port = randomInt(LASTING_PORTS.from, LASTING_PORTS.to);
    if (!isReserved(port)) return port;
  }
}

export function isReserved(port: number): boolean {
  return existsSync(join(RESERVATIONS, `${port}`));
}

/** Call it while listening on the port, so that nobody else reserves it at the same time. */
export function reservePort(port: number, folder: string): void {
  const link = join(RESERVATIONS, `${port}`);
  try {
    mkdirSync(RESERVATIONS, { recursive: true, mode: 0o700 });
    rmSync(link, { force: true });
    symlinkSync(folder, link, 'junction');
  } catch {
    // The network runs as well without it. It only risks finding the port taken at its next start.
  }
}
