// What the rails' finders share: from a log to its transaction, and from there to the tokens.

import { type AbiEvent, type Address, toEventSelector } from 'viem';
import type { Config } from '../../../shared/config.ts';
import type { Parsed } from '../../../shared/parsed.ts';
import type { Asset } from '../../../shared/transfer.ts';
import { type Log, type LogQuery, readLogs } from '../../chains/evm/logs.ts';
import { type Mined, readMined } from '../../chains/evm/mined.ts';
import { behind } from '../../chains/node-errors.ts';
import { assetAt } from './assets.ts';
import type { Search } from './search.ts';

export type Logged = { tx: Mined; log: Log };

type Token = [chainId: number | bigint, address: string];

/** Any contract can emit the same event, so only the logs of `address` count. */
export function loggedIn(tx: Mined, address: Address | undefined, ...events: AbiEvent[]): Logged[] {
  const selectors: unknown[] = events.map((event) => toEventSelector(event));
  return tx.logs
    .filter((log) => log.address === address && selectors.includes(log.topics[0]))
    .map((log) => ({ tx, log }));
}

/** Searches one contract on each of some chains, given by name. */
export function loggedBy(
  search: Search,
  contracts: readonly (readonly [chain: string, address: Address])[],
  event: AbiEvent,
  topic: NonNullable<LogQuery['topic']>,
): Promise<Logged[]> {
  if (topic.values.length === 0) return Promise.resolve([]);
  const addresses = new Map(contracts);

  return search.onChains([...addresses.keys()], async (chain, after) => {
    const filter = {
      addresses: [addresses.get(chain.name) ?? []].flat(),
      events: [event],
      topic,
      after,
    };
    const found: Logged[] = [];

    for (const [hash, logs] of Map.groupBy(await readLogs(chain, filter), ({ tx }) => tx)) {
      const tx = await readMined(chain, hash);
      if (!tx) throw behind(chain.name);
      found.push(...logs.map((log) => ({ tx, log })));
    }
    return found;
  });
}

/** An error ends a sentence that begins "It cannot be followed, since". */
export function endsAt(
  config: Config,
  origin: Token,
  destination: Token,
): Parsed<{ from: Asset<'evm'>; to: Asset<'evm'> }> {
  const [from, to] = [assetAt(config, ...origin), assetAt(config, ...destination)];
  if ('error' in from) return from;
  return 'error' in to ? to : { value: { from: from.value, to: to.value } };
}

/** Whose tokens a contract took: the account's own, or those of a router in between. */
export function payerIn(
  { moves }: Mined,
  { account, from, spend }: { account: Address; from: Asset<'evm'>; spend: bigint },
  contract: Address,
): Parsed<Address> {
  const payers = moves
    .filter(
      ({ address, to, amount }) => address === from.address && to === contract && amount === spend,
    )
    .map((move) => move.from);
  const payer = payers.includes(account) ? account : payers[0];
  return payer ? { value: payer } : { error: `${from.token} shows no payment of its amount` };
}

/** What was rebuilt, or else nothing, with the reason noted. `it` begins a sentence. */
export function orGiveUp<T>(
  search: Search,
  { chain, outcome }: Mined,
  it: string,
  rebuilt: Parsed<T>,
): T[] {
  if ('value' in rebuilt) return [rebuilt.value];
  search.giveUp(
    outcome.hash,
    `${it} is in ${outcome.hash} on ${chain.name}. It cannot be followed, since ${rebuilt.error}.`,
  );
  return [];
}
