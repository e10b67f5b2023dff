// The dollar price of a line. It is journalled with the line, so no export asks a feed.
import { plainAmount } from '../../../shared/amount.ts';
import { must, own } from '../../../shared/collections.ts';
import { type Config, chainsOf, requireChain } from '../../../shared/config.ts';
import { orFailure } from '../../../shared/errors.ts';
import type { BookLine, Price } from '../../../shared/statement.ts';
import { isStale } from '../../chains/evm/price-feed.ts';
import { readFeedAt } from '../../chains/evm/price-history.ts';
import type { ChainViews } from '../../chains/views.ts';
import type { Feed } from '../model/rates.ts';
import { listedName, type Naming } from './token-names.ts';

const PAR: Price = { dollars: '1', source: 'par' };

export type Pricer = (
  chain: string,
  naming: Naming,
  lines: readonly BookLine[],
) => Promise<BookLine[]>;

export function isPar(config: Config, chain: string, token: string): boolean {
  const { tokens, gasToken } = requireChain(config, chain);
  const listed = own<{ kind?: string | undefined }>(tokens, token);
  return token !== gasToken && listed !== undefined && listed.kind === undefined;
}

/** It asks a feed once for each token and day. A line that no feed can price is left for a person. */
export function createPricer(config: Config, views: ChainViews): Pricer {
  const known = new Map<string, Price | null>();

  async function priceOf(chain: string, token: string, at: string): Promise<Price | null> {
    if (isPar(config, chain, token)) return PAR;

    const key = `${token} ${at.slice(0, 10)}`;
    const feed = known.has(key) ? undefined : feedOf(config, chain, token);
    if (feed) {
      const read = await orFailure(async () => ({ price: await readPrice(views, feed, at) }));
      known.set(key, 'price' in read ? read.price : null);
    }
    return known.get(key) ?? null;
  }

  return async (chain, naming, lines) => {
    const priced: BookLine[] = [];
    for (const line of lines) {
      const token = must(listedName(naming, line.token));
      priced.push({ ...line, price: await priceOf(chain, token, line.at) });
    }
    return priced;
  };
}

/** `currency` is left out for a `gasFeed`, which Chainlink may call by the coin's older name. */
type PairFeed = Feed & { currency?: string };

function feedOf(config: Config, chain: string, token: string): PairFeed | undefined {
  const listed = own<{ kind?: string | undefined }>(requireChain(config, chain).tokens, token);
  const evm = Object.entries(chainsOf(config, 'evm'));

  const named = [token, ...(listed?.kind === 'euro' ? ['EUR'] : [])].flatMap((currency) =>
    evm.flatMap(([name, { feeds = {} }]) => {
      const feed = own(feeds, currency);
      return feed ? { chain: name, currency, ...feed } : [];
    }),
  );
  const ofGas = evm.flatMap(([name, { gasFeed, gasToken }]) =>
    gasFeed && gasToken === token
      ? { chain: name, address: gasFeed, heartbeatSeconds: 86_400 }
      : [],
  );
  return [...named, ...ofGas][0];
}

async function readPrice(views: ChainViews, feed: PairFeed, at: string): Promise<Price | null> {
  const [chain, time] = [await views(feed), Date.parse(at) / 1000];
  const answer = await readFeedAt(chain, feed.address, time);
  if (
    !answer ||
    isStale(answer, { ...chain, head: { ...chain.head, time } }, feed.heartbeatSeconds)
  )
    return null;
  if (feed.currency && answer.description?.replaceAll(' ', '') !== `${feed.currency}/USD`)
    return null;

  return {
    dollars: plainAmount({ amount: answer.price, decimals: answer.decimals }),
    source: `${feed.address} on ${feed.chain}, round ${answer.round}`,
  };
}
