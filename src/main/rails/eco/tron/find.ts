import { type Hex, toEventSelector } from 'viem';
import { abiAddressOf } from '../../../../shared/families/tron.ts';
import { DAY_MS } from '../../../../shared/words.ts';
import { outcomeOf } from '../../../chains/expiring/receipts.ts';
import { logPages } from '../../../chains/tron/logs.ts';
import type { TronReceipt } from '../../../chains/tron/receipts.ts';
import { blockBefore, type TronSnapshot } from '../../../chains/tron/snapshot.ts';
import type { Search } from '../../kit/search.ts';
import { namedIn, publishedIn } from '../calls.ts';
import { PUBLISHED, rewardStatusOf } from '../contracts.ts';
import type { Publication } from '../end.ts';
import { receiptsOf, tryView } from './portal.ts';

export async function inReceipt(
  _search: Search,
  _chain: TronSnapshot,
  portals: readonly string[],
  receipt: TronReceipt,
): Promise<{ published: Publication<'tron'>[]; named: Hex[] }> {
  const { logs } = receipt;
  return {
    published: publishedIn('tron', portals, logs, outcomeOf(receipt)),
    named: namedIn(logs),
  };
}

/** A month is 173 pages of logs, so they are read only for an intent that a Portal has seen funded. */
export async function withHashes(
  { days }: Search,
  chain: TronSnapshot,
  portals: readonly string[],
  hashes: readonly Hex[],
): Promise<Publication<'tron'>[]> {
  const wanted = new Set<Hex>();
  for (const portal of portals)
    for (const hash of hashes)
      if (await tryView(chain, rewardStatusOf(abiAddressOf(portal), hash))) wanted.add(hash);
  if (wanted.size === 0) return [];

  const after = await blockBefore(chain, chain.head.time - (days * DAY_MS) / 1000);
  const filter = { addresses: portals, topics: [[toEventSelector(PUBLISHED)], [...wanted]] };
  const found: Publication<'tron'>[] = [];

  for await (const page of logPages(chain, filter, after, chain.head.number)) {
    for (const receipt of await receiptsOf(chain, page)) {
      const all = publishedIn('tron', portals, receipt.logs, outcomeOf(receipt));
      found.push(...all.filter(({ intentHash }) => wanted.delete(intentHash)));
    }
    if (wanted.size === 0) break;
  }
  return found;
}
