import type { Address, Hex } from 'viem';
import { unique } from '../../../../shared/collections.ts';
import { type Log, type LogQuery, readLogs, readTokenTransfers } from '../../../chains/evm/logs.ts';
import { type Mined, readMined } from '../../../chains/evm/mined.ts';
import type { Snapshot } from '../../../chains/evm/snapshot.ts';
import type { Search } from '../../kit/search.ts';
import { publishedIn } from '../calls.ts';
import { PUBLISHED } from '../contracts.ts';
import { type Found, rebuild } from '../rebuild.ts';
import { allPinned, pinnedOn } from '../settings.ts';
import { partiesOf } from './deposit.ts';

export function begunIn(
  search: Search,
  tx: Mined,
  logs: readonly Log[] = tx.logs,
): Promise<Found[]> {
  const { chain, outcome } = tx;
  return rebuild(search, chain, publishedIn('evm', portalsOn(search, chain), logs, outcome));
}

export function withHashes(search: Search, values: readonly Hex[]): Promise<Found[]> {
  return published(search, { position: 1, values });
}

export async function createdBy(search: Search, address: Address): Promise<Found[]> {
  return [
    ...(await published(search, { position: 2, values: [address] })),
    ...(await forwardedBy(search, address)),
  ];
}

function published(search: Search, topic: LogQuery['topic']): Promise<Found[]> {
  return search.onChains(chainsIn(search), async (chain, after) => {
    const addresses = portalsOn(search, chain);
    const logs = await readLogs(chain, { addresses, events: [PUBLISHED], topic, after });

    const found: Found[] = [];
    for (const [hash, own] of Map.groupBy(logs, ({ tx }) => tx)) {
      const tx = await readMined(chain, hash);
      if (tx) found.push(...(await begunIn(search, tx, own)));
    }
    return found;
  });
}

/** A deposit address's intents name its depositor, and not itself. Only its tokens lead to them. */
function forwardedBy(search: Search, address: Address): Promise<Found[]> {
  return search.onChains(chainsIn(search), async (chain, after) => {
    if (!(await partiesOf(chain, address))) return [];

    const tokens = Object.values(chain.config.tokens).map((token) => token.address);
    const outflows = await readTokenTransfers(chain, {
      tokens,
      side: 'from',
      holders: [address],
      after,
    });

    const found: Found[] = [];
    for (const hash of unique(outflows.flatMap(({ tx, amount }) => (amount > 0n ? tx : [])))) {
      const tx = await readMined(chain, hash);
      if (tx) found.push(...(await begunIn(search, tx)));
    }
    return found.filter(({ plan }) => outflows.some(({ to }) => to === plan.order.vault));
  });
}

function chainsIn({ config }: Search): string[] {
  return allPinned(config, 'evm').map(({ chain }) => chain);
}

function portalsOn({ config }: Search, { name }: Snapshot): Address[] {
  return pinnedOn(config, name, 'evm')?.portals ?? [];
}
