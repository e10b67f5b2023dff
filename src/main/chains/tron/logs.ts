// Tron's logs, which only its JSON-RPC service can search.

import { type Hex, numberToHex, pad, toEventSelector } from 'viem';
import { z } from 'zod';
import { grouped } from '../../../shared/collections.ts';
import { abiAddressOf, type TronAddress, tronAddressOf } from '../../../shared/families/tron.ts';
import type { TokenMove } from '../../journal/model/records.ts';
import { type Movement, type MovementQuery, tokensToSearch } from '../expiring/receipts.ts';
import { NodeFailed } from '../node-client.ts';
import { readAccount } from './account.ts';
import { quantity } from './node.ts';
import { lastSent } from './sent.ts';
import { blockBefore, readBlock, type TronSnapshot } from './snapshot.ts';

export type TronLog = { address: TronAddress; topics: Hex[]; data: Hex };
export type PlacedLog = TronLog & { id: string; block: number };

export type LogFilter = {
  addresses: readonly TronAddress[];
  /** By position, the values that a topic may have. */
  topics: readonly (readonly Hex[] | null)[];
};

export const TRANSFER = toEventSelector('Transfer(address,address,uint256)');

/** java-tron's default limit, and TronGrid's. */
export const PAGE_BLOCKS = 5_000;

/** The HTTP API writes hex without `0x`, and the JSON-RPC service with it. */
const hex = z
  .string()
  .regex(/^(0x)?[\da-f]*$/i)
  .transform((text): Hex => `0x${text.replace('0x', '').toLowerCase()}`);

export const logFields = {
  address: z
    .string()
    .regex(/^(0x)?(41)?[\da-f]{40}$/i)
    .transform(tronAddressOf),
  topics: z.array(hex).default([]),
  data: hex.default('0x'),
};

const logsSchema = z.array(
  z
    .object({ ...logFields, transactionHash: hex, blockNumber: quantity })
    .transform(({ transactionHash, blockNumber: block, ...log }) => ({
      ...log,
      id: transactionHash.slice(2),
      block,
    })),
);

/** The logs of the blocks after `after`, up to `until`: a page at a time, the latest page first. */
export async function* logPages(
  { logs }: TronSnapshot,
  { addresses, topics }: LogFilter,
  after: number,
  until: number,
): AsyncGenerator<PlacedLog[]> {
  if (addresses.length === 0) return;

  for (let last = until; last > after; last -= PAGE_BLOCKS) {
    const filter = {
      address: addresses.map((each) => abiAddressOf(each).toLowerCase()),
      topics,
      fromBlock: numberToHex(Math.max(after + 1, last - PAGE_BLOCKS + 1)),
      toBlock: numberToHex(last),
    };

    yield await logs.onOneNode(async (ask) => {
      // Asked for blocks that it lacks, it answers with the logs of the rest.
      if (last === until && (await ask('eth_blockNumber', [], quantity)) < until)
        throw new NodeFailed({ kind: 'lagging', reason: `it has yet to reach block ${until}` });
      return ask('eth_getLogs', [filter], logsSchema);
    });
  }
}

/** The oldest first. */
export async function readLogs(
  chain: TronSnapshot,
  filter: LogFilter,
  after: number,
  until = chain.head.number,
): Promise<PlacedLog[]> {
  return (await Array.fromAsync(logPages(chain, filter, after, until))).reverse().flat();
}

export function topicOf(address: TronAddress): Hex {
  return pad(abiAddressOf(address)).toLowerCase() as Hex;
}

/** Anyone can make USDT log a transfer of nothing from any address, so those are left out. */
export function movesIn(logs: readonly TronLog[]): TokenMove[] {
  return logs.flatMap(({ address: token, topics: [event, from, to, item], data }) =>
    event === TRANSFER && from && to && !item && data.length === 66 && BigInt(data) > 0n
      ? { token, from: tronAddressOf(from), to: tronAddressOf(to), amount: BigInt(data) }
      : [],
  );
}

/** Matches by contract, since anyone can name a token USDT. */
export function transfersOf(
  chain: TronSnapshot,
  side: 'from' | 'to',
  holders: readonly TronAddress[],
  payments?: MovementQuery['payments'],
): LogFilter {
  const parties = holders.map(topicOf);
  return {
    addresses: tokensToSearch(chain, payments),
    topics: side === 'from' ? [[TRANSFER], parties] : [[TRANSFER], null, parties],
  };
}

/** Of TRX it has only the payments in the last block in which the holder sent anything. */
export async function* movements(
  chain: TronSnapshot,
  query: MovementQuery,
): AsyncGenerator<Movement[]> {
  const { holder, side, skip } = query;
  const last = side === 'from' ? await lastSent(chain, holder, query.after) : null;
  const inTrx = last?.sent.filter(({ id, moves }) => moves.length > 0 && !skip?.has(id)) ?? [];
  if (inTrx.length > 0) yield inTrx.reverse();

  const [after, until] =
    side === 'from' ? await activeBlocks(chain, query) : [query.after, chain.head.number];

  const filter = transfersOf(chain, side, [holder], query.payments);
  for await (const logs of logPages(chain, filter, after, until)) {
    yield grouped(logs, ({ id }) => id)
      .map((own) => ({ id: own[0].id, block: own[0].block, moves: movesIn(own) }))
      .filter(({ id, moves }) => moves.length > 0 && !skip?.has(id))
      .reverse();
  }
}

/** A year is 2,100 pages of logs, so only the blocks in which the account can have sent are read. */
async function activeBlocks(
  chain: TronSnapshot,
  { holder, after }: MovementQuery,
): Promise<[number, number]> {
  const [account, { number: head }] = [await readAccount(chain, holder), chain.head];
  if (!account || account.lastSentAt === null) return [head, head];
  if (head - after <= PAGE_BLOCKS) return [after, head];

  // The time that it keeps is that of the block before its transaction's.
  const { createdAt, lastSentAt } = account;
  if (after > 0 && lastSentAt < (await readBlock(chain, after)).time) return [head, head];

  const [first, last] = await Promise.all([
    blockBefore(chain, createdAt),
    blockBefore(chain, lastSentAt + 1),
  ]);
  return [Math.max(after, first), Math.min(head, last + 1)];
}
