import { EventEmitter, once } from 'node:events';
import { type Address, type Cell, type TupleItem, TupleReader } from '@ton/core';
import { must } from '../../../shared/collections.ts';
import { RefusedError } from '../../../shared/errors.ts';
import { startRoutine } from '../routine.ts';
import { beginBlock, envelopeOf } from './block-builder.ts';
import {
  type Account,
  type Outcome,
  parseAccount,
  type Reading,
  startEmulator,
} from './emulator.ts';
import { type Envelope, type Ledger, openLedger } from './ledger.ts';

export type TonChain = {
  ledger: Ledger;
  events: EventEmitter<{ block: [] }>;
  /** In Unix seconds. It moves with or without blocks. */
  time(): number;
  account(address: Address): Account;
  runGetMethod(address: Address, method: string | number, stack: TupleItem[]): Promise<Reading>;
  /** Refuses where the get-method fails. */
  read(address: Address, method: string, ...stack: TupleItem[]): Promise<TupleReader>;
  /** Tries an external message now and, if it is accepted, keeps it for a later block. */
  submit(message: Cell): Promise<Outcome>;
  hold(held: boolean): void;
  /** Starts traces of the network's own, by name: all of them or, after a crash, none. */
  inject(traces: Record<string, Cell[]>): void;
  finished(trace: string): Promise<void>;
  stop(): Promise<void>;
};

// A client that sends twice in a row without waiting must find that the first has not landed.
const INCLUSION_MS = 300;

// A message is never delivered in the block that sent it, so each hop can be seen apart.
const REST_MS = 40;

// Nothing is answered while a block is made.
const BLOCK_MS = 50;

export async function startTonChain(path: string, now: () => number): Promise<TonChain> {
  const emulator = await startEmulator();
  const { ledger, commit } = openLedger(path);
  const events: TonChain['events'] = new EventEmitter<{ block: [] }>().setMaxListeners(0);

  const pool = new Map<string, { envelope: Envelope; dueAt: number }>();
  const parsed = new Map<string, Account>();
  let held = false;

  const time = (): number => Math.max(now(), ledger.head.time);

  async function makeBlock(): Promise<void> {
    const { block, deliver } = beginBlock(ledger, emulator, time());
    const started = Date.now();

    for (const [boc, { envelope, dueAt }] of pool) {
      if (held || dueAt > started) break;

      // One that has expired, or lost its seqno to another, is dropped without a trace.
      pool.delete(boc);
      await deliver(envelope);
    }

    for (const envelope of ledger.queue) {
      const outcome = await deliver(envelope);
      if (!outcome.accepted)
        console.error(`TON lost a message to ${envelope.to}: ${outcome.reason}`);

      block.taken++;
      if (Date.now() - started > BLOCK_MS) break;
    }
    if (block.taken === 0 && block.entries.length === 0) return;

    if (block.taken < ledger.queue.length) setImmediate(producer.wake);
    commit(block);
    for (const account of Object.keys(block.accounts)) parsed.delete(account);
    events.emit('block');
  }

  const producer = startRoutine('making blocks on ton', REST_MS, makeBlock);

  function account(address: Address): Account {
    const key = address.toRawString();
    const found = parsed.get(key) ?? parseAccount(ledger.accounts.get(key));
    parsed.set(key, found);
    return found;
  }

  const runGetMethod: TonChain['runGetMethod'] = (address, method, stack) =>
    emulator.get({ address, account: account(address), method, stack, time: time() });

  return {
    ledger,
    events,
    time,
    account,
    runGetMethod,
    stop: producer.stop,

    async read(address, method, ...given) {
      const { exitCode, stack } = await runGetMethod(address, method, given);
      if (exitCode === 0) return new TupleReader(stack);

      throw new RefusedError(`${method} of ${address} failed with exit code ${exitCode}.`);
    },

    async submit(message) {
      const envelope = must(envelopeOf(message));
      const outcome = await beginBlock(ledger, emulator, time()).deliver(envelope);

      if (outcome.accepted && !pool.has(envelope.boc)) {
        pool.set(envelope.boc, { envelope, dueAt: Date.now() + INCLUSION_MS });
      }
      return outcome;
    },

    hold(value) {
      held = value;
    },

    inject(traces) {
      const sent = Object.entries(traces).flatMap(([trace, messages]) =>
        messages.map((message) => ({ ...must(envelopeOf(message)), trace })),
      );
      commit({ time: time(), taken: 0, sent, entries: [], accounts: {} });
    },

    async finished(trace) {
      while (ledger.traces.get(trace)?.unfinished) await once(events, 'block');
    },
  };
}
