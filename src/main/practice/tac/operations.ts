// Operations are worked out from the two chains and kept nowhere, so a restart cannot lose one.
import pLimit from 'p-limit';
import { type Hex, keccak256, stringToHex } from 'viem';
import type { Asset, FeesPaid, PayoutProgress, Shard } from '../ton/bridge.ts';
import type { Ton } from '../ton/thread.ts';
import type { Execution, Ledger, Sent } from './ledger.ts';

type Common = {
  id: Hex;
  /** The messages that it sent from TAC to TON. */
  sent: Sent[];
  payout: PayoutProgress | undefined;
};

export type FromTon = Common & {
  origin: 'TON';
  first: Shard;
  /** Every shard under its key. Those beyond its count are swallowed, and their assets lost. */
  shards: Shard[];
  /** When its last shard was logged, if it has been. */
  collectedAt: number | undefined;
  assets: Asset[];
  fees: FeesPaid;
  execution: Execution | undefined;
};

type FromTac = Common & { origin: 'TAC'; first: Sent };

export type Operation = FromTon | FromTac;

export type Book = { operations: Map<Hex, Operation>; time: number };

const NO_FEES: FeesPaid = { roundTrip: false, protocol: 0n, tacExecutor: 0n, tonExecutor: 0n };

export function idFromTon(caller: string, shardsKey: bigint): Hex {
  return keccak256(stringToHex(`${caller} ${shardsKey}`));
}

/** Returns a function that reads every operation's current state. It boots TON. */
export function openBook(ton: Ton, readLedger: () => Promise<Ledger>): () => Promise<Book> {
  const oneAtATime = pLimit(1);
  const shardsById = new Map<Hex, [Shard, ...Shard[]]>();

  async function read(): Promise<Book> {
    const { shards, payouts, time } = await ton.call('news');
    for (const shard of shards) {
      const id = idFromTon(shard.caller, shard.shardsKey);
      const earlier = shardsById.get(id);
      shardsById.set(id, earlier ? [...earlier, shard] : [shard]);
    }

    const ledger = await readLedger();
    const operations = new Map<Hex, Operation>();

    for (const [id, all] of shardsById) {
      operations.set(id, { ...fromTon(id, all, ledger), payout: payouts.get(id) });
    }
    for (const [id, first] of begunOnTac(ledger)) {
      operations.set(id, { origin: 'TAC', id, first, sent: [first], payout: payouts.get(id) });
    }
    return { operations, time };
  }

  return () => oneAtATime(read);
}

function fromTon(id: Hex, shards: [Shard, ...Shard[]], ledger: Ledger): Omit<FromTon, 'payout'> {
  const [first] = shards;
  const counted = shards.slice(0, first.shardCount);
  const execution = ledger.executions.get(id);

  return {
    origin: 'TON',
    id,
    first,
    shards,
    execution,
    collectedAt: shards[first.shardCount - 1]?.time,
    assets: counted.flatMap(({ assets }) => assets),
    fees: counted.find(({ fees }) => fees)?.fees ?? NO_FEES,
    sent: (execution && ledger.sent.get(execution.hash)) ?? [],
  };
}

/**
 * A message that is sent while another is executed is that one's return leg, and not a new
 * operation.
 */
function begunOnTac({ sent, executions }: Ledger): [Hex, Sent][] {
  const executing = new Set([...executions.values()].map(({ hash }) => hash));

  return [...sent]
    .filter(([hash]) => !executing.has(hash))
    .flatMap(([hash, messages]) =>
      // Counted within the transaction, since a reorg may give its logs other indexes.
      messages.map((each, index): [Hex, Sent] => [
        keccak256(stringToHex(`${hash} ${index}`)),
        each,
      ]),
    );
}
