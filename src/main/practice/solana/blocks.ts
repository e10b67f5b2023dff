// Blocks are never made one by one. Their heights, slots, times and hashes follow from the clock,
// so an idle chain costs nothing.
import { createHash } from 'node:crypto';
import { must } from '../../../shared/collections.ts';
import { addressFrom, bytesOf } from './addresses.ts';

export type Commitment = 'processed' | 'confirmed' | 'finalized';

/** A run of blocks at one interval. It lasts until the next run begins. */
export type Run = {
  height: number;
  timeMs: number;
  /** Null while blocks are held. */
  intervalMs: number | null;
  /** Blocks up to this height are final, however recent. */
  finalHeight: number;
};

export const BLOCK_MS = 400;

/** agave's MAX_PROCESSING_AGE. */
export const BLOCKHASH_LIFE = 150;

/** One more than agave's MAX_LOCKOUT_HISTORY. */
const FINALITY_BLOCKS = 32;

export const SLOTS_PER_EPOCH = 432_000;

// As on mainnet, slots are far ahead of heights, and some have no block. litesvm's own programs
// cannot be called before slot 447,552,000.
export const FIRST_HEIGHT = 428_000_000;
export const FIRST_SLOT = 450_000_000;
const BLOCKS_BETWEEN_SKIPS = 19;

export function slotOf(height: number): number {
  const count = height - FIRST_HEIGHT;
  return FIRST_SLOT + count + Math.floor(count / BLOCKS_BETWEEN_SKIPS);
}

/** Undefined for a slot that was skipped. */
export function heightOf(slot: number): number | undefined {
  const count = slot - FIRST_SLOT;
  const height = FIRST_HEIGHT + count - Math.floor(count / (BLOCKS_BETWEEN_SKIPS + 1));
  return slotOf(height) === slot ? height : undefined;
}

export type Blocks = {
  add(run: Run): void;
  /** The processed block is still open. It is confirmed when the next begins. */
  heightAt(commitment: Commitment): number;
  /** In Unix seconds. */
  timeOf(height: number): number;
  hashOf(height: number): string;
  /** Whether a transaction with this blockhash can enter the block at `height`. */
  isRecent(blockhash: string, height: number): boolean;
};

const HEIGHT_BYTES = 6;

export function createBlocks(now: () => number): Blocks {
  const runs: Run[] = [];
  let highest = 0;

  function heightAt(commitment: Commitment): number {
    const { height, timeMs, intervalMs, finalHeight } = must(runs.at(-1));
    const made = intervalMs === null ? 0 : Math.floor((now() - timeMs) / intervalMs);
    // The computer's clock may be set back.
    highest = Math.max(highest, height, height + made);

    return {
      processed: highest,
      confirmed: highest - 1,
      finalized: Math.max(finalHeight, highest - FINALITY_BLOCKS),
    }[commitment];
  }

  /** It ends in its own height, and the time of genesis makes it differ between homes. */
  function hashOf(height: number): string {
    const hash = createHash('sha256')
      .update(`${must(runs[0]).timeMs} ${height}`)
      .digest();
    hash.writeUIntBE(height, hash.length - HEIGHT_BYTES, HEIGHT_BYTES);
    return addressFrom(hash);
  }

  return {
    add: (run) => runs.push(run),
    heightAt,
    hashOf,

    timeOf(height) {
      const index = runs.findLastIndex((run) => run.height <= height);
      const run = must(runs[index]);
      const timeMs = run.timeMs + (height - run.height) * (run.intervalMs ?? 0);
      return Math.floor(Math.min(timeMs, runs[index + 1]?.timeMs ?? timeMs) / 1_000);
    },

    isRecent(blockhash, height) {
      const own = bytesOf(blockhash).subarray(-HEIGHT_BYTES).readUIntBE(0, HEIGHT_BYTES);
      return own <= height && height <= own + BLOCKHASH_LIFE && hashOf(own) === blockhash;
    },
  };
}
