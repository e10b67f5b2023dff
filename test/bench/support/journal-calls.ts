import { createRouterClient } from '@orpc/server';
import type { z } from 'zod';
import { LOCAL_USER } from '../../../src/main/access/local.ts';
import type { Api } from '../../../src/main/api/client.ts';
import { router } from '../../../src/main/api/router.ts';
import { readNoticeState } from '../../../src/main/desk/runner/notices.ts';
import { sync } from '../../../src/main/desk/runner/sync.ts';
import { contextOf, createHome, type Home } from '../../../src/main/hosts/home.ts';
import type { Db } from '../../../src/main/journal/model/tables.ts';
import type { transferQuerySchema } from '../../../src/shared/views.ts';
import { referenceOf } from './fill-journal.ts';
import { quantile } from './stopwatch.ts';

const ROUNDS = 40;
/** What the Transfers screen asks for at a time. */
const PAGE = 150;

/** `at` runs from 0 to 1 over the rounds, so that no round reads what the last one left in a cache. */
type Step = (at: number) => Promise<unknown>;

/** Times each call on a small journal and a big one in turn, and prints both with their ratio. */
export async function compareCalls(smallHome: string, bigHome: string): Promise<void> {
  const homes = [smallHome, bigHome].map((folder) =>
    createHome(folder, { say() {}, progress() {} }),
  );
  const [small, big] = await Promise.all(homes.map(stepsOn));
  const table: Record<string, object> = {};

  for (const name of Object.keys(small!)) {
    const times: [number[], number[]] = [[], []];
    // The first round compiles the code, and is not counted.
    for (let round = 0; round <= ROUNDS; round++) {
      for (const [size, steps] of [small!, big!].entries()) {
        const started = performance.now();
        await steps[name]!(round / (ROUNDS + 1));
        if (round > 0) times[size]!.push(performance.now() - started);
      }
    }

    const [before, after] = times.map((each) => ({
      median: quantile(each, 0.5),
      p95: quantile(each, 0.95),
    }));
    table[name] = {
      'median, small': rounded(before!.median),
      'median, big': rounded(after!.median),
      ratio: rounded(after!.median / before!.median),
      'p95, small': rounded(before!.p95),
      'p95, big': rounded(after!.p95),
    };
  }
  console.table(table);
  await Promise.all(homes.map((home) => home.close()));
}

async function stepsOn(home: Home): Promise<Record<string, Step>> {
  const api = createRouterClient(router, { context: contextOf(home, LOCAL_USER) });
  const { db } = (await home.open()).journal;

  return {
    ...(await screenCalls(db, api))(api),
    'A background pass': async () => {
      await sync(await home.open());
      await readNoticeState(db);
    },
  };
}

/** The calls behind the screens, for any client. `first` is asked how long the lists are. */
export async function screenCalls(db: Db, first: Api): Promise<(api: Api) => Record<string, Step>> {
  type Query = z.input<typeof transferQuerySchema>;
  const totalOf = async (query: Query) =>
    (await first.transfers.list({ ...query, limit: 1 })).total;
  const count = await totalOf({});
  const nth = (at: number) => Math.floor(at * count) + 1;

  const samples = await db
    .selectFrom('transfers')
    .select(['batch', 'account', 'recipient', 'origin_tx'])
    .where(
      'seq',
      'in',
      Array.from({ length: ROUNDS + 1 }, (_, round) => nth(round / (ROUNDS + 1))),
    )
    .execute();
  const sample = (at: number) => samples[Math.round(at * (ROUNDS + 1))]!;

  /** A step that finds other than it should is a fault, and not a figure. */
  const listing =
    (api: Api) =>
    (query: Query | ((at: number) => Query), rows = PAGE): Step =>
    async (at) => {
      const asked = typeof query === 'function' ? query(at) : query;
      const { length } = (await api.transfers.list({ ...asked, limit: PAGE })).transfers;
      if (length !== rows) throw new Error(`${JSON.stringify(asked)} gave ${length} rows.`);
    };
  const filtered: Query = { sort: 'amount', chain: 'base', rail: 'eco' };
  const weekAgo = new Date(Date.now() - 7 * 86_400_000).toISOString().slice(0, 10);
  const filteredCount = await totalOf(filtered);
  const scrolled =
    (query: Query, total = count) =>
    (at: number) => ({ ...query, offset: Math.floor(at * (total - PAGE)) });

  return (api, list = listing(api)) => ({
    List: list({}),
    'Filter by status': list({ status: ['refunded'] }),
    'Filter by destination': list({ chain: 'base' }),
    'Filter by token': list({ token: 'DAI' }),
    'Filter by rail': list({ rail: 'tac' }),
    'Filter by all four': list({
      status: ['refunded'],
      chain: 'base',
      token: 'USDC',
      rail: 'across',
    }),
    'Filter, no match': list({ chain: 'ton', rail: 'eco' }, 0),
    'Filter by date': list({ since: weekAgo }),
    'Filter by account': list({ accounts: [samples[0]!.account] }),
    'Export a page, filtered': (at) =>
      api.books.export({ shown: { accounts: [samples[0]!.account] }, after: nth(at) }),
    'One batch': list((at) => ({ batch: sample(at).batch })),
    'Sort by amount': list({ sort: 'amount' }),
    'Sort by status': list({ sort: 'status' }),
    'Scroll anywhere': list(scrolled({})),
    'Scroll, by amount': list(scrolled({ sort: 'amount' })),
    'Scroll, by status': list(scrolled({ sort: 'status' })),
    'Scroll, filtered, by amount': list(scrolled(filtered, filteredCount)),
    'Search for a reference': list((at) => ({ search: referenceOf(nth(at)) }), 1),
    'Search for a recipient': list((at) => ({ search: sample(at).recipient }), 1),
    'Search for a hash': list((at) => ({ search: sample(at).origin_tx! }), 1),
    'Search, no match': list({ search: 'nowhere' }, 0),
    'Search, two letters, no match': list({ search: 'zq' }, 0),
    'Search, all match': list({ search: 'bench' }),
    'Search, all match, filtered': list({ search: 'bench', chain: 'base' }),
    'Search, all match, by amount': list({ search: 'bench', sort: 'amount' }),
    'Search, all match, by status': list({ search: 'bench', sort: 'status' }),
    'Search, all match, 1% pass': list({ search: 'bench', status: ['refunded'] }),
    'Palette, one match': (at) => api.search({ text: referenceOf(nth(at)) }),
    'Palette, first letter': () => api.search({ text: 'b' }),
    'Palette, all match': () => api.search({ text: 'bench' }),
    'Overview: figures': () => api.overview.totals(),
    'Overview: queue': () => api.overview.needs({ limit: 20 }),
    'Overview: charts, 30 days': () => api.overview.activity({ days: 30 }),
    'Overview: charts, 90 days': () => api.overview.activity({ days: 90 }),
    'Overview: latest batches': () => api.batches.list({ offset: 0, limit: 5 }),
    'Refunds: total': () => api.refunds.total({ state: 'now' }),
  });
}

function rounded(value: number): number {
  return Number(value.toPrecision(2));
}
