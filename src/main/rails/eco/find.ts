// An intent's publication on its origin has all of its terms, so every search leads back to that.
import { type Hex, isAddress, isHash } from 'viem';
import type { ExpiringFamily } from '../../../shared/families/family.ts';
import type { Landed, Search, SearchKey } from '../kit/search.ts';
import { namedIn } from './calls.ts';
import type { Finder } from './end.ts';
import { begunIn, createdBy, withHashes } from './evm/find.ts';
import { type Found, rebuild } from './rebuild.ts';
import { allPinned, pinnedOn } from './settings.ts';

const FINDERS: Record<ExpiringFamily, () => Promise<Finder<ExpiringFamily>>> = {
  tron: () => import('./tron/find.ts'),
  solana: () => import('./solana/find.ts'),
};

/** An address on Tron or Solana is left to the desk, which gives each of its transactions to `findIn`. */
export async function find(search: Search, key: SearchKey): Promise<Found[]> {
  switch (key.kind) {
    case 'id':
      return isHash(key.id) ? onAnyOrigin(search, [key.id]) : [];
    case 'address':
      return isAddress(key.address) ? createdBy(search, key.address) : [];
    case 'transaction':
      return [
        ...(await begunIn(search, key.tx)),
        ...(await onAnyOrigin(search, namedIn(key.tx.logs))),
      ];
  }
}

export async function findIn(search: Search, { family, chain, receipt }: Landed): Promise<Found[]> {
  const pinned = pinnedOn(search.config, chain.name);
  if (!pinned) return [];

  const finder = await FINDERS[family]();
  const { published, named } = await finder.inReceipt(search, chain, pinned.portals, receipt);
  return [...(await rebuild(search, chain, published)), ...(await onAnyOrigin(search, named))];
}

/** A hash does not say where its intent began. EVM chains are the likeliest, and the quickest to search. */
async function onAnyOrigin(search: Search, hashes: readonly Hex[]): Promise<Found[]> {
  if (hashes.length === 0) return [];

  const onEvm = await withHashes(search, hashes);
  const left = hashes.filter((hash) => !onEvm.some(({ key }) => key === hash));

  const elsewhere = allPinned(search.config).map(({ chain: name, family, portals }) => {
    if (family === 'evm' || left.length === 0) return [];

    return search.ask(name, async () => {
      const [chain, finder] = await Promise.all([
        search.views.on(family, { chain: name }),
        FINDERS[family](),
      ]);
      return rebuild(search, chain, await finder.withHashes(search, chain, portals, left));
    });
  });
  return [...onEvm, ...(await Promise.all(elsewhere)).flat()];
}
