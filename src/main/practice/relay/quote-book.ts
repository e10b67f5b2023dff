// An order is on no chain, so the quotes are kept in the home. All else follows from the logs.
import { appendFileSync } from 'node:fs';
import type { Hex } from 'viem';
import { readIfPresent } from '../../disk.ts';
import { practiceFile } from '../folder.ts';
import type { Order, Tx } from './order.ts';

export type Quoted = {
  requestId: Hex;
  orderId: Hex;
  user: string;
  order: Order;
  txs: Tx[];
  /** After this it is refunded, and not filled. */
  fillBy: number;
  /** Relay refunds nothing by itself where it was given no address to refund. */
  isRefundManual?: true;
  /** Where the user signs a message. */
  permit?: { kind: 'eip3009' | 'permit2'; deadline: number };
};

export type QuoteBook = {
  byRequest: ReadonlyMap<string, Quoted>;
  /** Every chain that an order names. */
  chainNames: ReadonlySet<string>;
  add(quoted: Quoted): void;
};

export function openQuoteBook(home: string): QuoteBook {
  const path = practiceFile(home, 'relay-quotes.jsonl');
  const byRequest = new Map<string, Quoted>();
  const chainNames = new Set<string>();

  function enter(quoted: Quoted): void {
    const { inputs, output } = quoted.order;
    byRequest.set(quoted.requestId, quoted);
    for (const { chainId } of [output, ...inputs[0].refunds]) chainNames.add(chainId);
  }

  for (const line of readIfPresent(path)?.toString().split('\n') ?? []) {
    try {
      enter(JSON.parse(line));
    } catch {
      // A line that a crash cut short was never given to anybody.
    }
  }

  return {
    byRequest,
    chainNames,
    add(quoted) {
      appendFileSync(path, `\n${JSON.stringify(quoted)}`);
      enter(quoted);
    },
  };
}
