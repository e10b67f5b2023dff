import { createHash } from 'node:crypto';

/** Whole numbers from 0 to 99, the same for the same seed. */
export function dice(seed: number | string): () => number {
  let throws = 0;
  return () => createHash('sha256').update(`${seed} ${throws++}`).digest().readUInt32BE() % 100;
}
