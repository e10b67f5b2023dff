import { own } from '../../../../shared/collections.ts';
import { type ConfigInput, evmChain } from '../../../../shared/config.ts';
import { RefusedError } from '../../../../shared/errors.ts';
import { orRefuse, quoted } from '../../../../shared/parsed.ts';
import type { Desk } from '../../model/desk.ts';
import { type Feed, rateFrom } from '../../model/rates.ts';
import type { ConfigEdit } from './config-store.ts';

type Feeds = { feeds?: Record<string, Omit<Feed, 'chain'>> };

/** Only a feed that gives this currency's price now is added. */
export async function addFeed(
  desk: Desk,
  { currency, ...feed }: Feed & { currency: string },
): Promise<ConfigEdit> {
  const { chain, address, heartbeatSeconds } = feed;
  if (!evmChain(desk.config, chain))
    throw new RefusedError(`${quoted(chain)} is not an EVM chain of this home.`);
  orRefuse(await rateFrom(desk, currency, feed));

  return (file) => {
    const listing = feedsIn(file, chain);
    listing.feeds = { ...listing.feeds, [currency]: { address, heartbeatSeconds } };
  };
}

export function removeFeed({ chain, currency }: { chain: string; currency: string }): ConfigEdit {
  return (file) => {
    delete feedsIn(file, chain).feeds?.[currency];
  };
}

function feedsIn(file: ConfigInput, chain: string): Feeds {
  const listing = own(file.chains ?? {}, chain);
  if (!listing) throw new RefusedError(`This home has no chain ${quoted(chain)}.`);
  return listing as Feeds;
}
