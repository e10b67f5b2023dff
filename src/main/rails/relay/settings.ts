import { own } from '../../../shared/collections.ts';
import type { Config } from '../../../shared/config.ts';
import type { Parsed } from '../../../shared/parsed.ts';
import type { RelayConfig } from './definition.ts';

type End = RelayConfig['contracts'][string] & { name: string };

export type Settings = Omit<RelayConfig, 'contracts'> & { origin: End; destination: End };

/** What Relay documents for one key. */
export const QUOTES_PER_MINUTE = 50;

/** The settings for a route, from config.json. */
export function settingsFor({ rails }: Config, from: string, to: string): Parsed<Settings> {
  if (!rails.relay) return { error: 'config.json has no rails.relay' };

  const { contracts, ...rest } = rails.relay;
  const [origin, destination] = [from, to].map((chain) => {
    const end = own(contracts, chain);
    return end && { ...end, name: end.name ?? chain };
  });

  return origin && destination
    ? { value: { ...rest, origin, destination } }
    : { error: `config.json has no rails.relay.contracts.${origin ? to : from}` };
}
