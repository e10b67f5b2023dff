import pLimit from 'p-limit';
import { type Address, type Hex, toHex } from 'viem';
import { type Chain, type Header, latestHeader } from './chain.ts';

export type Log = {
  address: Address;
  topics: [Hex, ...Hex[]];
  data: Hex;
  transactionHash: Hex;
  logIndex: Hex;
  blockNumber: Hex;
  blockTimestamp: Hex;
};

/** A view that is a function of some contracts' logs, and of nothing else. */
export type Fold<View> = {
  addresses: Address[];
  topics: Hex[];
  empty(): View;
  apply(view: View, log: Log): void;
};

/** Gives a function that brings the view up to the latest block. A reorg rebuilds it from nothing. */
export function followLogs<View>(chain: Chain, fold: Fold<View>): () => Promise<View> {
  const oneAtATime = pLimit(1);
  let view = fold.empty();
  let read: Header | undefined;

  async function isCanonical({ number, hash }: Header): Promise<boolean> {
    const block = await chain.cached<Header | null>('eth_getBlockByNumber', number, false);
    return block?.hash === hash;
  }

  async function catchUp(): Promise<View> {
    const head = await latestHeader(chain.cached);
    if (head.hash === read?.hash) return view;

    // Most blocks are empty and follow the last one read, which spares two requests.
    const isNext = head.parentHash === read?.hash;
    if (isNext && Number(head.gasUsed) === 0) {
      read = head;
      return view;
    }

    const from = read && (isNext || (await isCanonical(read))) ? Number(read.number) + 1 : 0;
    const logs = await chain.rpc<Log[]>('eth_getLogs', {
      address: fold.addresses,
      topics: [fold.topics],
      fromBlock: toHex(from),
      toBlock: head.number,
    });

    if (from === 0) view = fold.empty();
    for (const log of logs) fold.apply(view, log);

    read = head;
    return view;
  }

  return () => oneAtATime(() => chain.atRest(catchUp));
}
