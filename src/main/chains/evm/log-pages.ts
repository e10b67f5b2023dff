// Providers cap a log query by range or by results, each with its own code and words, and the range
// that they suggest can be the very one that they refused. So no hint is read: any refusal narrows.
import { type Address, type Hex, numberToHex, type RpcLog } from 'viem';
import { UnavailableError } from '../../../shared/errors.ts';
import { NodeRefusal, NodeTimeout, type Rpc } from './node.ts';

export type Query = { address: Address[]; topics: (Hex[] | null)[] };

/** Aurora's relayer has cut a reply off at this many logs, with no error. */
const SILENT_CAP = 10_000;

/** A node that times out over fewer blocks than this is down, and not overworked. */
const SLOW_WIDTH = 2_000;

/** Every log from block `first` to `last`, or an error. Never a part of them. */
export async function readPages(
  rpc: Rpc,
  query: Query,
  first: number,
  last: number,
): Promise<RpcLog[]> {
  const pages: RpcLog[][] = [];
  let width = last - first + 1;
  // One busy stretch must not slow the rest, so pages widen again: less eagerly each time it fails.
  let [streak, patience, widened] = [0, 2, false];

  for (let from = first; from <= last; ) {
    const to = Math.min(from + width - 1, last);
    const page = await readPage(rpc, query, from, to);

    if (page) {
      pages.push(page);
      from = to + 1;
      widened = ++streak >= patience;
      if (widened) [width, streak] = [width * 2, 0];
    } else {
      width = Math.ceil((to - from + 1) / (widened ? 2 : 4));
      if (widened) patience *= 2;
      [streak, widened] = [0, false];
    }
  }
  return pages.flat();
}

/** Null where fewer blocks must be asked for. */
async function readPage(
  rpc: Rpc,
  query: Query,
  from: number,
  to: number,
): Promise<RpcLog[] | null> {
  const range = { fromBlock: numberToHex(from), toBlock: numberToHex(to) };
  let refusal: UnavailableError;

  try {
    const logs = await rpc({ method: 'eth_getLogs', params: [{ ...query, ...range }] });
    if (logs.length !== SILENT_CAP) return logs;
    refusal = new UnavailableError(`A node may have cut off the logs of block ${from}.`);
  } catch (error) {
    if (error instanceof NodeTimeout && to - from >= SLOW_WIDTH) return null;
    if (!(error instanceof NodeRefusal)) throw error;
    refusal = error;
  }
  if (from < to) return null;

  // One block holds too many, so it is the question that must be narrowed.
  const halves = halve(query);
  if (!halves) throw refusal;
  return [
    ...(await readPages(rpc, halves[0], from, to)),
    ...(await readPages(rpc, halves[1], from, to)),
  ];
}

/** Two queries that share no log, and together match what this one does. */
function halve({ address, topics }: Query): [Query, Query] | null {
  const place = topics.findLastIndex((values) => values !== null && values.length > 1);
  const values = topics[place] ?? address;
  if (values.length < 2) return null;

  const middle = Math.ceil(values.length / 2);
  const among = (part: Hex[]): Query =>
    place < 0 ? { address: part, topics } : { address, topics: topics.with(place, part) };
  return [among(values.slice(0, middle)), among(values.slice(middle))];
}
