// Eco's contracts on Tron are its Solidity ones. A node there has no multicall, so each view is a request.
import { type AbiEvent, type Hex, size, toEventSelector } from 'viem';
import { chunked, unique } from '../../../../shared/collections.ts';
import { UnavailableError } from '../../../../shared/errors.ts';
import { type TronAddress, tronAddressOf } from '../../../../shared/families/tron.ts';
import type { Read } from '../../../chains/evm/call.ts';
import { behind } from '../../../chains/node-errors.ts';
import { simulateCall } from '../../../chains/tron/contracts.ts';
import { type PlacedLog, readLogs } from '../../../chains/tron/logs.ts';
import { blockSchema } from '../../../chains/tron/node.ts';
import { readReceipt, type TronReceipt } from '../../../chains/tron/receipts.ts';
import type { TronSnapshot } from '../../../chains/tron/snapshot.ts';

/** Logs whose indexed argument at `position`, counted from 1, is any of `values`. */
export type Query = {
  addresses: readonly TronAddress[];
  event: AbiEvent;
  position: 1 | 2;
  values: readonly Hex[];
};

const NOBODY = tronAddressOf('0'.repeat(40));

/** java-tron's default limit on the alternatives for a topic. */
const VALUES_PER_FILTER = 1_000;

/** Null where the contract is missing, lacks the view, or reverts. */
export async function tryView<T>(chain: TronSnapshot, read: Read<T>): Promise<T | null> {
  const call = { contract: tronAddressOf(read.to), data: read.data };
  const { output, error } = await simulateCall(chain, NOBODY, call);
  return error === null && size(output) >= read.size ? read.decode(output) : null;
}

export async function view<T>(chain: TronSnapshot, read: Read<T>): Promise<T> {
  const answer = await tryView(chain, read);
  if (answer === null)
    throw new UnavailableError(`${tronAddressOf(read.to)} on ${chain.name} gave no answer.`);
  return answer;
}

export async function logsOf(
  chain: TronSnapshot,
  { addresses, event, position, values }: Query,
  after: number,
  until = chain.head.number,
): Promise<PlacedLog[]> {
  const first = [[toEventSelector(event)], ...(position === 2 ? [null] : [])];
  const pages = chunked(unique(values), VALUES_PER_FILTER).map((some) =>
    readLogs(chain, { addresses: unique(addresses), topics: [...first, some] }, after, until),
  );
  return (await Promise.all(pages)).flat();
}

/** A view gives the latest state, so the log that explains it may be past the snapshot's head. */
export async function latestBlock({ node }: TronSnapshot): Promise<number> {
  return (await node.ask('wallet/getblock', { detail: false }, blockSchema)).number;
}

/** Each transaction once, in the chain's order. */
export async function receiptsOf(
  chain: TronSnapshot,
  logs: readonly PlacedLog[],
): Promise<TronReceipt[]> {
  const ids = unique(logs.toSorted((a, b) => a.block - b.block).map(({ id }) => id));
  return (await Promise.all(ids.map((id) => readReceipt(chain, id)))).map((receipt) => {
    if (!receipt) throw behind(chain.name);
    return receipt;
  });
}
