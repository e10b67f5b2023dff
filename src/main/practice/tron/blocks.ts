// Empty blocks are never made one by one. Their numbers, times and ids follow from the clock, so an
// idle chain costs nothing. Only a block with transactions has an id that is its header's hash.
import { createHash } from 'node:crypto';
import { must } from '../../../shared/collections.ts';
import { PRACTICE_TRON } from '../../../shared/practice-network.ts';
import { type Header, headerOf, type Included } from './headers.ts';

/** A run of blocks at one interval. It lasts until the next run begins. */
export type Run = {
  number: number;
  timeMs: number;
  intervalMs: number;
  /** Blocks up to this number are solid, however recent. */
  solid: number;
};

export const BLOCK_MS = 3_000;

/** As on mainnet, the history is far too long to read from its start. */
export const FIRST_BLOCK = 75_000_000;

/** A block is solid once 19 of the 27 producers have built on it. */
const SOLID_DEPTH = 19;

/** The block that is solid when the chain starts. Its set-up shows at every block. */
export const FIRST_SOLID = FIRST_BLOCK - SOLID_DEPTH;

/** A transaction names its reference block by two bytes of the number. */
const REFERENCES = 0x10000;

export type Blocks = {
  add(run: Run): void;
  /** Appends a transaction to the newest block that has any, or to a later one. */
  include(number: number, landed: Included): void;
  /** Undefined for an empty block. */
  headerAt(number: number): Header | undefined;
  /** The run that the head is in. */
  current(): Run | undefined;
  /** Moves the head to the last block that is due by then. */
  moveTo(timeMs: number): void;
  head(): number;
  solid(): number;
  /** In milliseconds. Past the head, it is when the block is due. */
  timeOf(number: number): number;
  idOf(number: number): string;
  /** What a transaction carries to refer to the block. */
  referenceTo(number: number): { refBytes: string; refHash: string };
  isReference(refBytes: string, refHash: string): boolean;
};

export function createBlocks(): Blocks {
  const runs: Run[] = [];
  let head = 0;

  const contents = new Map<number, Included[]>();
  const headers = new Map<number, Header>();

  function timeOf(number: number): number {
    if (number === 0) return 0;

    const run = runs.findLast((each) => each.number <= number) ?? must(runs[0]);
    return run.timeMs + (number - run.number) * run.intervalMs;
  }

  function headerAt(number: number): Header | undefined {
    // Each names its parent, so they are made from the oldest that is missing.
    let first = number + 1;
    while (contents.has(first - 1) && !headers.has(first - 1)) first--;

    for (let at = first; at <= number; at++) {
      const landed = must(contents.get(at));
      headers.set(at, headerOf({ number: at, timeMs: timeOf(at), parentId: idOf(at - 1), landed }));
    }
    return headers.get(number);
  }

  function idOf(number: number): string {
    const header = headerAt(number);
    if (header) return header.id;

    // The time of the first run makes ids differ between homes.
    const hash = createHash('sha256')
      .update(number === 0 ? 'genesis' : `${must(runs[0]).timeMs} ${number}`)
      .digest();
    hash.writeBigUInt64BE(BigInt(number));
    if (number === 0) hash.writeUInt32BE(PRACTICE_TRON.id, hash.length - 4);
    return hash.toString('hex');
  }

  function referenceTo(number: number): { refBytes: string; refHash: string } {
    const id = idOf(number);
    return { refBytes: id.slice(12, 16), refHash: id.slice(16, 32) };
  }

  return {
    idOf,
    timeOf,
    headerAt,
    referenceTo,
    current: () => runs.at(-1),
    head: () => head,
    solid: () => Math.max(must(runs.at(-1)).solid, head - SOLID_DEPTH),

    add(run) {
      runs.push(run);
      head = run.number;
    },

    moveTo(timeMs) {
      const run = must(runs.at(-1));
      const due = run.number + Math.floor((timeMs - run.timeMs) / run.intervalMs);
      // The computer's clock may be set back.
      head = Math.max(head, due);
    },

    include(number, landed) {
      contents.set(number, [...(contents.get(number) ?? []), landed]);
      headers.delete(number);
    },

    isReference(refBytes, refHash) {
      if (refBytes.length !== 4) return false;

      const age = (head - Number.parseInt(refBytes, 16)) % REFERENCES;
      return referenceTo(head - age).refHash === refHash;
    },
  };
}
