import type { Address, Instruction } from '@solana/kit';
import { UnavailableError } from '../../../shared/errors.ts';
import { openBlockFile } from '../ton/block-file.ts';
import { createAccounts, type SavedWrites, toSaved, type Writes } from './accounts.ts';
import { keyOfRole } from './addresses.ts';
import {
  BLOCK_MS,
  type Blocks,
  type Commitment,
  createBlocks,
  FIRST_HEIGHT,
  type Run,
  slotOf,
} from './blocks.ts';
import { createHistory, describeLanded, type History, type Landed } from './history.ts';
import type { Program } from './program.ts';
import { execute, runUnsigned } from './runtime.ts';
import { type Bank, createVm, type Outcome } from './vm.ts';
import {
  compile,
  encodeWire,
  isSigned,
  MAX_TRANSACTION_BYTES,
  messageHashOf,
  resolve,
  signatureOf,
  type Transaction,
} from './wire.ts';

export type Block = Bank & { height: number };

export type SolanaChain = {
  blocks: Omit<Blocks, 'add'>;
  history: Omit<History, 'add'>;
  blockAt(commitment: Commitment): Block;
  /** Every address that has ever had an account. */
  addresses(): Address[];
  rentOf(bytes: number): bigint;

  /** Checks all but the signatures, and changes nothing. */
  simulate(transaction: Transaction, block: Block): Outcome;
  /** As a leader does, it drops in silence what is forged, expired, a duplicate or cannot pay. */
  submit(transaction: Transaction): void;
  /** Gives the signature. Throws if it would fail. It has landed on return, unless blocks are held. */
  sendAs(role: string, instructions: Instruction[]): string;
  /** While true, a stand-in should send nothing, since it cannot see what it has sent. */
  isHeld(): boolean;

  /** These two need no signature, leave no history, and show at every commitment at once. */
  apply(instructions: Instruction[]): void;
  setAccounts(writes: Writes): void;

  hold(isHeld: boolean): void;
  dropQueue(): void;
  finalize(): void;
  /** Catches up with a clock that has jumped. Every blockhash expires, and all is final. */
  leap(blocks?: number): void;
  setBlockTime(seconds: number | null): void;
};

export type ChainOptions = {
  /** Left out, nothing is saved. */
  path?: string;
  /** In milliseconds. */
  now(): number;
  programs: Program[];
  onChange(): void;
};

/** One line of the block file. */
type Change = { run: Run } | { writes: SavedWrites; landed?: Landed };

/** Well past the life of a blockhash, and any margin that a careful client adds. */
const LEAP_BLOCKS = 512;

export function startChain({ path, now, programs, onChange }: ChainOptions): SolanaChain {
  const vm = createVm(programs.map(({ id }) => id));
  const blocks = createBlocks(now);
  const accounts = createAccounts();
  const history = createHistory();

  let lastRun: Run | undefined;
  let queue: Transaction[] = [];
  let isHeld = false;
  let intervalMs = BLOCK_MS;

  function replay(change: Change): void {
    if ('run' in change) {
      lastRun = change.run;
      blocks.add(change.run);
      return;
    }
    accounts.write(change.landed?.height ?? 0, change.writes);
    if (change.landed) history.add(change.landed);
  }

  const save = path ? openBlockFile(path, replay) : undefined;

  function commit(change: Change): void {
    save?.(change);
    replay(change);
  }

  function beginRun(height: number, finalHeight: number): void {
    const timeMs = Math.max(now(), lastRun?.timeMs ?? 0);
    commit({ run: { height, timeMs, intervalMs: isHeld ? null : intervalMs, finalHeight } });
  }

  const nextHeight = (): number => blocks.heightAt('processed') + 1;
  const closeBlock = (): void => beginRun(nextHeight(), blocks.heightAt('finalized'));

  /** Makes a final block that shows the present time. */
  function beginFinal(height: number): void {
    beginRun(height, height);
    beginRun(height + 1, height);
  }

  function blockAt(commitment: Commitment): Block {
    const height = blocks.heightAt(commitment);
    const clock = { slot: slotOf(height), time: blocks.timeOf(height) };
    const read = accounts.at(height);
    return { height, ...clock, read: (address) => read(address) ?? vm.builtIn(address, clock) };
  }

  function simulate(transaction: Transaction, block: Block): Outcome {
    const refused = { fee: 0n, units: 0, logs: [], inner: [], writes: new Map() };
    const earlier = history.byMessage(messageHashOf(transaction));

    // In agave's order, so a transaction that has landed and expired is "not found".
    if (!blocks.isRecent(transaction.message.lifetimeToken, block.height)) {
      return { ...refused, err: 'BlockhashNotFound' };
    }
    if (earlier && earlier.height <= block.height) return { ...refused, err: 'AlreadyProcessed' };
    return execute(vm, programs, transaction, block);
  }

  function land(transaction: Transaction, outcome: Outcome, block: Block): void {
    if (outcome.fee === 0n) return;

    const place = { index: history.all.length, height: block.height, time: block.time };
    const landed = describeLanded(transaction, outcome, block.read, place);
    commit({ writes: toSaved(outcome.writes), landed });
    onChange();
  }

  function submit(transaction: Transaction): void {
    if (isHeld) {
      queue.push(transaction);
    } else if (isSigned(transaction)) {
      const block = blockAt('processed');
      land(transaction, simulate(transaction, block), block);
    }
  }

  function demandSuccess(what: string, { err, logs }: Outcome): void {
    if (err === null) return;
    throw new UnavailableError(
      `${what} failed on solana with ${JSON.stringify(err)}: ${logs.slice(-3).join(' / ')}`,
    );
  }

  const setAccounts = (writes: Writes): void => commit({ writes: toSaved(writes) });

  // The clock may have been set back since the last run.
  beginFinal(
    lastRun ? Math.max(nextHeight(), (history.all.at(-1)?.height ?? 0) + 1) : FIRST_HEIGHT,
  );

  return {
    blocks,
    history,
    blockAt,
    addresses: accounts.addresses,
    rentOf: vm.rentOf,
    simulate,
    submit,
    setAccounts,
    isHeld: () => isHeld,

    sendAs(role, instructions) {
      const { address, sign } = keyOfRole(role);
      const block = blockAt('processed');
      const wire = compile(address, instructions, blocks.hashOf(block.height));
      const transaction = resolve({ ...wire, signatures: [sign(wire.messageBytes)] }, block.read);

      const { length } = encodeWire(transaction);
      if (length > MAX_TRANSACTION_BYTES) {
        throw new UnavailableError(`A transaction of "${role}" is too large, at ${length} bytes.`);
      }
      const outcome = simulate(transaction, block);
      demandSuccess(`A transaction of "${role}"`, outcome);

      if (isHeld) queue.push(transaction);
      else land(transaction, outcome, block);
      return signatureOf(transaction);
    },

    apply(instructions) {
      const outcome = runUnsigned(vm, instructions, blockAt('processed'));
      demandSuccess('Setting up accounts', outcome);
      setAccounts(outcome.writes);
    },

    hold(wanted) {
      if (wanted === isHeld) return;
      isHeld = wanted;
      closeBlock();

      for (const transaction of queue.splice(0)) submit(transaction);
      onChange();
    },

    dropQueue() {
      queue = [];
    },

    finalize() {
      // An empty block is left open, so that calling this often ages no blockhash.
      const open = blocks.heightAt('processed');
      if (history.all.at(-1)?.height === open) beginRun(open + 1, open);
      else if (lastRun) commit({ run: { ...lastRun, finalHeight: open - 1 } });
    },

    leap(count = LEAP_BLOCKS) {
      beginFinal(nextHeight() + Math.max(count, LEAP_BLOCKS));
      onChange();
    },

    setBlockTime(seconds) {
      const wanted = seconds === null ? BLOCK_MS : seconds * 1_000;
      if (wanted === intervalMs) return;
      intervalMs = wanted;
      closeBlock();
    },
  };
}
