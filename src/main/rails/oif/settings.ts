import { own } from '../../../shared/collections.ts';
import type { Config } from '../../../shared/config.ts';
import type { Parsed } from '../../../shared/parsed.ts';
import type { Question } from '../kit/service.ts';
import type { SettlerConfig } from './definition.ts';
import type { Market } from './market.ts';

/** The origin's input contracts, and the destination's output contracts. */
export type Settings = SettlerConfig['contracts'][string] & { refundWithinSeconds: number };

export function settingsFor(
  { rails }: Config,
  rail: Market['name'],
  from: string,
  to: string,
): Parsed<Settings> {
  if (!rails[rail]) return { error: `config.json has no rails.${rail}` };

  const { contracts, refundWithinSeconds } = rails[rail];
  const [origin, destination] = [own(contracts, from), own(contracts, to)];
  if (!origin || !destination) {
    return { error: `config.json has no rails.${rail}.contracts.${origin ? to : from}` };
  }

  const { outputSettler, outputOracle } = destination;
  return { value: { ...origin, outputSettler, outputOracle, refundWithinSeconds } };
}

/** Neither service documents a limit of its own. */
export function quoteLimit({ quotesPerMinute }: SettlerConfig): Pick<Question<unknown>, 'limit'> {
  return quotesPerMinute ? { limit: { of: 'quotes', perMinute: quotesPerMinute } } : {};
}
