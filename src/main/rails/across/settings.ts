import type { Address } from 'viem';
import { own } from '../../../shared/collections.ts';
import type { Config } from '../../../shared/config.ts';
import type { Parsed } from '../../../shared/parsed.ts';
import { tryReadAll } from '../../chains/evm/multicall.ts';
import { readCode } from '../../chains/evm/snapshot.ts';
import type { RailContext } from '../kit/rail.ts';
import { bufferOf } from './contracts.ts';
import type { AcrossConfig } from './definition.ts';

export type Settings = Omit<AcrossConfig, 'contracts'> & {
  pool: Address;
  destinationPool: Address;
  handler: Address;
};

/** A route's settings, and what its origin's pool would accept now. Times are chain time. */
export type Rules = Settings & {
  /** The origin's time. */
  time: number;
  /** The later of the two ends' times. */
  now: number;
  quoteSeconds: number;
  latestDeadline: number;
};

export function settingsFor({ rails }: Config, from: string, to: string): Parsed<Settings> {
  if (!rails.across) return { error: 'config.json has no rails.across' };

  const { contracts, ...rest } = rails.across;
  const [here, there] = [own(contracts, from), own(contracts, to)];
  if (!here || !there) {
    return { error: `config.json has no rails.across.contracts.${here ? to : from}` };
  }

  const { spokePool: destinationPool, handler } = there;
  return { value: { ...rest, pool: here.spokePool, destinationPool, handler } };
}

/** Checks that each pinned contract responds as that kind of contract. */
export async function readRules({
  origin,
  destination,
  config,
}: RailContext): Promise<Parsed<Rules>> {
  const settings = settingsFor(config, origin.name, destination.name);
  if ('error' in settings) return settings;

  const { pool, destinationPool, handler } = settings.value;
  const [[quoteSeconds, fillSeconds], [there], code] = await Promise.all([
    tryReadAll(origin, [
      bufferOf(pool, 'depositQuoteTimeBuffer'),
      bufferOf(pool, 'fillDeadlineBuffer'),
    ]),
    tryReadAll(destination, [bufferOf(destinationPool, 'fillDeadlineBuffer')]),
    readCode(destination, handler),
  ]);

  if (!quoteSeconds || !fillSeconds) return notA(origin.name, 'spokePool', pool);
  if (!there) return notA(destination.name, 'spokePool', destinationPool);
  // The pool pays an address without code, and silently skips the message that would pass it on.
  if (code === '0x') return notA(destination.name, 'handler', handler);

  const { time } = origin.head;
  return {
    value: {
      ...settings.value,
      time,
      now: Math.max(time, destination.head.time),
      quoteSeconds: Number(quoteSeconds),
      latestDeadline: time + Number(fillSeconds),
    },
  };
}

function notA(chain: string, key: string, address: Address): { error: string } {
  return { error: `rails.across.contracts.${chain}.${key} (${address}) does not answer as one.` };
}
