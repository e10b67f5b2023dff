import { plainAmount } from '../../../shared/amount.ts';
import { own } from '../../../shared/collections.ts';
import { chainsOf } from '../../../shared/config.ts';
import { orFailure } from '../../../shared/errors.ts';
import { RATE_PATTERN, type Rate } from '../../../shared/invoice.ts';
import { type Parsed, quoted } from '../../../shared/parsed.ts';
import { isoTime, spokenTime } from '../../../shared/words.ts';
import { isStale, readFeed } from '../../chains/evm/price-feed.ts';
import { requireCurrent } from '../../chains/lag.ts';
import type { Desk } from './desk.ts';

export type Feed = { chain: string; address: `0x${string}`; heartbeatSeconds: number };

/** From the first chain that lists a feed for it. */
export async function rateOf(desk: Desk, currency: string): Promise<Parsed<Rate>> {
  const [feed] = Object.entries(chainsOf(desk.config, 'evm')).flatMap(([chain, { feeds = {} }]) => {
    const listed = own(feeds, currency);
    return listed ? { chain, ...listed } : [];
  });
  return feed
    ? rateFrom(desk, currency, feed)
    : { error: `No chain lists a price feed for ${currency}.` };
}

/** An answer that is stale, or is for another pair, is no rate. */
export async function rateFrom(desk: Desk, currency: string, feed: Feed): Promise<Parsed<Rate>> {
  const { chain: name, address, heartbeatSeconds } = feed;
  const refuse = (why: string): Parsed<never> => ({
    error: `The price feed of ${currency} on ${name} ${why}`,
  });

  const read = await orFailure(async () => {
    const chain = await desk.chains.views()({ chain: name });
    requireCurrent([chain], desk.realNow());
    return { chain, answer: await readFeed(chain, address) };
  });
  if ('failure' in read) return refuse(`could not be read. ${read.failure}`);

  const { chain, answer } = read;
  if (!answer) return refuse('gives no price.');

  const { description, round, price: amount, decimals } = answer;
  const updatedAt = isoTime(answer.updatedAt);
  const dollars = plainAmount({ amount, decimals });
  if (description?.replaceAll(' ', '') !== `${currency}/USD`)
    return refuse(`calls itself ${quoted(description ?? '')}, and not "${currency} / USD".`);
  if (isStale(answer, chain, heartbeatSeconds))
    return refuse(`is stale: its last answer is of ${spokenTime(updatedAt)}.`);
  if (!RATE_PATTERN.test(dollars)) return refuse(`gives ${dollars}, which is no usable price.`);

  return {
    value: { currency, dollars, feed: { chain: name, address, round: `${round}`, updatedAt } },
  };
}
