import { own } from '../../../shared/collections.ts';
import type { Config } from '../../../shared/config.ts';
import type { Parsed } from '../../../shared/parsed.ts';
import type { TrailsContracts } from './definition.ts';

export type Pins = { origin: TrailsContracts; destination: TrailsContracts };

/** As Trails documents it. */
const QUOTES_PER_MINUTE = 20;

export function quotesPerMinute({ rails }: Config): number {
  return rails.trails?.quotesPerMinute ?? QUOTES_PER_MINUTE;
}

export function pinsFor({ rails }: Config, from: string, to: string): Parsed<Pins> {
  if (!rails.trails) return { error: 'config.json has no rails.trails' };

  const { contracts } = rails.trails;
  const [origin, destination] = [own(contracts, from), own(contracts, to)];
  return origin && destination
    ? { value: { origin, destination } }
    : { error: `config.json has no rails.trails.contracts.${origin ? to : from}` };
}
