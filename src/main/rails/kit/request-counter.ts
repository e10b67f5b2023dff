// Counts the requests of all the processes of one home, for a service that bans a caller who asks too often.
import { createHash } from 'node:crypto';
import { appendFileSync, mkdirSync, readdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';

/** Counts one more request in a second of the clock, and returns how many that makes. */
export type RequestCounter = (service: string, second: number) => number;

/**
 * Each request appends a byte to the file of its second, which needs no lock. Two processes that
 * append at once both count too many, which is safe.
 */
export function createRequestCounter(folder: string): RequestCounter {
  return (service, second) => {
    const name = createHash('sha256').update(service).digest('hex').slice(0, 16);
    const path = join(folder, `${second}-${name}`);

    try {
      mkdirSync(folder, { recursive: true, mode: 0o700 });
      appendFileSync(path, '.');
      const count = statSync(path).size;
      if (count === 1) removeBefore(folder, second - 1);
      return count;
    } catch {
      // The process still keeps to the limit by itself.
      return 1;
    }
  };
}

function removeBefore(folder: string, second: number): void {
  for (const name of readdirSync(folder))
    if (Number.parseInt(name, 10) < second) rmSync(join(folder, name), { force: true });
}
