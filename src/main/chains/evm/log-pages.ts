// Reads logs in pages that the nodes accept. They cap a query by its range, which is remembered, or by
// its results, which narrows only the busy stretch.
import { type Address, type Hex, numberToHex, type RpcLog } from 'viem';
import { z } from 'zod';
import { must } from '../../../shared/collections.ts';
import { UnavailableError } from '../../../shared/errors.ts';
import { NodeLagging, NodeRefusal, NodeTimeout } from '../node-errors.ts';
import { LEAST_CAP, widthToTry } from './log-range.ts';
import type { Rpc } from './node.ts';
import type { Pool } from './node-pool.ts';

export type Query = { address: Address[]; topics: (Hex[] | null)[] };

/** Some blocks, both ends included. */
export type Span = [first: number, last: number];

export type LogSource = {
  rpc: Rpc;
  nodes: Pick<Pool, 'logRange' | 'probing' | 'cache'>;
  final: { number: number };
};

/** Every log of the wanted blocks up to `reached`, and perhaps of the blocks between them. */
export type Pages = { logs: RpcLog[]; reached: number };

type Page = { span: Span } & ({ logs: RpcLog[] } | { refusal: UnavailableError; busy: boolean });

/** Aurora's relayer has truncated a reply at this many logs, with no error. */
const SILENT_CAP = 10_000;

/** A node that times out over fewer blocks than this is down, and not overworked. */
const SLOW_WIDTH = 2_000;

/** How Infura, reth, Arbitrum, Alchemy and Optimism say that there are too many logs. */
const RESULT_CAP = /results|logs matched|response (size|too large)|reply is too large/i;
const RANGE_CAP = /range|blocks/i;

const SAVE = { everyPages: 50, mostLogs: 2_000 };
const progressSchema = z.object({ logs: z.array(z.custom<RpcLog>()), reached: z.int() });

/**
 * Returns every log in `spans`, which must be in order, or throws. The result is partial only if
 * `isEnough` stops it after a page. A scan that fails resumes from its last final block.
 */
export async function readPages(
  source: LogSource,
  query: Query,
  spans: readonly Span[],
  isEnough: (page: readonly RpcLog[]) => boolean = () => false,
): Promise<Pages> {
  const [start, end] = [must(spans[0])[0], must(spans.at(-1))[1]];
  const key = `scan ${start} ${JSON.stringify(query)}`;
  const progress = spans.length === 1 ? source.nodes.cache(key, progressSchema) : undefined;

  const saved = progress?.get();
  let reached = Math.min(saved?.reached ?? start - 1, end);
  const logs = upTo(reached, saved?.logs ?? []);

  const save = (): void => {
    const settled = Math.min(reached, source.final.number);
    if (settled >= start && logs.length <= SAVE.mostLogs)
      progress?.set({ logs: upTo(settled, logs), reached: settled });
  };

  const nextPage = pager(source, query, spans);
  try {
    let enough = saved !== undefined && isEnough(logs);
    for (let count = 1; !enough && reached < end; count++) {
      const page = await nextPage(reached + 1);
      for (const log of page.logs) logs.push(log);
      [reached, enough] = [page.reached, isEnough(page.logs)];
      if (count % SAVE.everyPages === 0) save();
    }
  } catch (error) {
    save();
    throw error;
  }

  // A node may have left a log out, so a scan that has ended is read afresh the next time.
  if (!saved || reached > saved.reached || reached === end) progress?.set(undefined);
  return { logs, reached };
}

function upTo(block: number, logs: readonly RpcLog[]): RpcLog[] {
  return logs.filter(({ blockNumber }) => Number(blockNumber) <= block);
}

/** Gives a function that reads the widest page that the nodes serve, from a block on. */
function pager(
  source: LogSource,
  query: Query,
  spans: readonly Span[],
): (from: number) => Promise<Pages> {
  const { logRange, probing } = source.nodes;
  // Pages widen again after a busy range, so that it does not slow the rest, and wait longer to do
  // so after each failure.
  let [busyWidth, streak, patience, widened] = [Number.POSITIVE_INFINITY, 0, 2, false];

  async function read(from: number): Promise<Pages> {
    // A refusal is blamed on the range only once a narrower page from the same block is served.
    let { served, refused } = logRange().widths();
    let isNamed = true;

    for (;;) {
      const width = Math.min(busyWidth, widthToTry({ served, refused }));
      const page = await readPage(source.rpc, query, pageAt(spans, from, width));
      const asked = widthOf(page.span);

      if ('logs' in page) {
        logRange().learn({ served: Math.max(served, asked), refused }, isNamed);
        widened = Number.isFinite(busyWidth) && ++streak >= patience;
        if (widened) [busyWidth, streak] = [busyWidth * 2, 0];
        return { logs: page.logs, reached: page.span[1] };
      }
      if (asked === 1) return readByHalves(source, query, page.span, page.refusal);

      isNamed = RANGE_CAP.test(page.refusal.message);
      if (page.busy || asked <= LEAST_CAP || (asked <= served && !isNamed)) {
        busyWidth = Math.ceil(asked / (widened ? 2 : 4));
        if (widened) patience *= 2;
        [streak, widened] = [0, false];
      } else [served, refused] = [asked > served ? served : 0, asked];
    }
  }

  return async (from) => {
    const widths = logRange().widths();
    const isProven = widthOf(pageAt(spans, from, widthToTry(widths))) <= widths.served;

    // An untried width is asked for by one query at a time, so that the others learn from it.
    return isProven ? read(from) : probing(() => read(from));
  };
}

/** From the first wanted block at or after `from`, to the last one within `width` of that. */
function pageAt(spans: readonly Span[], from: number, width: number): Span {
  const first = Math.max(from, must(spans.find(([, last]) => last >= from))[0]);
  const furthest = first + width - 1;
  return [first, Math.min(furthest, must(spans.findLast(([start]) => start <= furthest))[1])];
}

function widthOf([first, last]: Span): number {
  return last - first + 1;
}

async function readPage(rpc: Rpc, query: Query, span: Span): Promise<Page> {
  const range = { fromBlock: numberToHex(span[0]), toBlock: numberToHex(span[1]) };

  try {
    const logs = await rpc({ method: 'eth_getLogs', params: [{ ...query, ...range }] });
    if (logs.length !== SILENT_CAP) return { span, logs };

    const refusal = new UnavailableError(`A node may have cut off the logs of block ${span[0]}.`);
    return { span, refusal, busy: true };
  } catch (error) {
    if (error instanceof NodeTimeout && widthOf(span) > SLOW_WIDTH)
      return { span, refusal: error, busy: true };
    if (!(error instanceof NodeRefusal) || error instanceof NodeLagging) throw error;
    return { span, refusal: error, busy: RESULT_CAP.test(error.reason) };
  }
}

/** One block has too many logs, so the filter is split instead of the range. */
async function readByHalves(
  source: LogSource,
  query: Query,
  block: Span,
  refusal: UnavailableError,
): Promise<Pages> {
  const halves = halve(query);
  if (!halves) throw refusal;

  const logs: RpcLog[] = [];
  for (const half of halves) {
    const page = await readPage(source.rpc, half, block);
    const read = 'logs' in page ? page : await readByHalves(source, half, block, page.refusal);
    logs.push(...read.logs);
  }
  return { logs, reached: block[1] };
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
