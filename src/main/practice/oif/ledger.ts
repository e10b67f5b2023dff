import { type AbiEvent, decodeEventLog, type Hex, toEventSelector } from 'viem';
import type { Chain } from '../evm/chain.ts';
import { followLogs, type Log } from '../evm/follower.ts';
import {
  ESCROW,
  escrow,
  ORACLE,
  type Order,
  OUTPUT_SETTLER,
  type Output,
  oracle,
  outputSettler,
} from './contracts.ts';

export type Fill = { solver: Hex; timestamp: number };

/** What one chain's logs say. */
export type Ledger = {
  /** Orders whose input is still in escrow, by id. */
  held: Map<Hex, Order>;
  /** Those whose input a solver has taken. */
  collected: Map<Hex, Order>;
  /** By `fillKey`, since anyone can fill an output of their own under an order's id. */
  fills: Map<string, Fill>;
  /** The hashes of the fills that this chain's oracle has been told of, and the ids of unfilled orders. */
  proven: Set<Hex>;
};

type Event =
  | { eventName: 'Open'; args: { orderId: Hex; order: Order } }
  | { eventName: 'Finalised' | 'Refunded'; args: { orderId: Hex } }
  | { eventName: 'OutputFilled'; args: Fill & { orderId: Hex; output: Output } }
  | { eventName: 'OutputProven'; args: { payloadHash: Hex } };

const EVENTS = [escrow, outputSettler, oracle]
  .flatMap(({ abi }) => abi)
  .filter((item): item is AbiEvent => item.type === 'event' && !item.name.startsWith('Ownership'));

export function fillKey(id: Hex, output: Output): string {
  return [id, ...Object.values(output)].join();
}

export function followLedger(chain: Chain): () => Promise<Ledger> {
  return followLogs<Ledger>(chain, {
    addresses: [ESCROW, OUTPUT_SETTLER, ORACLE],
    topics: EVENTS.map((event) => toEventSelector(event)),
    empty: () => ({ held: new Map(), collected: new Map(), fills: new Map(), proven: new Set() }),
    apply,
  });
}

function apply({ held, collected, fills, proven }: Ledger, log: Log): void {
  const { eventName, args } = decodeEventLog({ abi: EVENTS, ...log }) as unknown as Event;

  if (eventName === 'Open') held.set(args.orderId, args.order);
  else if (eventName === 'OutputProven') proven.add(args.payloadHash);
  else if (eventName === 'OutputFilled') {
    const { orderId, output, solver, timestamp } = args;
    fills.set(fillKey(orderId, output), { solver, timestamp });
  } else {
    const order = held.get(args.orderId);
    if (order && eventName === 'Finalised') collected.set(args.orderId, order);
    held.delete(args.orderId);
  }
}
