// Finds logs that state or a service has shown to exist. A provider may serve ten blocks a query, so
// after a week offline, reading every block since would take days.
import { type Hex, zeroAddress } from 'viem';
import { lowest, unique, zip } from '../../../shared/collections.ts';
import { UnavailableError } from '../../../shared/errors.ts';
import type { Read } from './call.ts';
import type { Span } from './log-pages.ts';
import { widthToTry } from './log-range.ts';
import { distinct, type Log, type LogQuery, readSpans, transfersOf } from './logs.ts';
import { blockBefore } from './mined.ts';
import { tryReadAll } from './multicall.ts';
import { unlessRefused } from './node.ts';
import { asOf, type Snapshot } from './snapshot.ts';

/** One log that must be in a block after `after`. All but `key` and `after` only save requests. */
export type Expected = {
  key: string;
  after: number;
  /** Where an earlier poll saw it. A reorg may have moved it since. */
  seenIn?: readonly number[];
  /** The transaction that a service names. Only its receipt is trusted. */
  hint?: () => Promise<Hex | undefined>;
  /** The chain time from which it is likely. */
  likelyFrom?: number;
};

export type LogSearch<E extends Expected> = LogQuery & {
  expected: readonly E[];
  /** The key of the expected log that this is, if it is one. */
  keyOf(log: Log): string | undefined;
  /**
   * Whether each had happened by that block. Once true, it must stay true. Omit it if no state
   * shows this.
   */
  happened?(chain: Snapshot, expected: readonly E[]): Promise<readonly (boolean | null)[]>;
};

/** Up to this many pages, reading them all is faster than searching. */
const FEW_PAGES = 3;

/** Even a pruned node keeps the state of the last 128 blocks. */
const RECENT_BLOCKS = 100;

/** Without old state, this many pages are tried at each likely place before all the rest. */
const LIKELY_PAGES = 25;

/** A service is asked about each one by itself, so a search of state is cheaper for many. */
const MOST_HINTS = 20;

/** Two chains' clocks need not agree. */
const CLOCK_SKEW_SECONDS = 60;

/** Builds `happened` from one view call for each expected log. */
export function byView<E>(
  viewOf: (expected: E) => Read<boolean>,
): (chain: Snapshot, expected: readonly E[]) => Promise<(boolean | null)[]> {
  return (chain, expected) => tryReadAll(chain, expected.map(viewOf));
}

/**
 * The expected logs, and whatever else the query matches in the pages that were read. One that is
 * missing from the answer is in none of the blocks after its `after`, as far as the nodes show.
 */
export async function findLogs<E extends Expected>(
  chain: Snapshot,
  search: LogSearch<E>,
): Promise<Log[]> {
  const head = chain.head.number;
  const missing = new Map(search.expected.map((each) => [each.key, each]));
  const found: Log[] = [];

  function note(logs: readonly Log[]): boolean {
    for (const log of logs) {
      found.push(log);

      const expected = missing.get(search.keyOf(log) ?? '');
      if (expected && log.block > expected.after) missing.delete(expected.key);
    }
    return missing.size === 0;
  }

  // The first page covers everything unless the desk has been offline. It also shows the widest
  // page allowed.
  const start = lowest(search.expected.map(({ after }) => after)) + 1;
  const { logs, reached } = await readFirstPage(chain, search, start - 1);
  note(logs);

  const width = (): number => pageWidth(chain);
  const after = (): number =>
    Math.max(reached, lowest([...missing.values()].map((each) => each.after)));

  const places: ((left: E[]) => Promise<Span[]>)[] = [
    async (left) => left.flatMap(({ seenIn = [] }) => seenIn.map(single)),
    async (left) => (await blocksOf(chain, await hintsOf(left))).map(single),
    (left) => bisect(chain, search, left, after(), width()),
    async (left) => {
      const time = lowest(left.map(({ likelyFrom = 0 }) => likelyFrom)) - CLOCK_SKEW_SECONDS;
      const from = time > 0 ? await blockBefore(chain, time, after()) : after();
      return [[from + 1, from + LIKELY_PAGES * width()]];
    },
    async () => [[Math.max(after(), head - LIKELY_PAGES * width()) + 1, head]],
  ];
  for (const spansOf of places) {
    if (missing.size === 0 || !isLong(chain, after())) break;
    await readSpans(chain, search, await spansOf([...missing.values()]), note);
  }
  if (missing.size > 0) await readSpans(chain, search, [[after() + 1, head]], note);

  return distinct(found);
}

/** The logs of some transactions that came after a block, and perhaps others. */
export async function readLogsOf(
  chain: Snapshot,
  query: LogQuery & { after: number },
  transactions: readonly Hex[],
): Promise<Log[]> {
  const head = chain.head.number;
  const { logs, reached } = await readFirstPage(chain, query, query.after);

  const seen = new Set(logs.map(({ tx }) => tx));
  const left = unique(transactions).filter((tx) => !seen.has(tx));
  const pages = (head - reached) / pageWidth(chain);
  if (left.length === 0 || reached >= head) return logs;

  const spans: Span[] =
    pages <= left.length ? [[reached + 1, head]] : (await blocksOf(chain, left)).map(single);
  return distinct([...logs, ...(await readSpans(chain, query, spans)).logs]);
}

/** It reads on until the nodes' cap is known, if they have one. */
export function readFirstPage(
  chain: Snapshot,
  query: LogQuery,
  after: number,
): Promise<{ logs: Log[]; reached: number }> {
  const spans: Span[] = [[after + 1, chain.head.number]];
  return readSpans(chain, query, spans, () => Number.isFinite(pageWidth(chain)));
}

/** The blocks that have any of these transactions. */
export async function blocksOf({ rpc }: Snapshot, hashes: readonly Hex[]): Promise<number[]> {
  const receipts = await Promise.all(
    unique(hashes).map((hash) => rpc({ method: 'eth_getTransactionReceipt', params: [hash] })),
  );
  return receipts.flatMap((receipt) => (receipt ? Number(receipt.blockNumber) : []));
}

/** Whether the blocks after this one take more than so many pages, as far as the nodes' caps are known. */
export function isLong(chain: Snapshot, after: number, pages = FEW_PAGES): boolean {
  return chain.head.number - after > pages * pageWidth(chain);
}

/**
 * How many blocks after this one fit in a page. It finds out by querying for logs that do not
 * exist.
 */
export async function measurePageWidth(chain: Snapshot, after: number): Promise<number> {
  const query = transfersOf({ tokens: [zeroAddress], side: 'from', holders: [zeroAddress] });
  let pages = 0;

  await readSpans(chain, query, [[after + 1, chain.head.number]], () => ++pages > FEW_PAGES);
  return pageWidth(chain);
}

function pageWidth({ nodes }: Snapshot): number {
  return widthToTry(nodes.logRange().widths());
}

function single(block: number): Span {
  return [block, block];
}

/** Hints only save requests, so a service that is down is ignored. */
async function hintsOf(expected: readonly Expected[]): Promise<Hex[]> {
  const asked = (expected.length > MOST_HINTS ? [] : expected).map(({ hint }) =>
    hint?.().catch((error: unknown) => {
      if (error instanceof UnavailableError) return undefined;
      throw error;
    }),
  );
  return (await Promise.all(asked)).filter((tx) => tx !== undefined);
}

/** The pages in which state changed, by binary search. It leaves out what the nodes are too pruned to place. */
function bisect<E extends Expected>(
  chain: Snapshot,
  { happened }: LogSearch<E>,
  all: readonly E[],
  after: number,
  width: number,
): Promise<Span[]> {
  async function within(expected: readonly E[], low: number, high: number): Promise<Span[]> {
    if (expected.length === 0 || !happened) return [];
    if (high - low <= width * Math.max(2, expected.length)) return [[low + 1, high]];

    const middle = splitOf(low, high);
    const answers = await unlessRefused(happened(asOf(chain, middle), expected));
    if (!answers) return [];

    const { early = [], late = [] } = Object.groupBy(zip(expected, answers), ([each, done]) =>
      done && each.after < middle ? 'early' : 'late',
    );
    const halves = await Promise.all([
      within(
        early.map(([each]) => each),
        low,
        middle,
      ),
      within(
        late.map(([each]) => each),
        middle,
        high,
      ),
    ]);
    return halves.flat();
  }

  /** Most things happen soon after the last poll, so the search first narrows by orders of magnitude. */
  function splitOf(low: number, high: number): number {
    const recent = chain.head.number - RECENT_BLOCKS;
    if (high === chain.head.number && low < recent) return recent;

    const [near, far] = [low - after + width, high - after];
    return Math.floor(far > 4 * near ? after + Math.sqrt(near * far) : (low + high) / 2);
  }

  return within(all, after, chain.head.number);
}
