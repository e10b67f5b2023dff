import { BLOCK_MS, FIRST_BLOCK } from './blocks.ts';
import { execute, type Outcome } from './execution.ts';
import type { Changes, Ledger } from './ledger.ts';
import { duplicate, recoverSigners, type Signed, validate } from './validation.ts';
import type { Vm } from './vm.ts';
import { Refusal, type Transaction } from './wire.ts';

/** The running chain. Only within `inTurn` does it stand still. */
export type TronChain = {
  ledger: Ledger;
  vm: Vm;
  /** The network's time, in milliseconds. */
  now(): number;
  /** Runs alone, after the blocks that are due. It cannot be nested. */
  inTurn<T>(work: () => T | Promise<T>): Promise<T>;
  /** Accepted, and in no block yet. By id. A restart forgets them, as a real node's would. */
  queue: Map<string, Signed>;
  /** Throws a `Refusal` where java-tron would answer with an error code. */
  broadcast(transaction: Transaction): Promise<void>;
  /** Changes the state with no transaction. */
  overwrite(changes: Changes): Promise<void>;
  /** Makes an empty block at the present time, and makes it solid. */
  finalize(): void;
  /** While held, blocks come empty, so what is in the queue can expire. */
  hold(isHeld: boolean): Promise<void>;
  /** java-tron's id cache. With it, even bytes that were refused are a duplicate afterwards. */
  cacheIds(isOn: boolean): void;
  setBlockTime(seconds: number | null): Promise<void>;
};

type Parts = { ledger: Ledger; vm: Vm; now(): number; onLanded(): void };

export async function startChain({ ledger, vm, now, onLanded }: Parts): Promise<TronChain> {
  const { blocks } = ledger;
  const queue = new Map<string, Signed>();
  let lastTurn: Promise<unknown> = Promise.resolve();
  let blockMs: number | null = null;
  let held = false;
  let cachedIds: Set<string> | undefined;

  const afterHead = (): number => Math.max(now(), blocks.timeOf(blocks.head()) + 1);
  const nextBlockMs = (): number =>
    blockMs === null ? afterHead() : blocks.timeOf(blocks.head() + 1);

  function addBlock(timeMs: number, solid = blocks.solid()): void {
    const intervalMs = blockMs ?? BLOCK_MS;
    ledger.record({ run: { number: blocks.head() + 1, timeMs, intervalMs, solid } });
  }

  /** What has become invalid while it waited is dropped without a trace. */
  async function sealQueue(): Promise<void> {
    const timeMs = nextBlockMs();
    const waiting = [...queue.values()];
    queue.clear();

    const valid = waiting.filter((signed) => {
      try {
        validate(ledger, signed, timeMs);
        return true;
      } catch (error) {
        return ignoreRefusal(error);
      }
    });
    addBlock(timeMs);

    for (const { transaction } of valid) {
      const outcome = await execute(ledger, vm, transaction, timeMs).catch(ignoreRefusal);
      if (outcome) await land(transaction, outcome, timeMs);
    }
  }

  async function land(transaction: Transaction, outcome: Outcome, timeMs: number): Promise<void> {
    const { receipt, ...changes } = outcome;
    ledger.record({ ...changes, landed: { transaction, receipt, block: blocks.head(), timeMs } });
    await vm.store(changes.cells ?? {});
    onLanded();
  }

  async function catchUp(): Promise<void> {
    const time = now();
    const isDue = blockMs === null || nextBlockMs() <= time;
    if (queue.size > 0 && !held && isDue) await sealQueue();
    blocks.moveTo(time);
  }

  if (!blocks.current()) {
    const run = { number: FIRST_BLOCK, timeMs: now(), intervalMs: BLOCK_MS, solid: 0 };
    ledger.record({ run });
  }
  await vm.store(ledger.cells());

  return {
    ledger,
    vm,
    now,
    queue,
    finalize: () => addBlock(afterHead(), blocks.head() + 1),

    inTurn(work) {
      const result = lastTurn.then(catchUp).then(work);
      lastTurn = result.catch(() => undefined);
      return result;
    },

    async broadcast(transaction) {
      if (cachedIds?.has(transaction.id)) throw duplicate('Transaction already exists.');
      cachedIds?.add(transaction.id);

      const signed = await recoverSigners(transaction);
      const timeMs = nextBlockMs();
      validate(ledger, signed, timeMs);
      if (queue.has(transaction.id)) throw duplicate();

      const outcome = await execute(ledger, vm, transaction, timeMs);
      if (held || blockMs !== null) {
        queue.set(transaction.id, signed);
      } else {
        addBlock(timeMs);
        await land(transaction, outcome, timeMs);
      }
    },

    async overwrite(changes) {
      ledger.record(changes);
      await vm.store(changes.cells ?? {});
    },

    async hold(isHeld) {
      held = isHeld;
      await catchUp();
    },

    cacheIds(isOn) {
      cachedIds = isOn ? new Set() : undefined;
    },

    async setBlockTime(seconds) {
      blockMs = seconds === null ? null : Math.round(seconds * 1_000);
      if (blocks.current()?.intervalMs !== (blockMs ?? BLOCK_MS)) addBlock(afterHead());
      await catchUp();
    },
  };
}

function ignoreRefusal(error: unknown): false {
  if (error instanceof Refusal) return false;
  throw error;
}
