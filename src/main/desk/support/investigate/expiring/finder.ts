import { isCoin } from '../../../../../shared/assets.ts';
import type { ExpiringFamily } from '../../../../../shared/families/family.ts';
import { asTokenAccount, readAccount } from '../../../../chains/solana/accounts.ts';
import { solanaReceipts } from '../../../../chains/solana/history.ts';
import { tronReceipts } from '../../../../chains/tron/receipts.ts';
import type { Finder } from '../finder.ts';
import { blockOfDaysAgo, byAddress, byTxId, onChains, type Reader } from './discover.ts';
import { scanAccount } from './scan.ts';

const BLIND_SPOTS = {
  tron: "a node shows only the block of the account's last transaction",
  solana: 'it is not read from transactions that call other programs than those of a plain payment',
};

export const tronFinder = createFinder({ ...tronReceipts, family: 'tron' }, 'block');

const solanaReader = { ...solanaReceipts, family: 'solana' } as const;

export const solanaFinder: Finder<'solana'> = {
  ...createFinder(solanaReader, 'slot'),

  async byAddress(search, address) {
    // Explorers show a payment's token account, and a transfer is known by the wallet that owns it.
    const remarks = await onChains(solanaReader, search, async (chain) => {
      const owner = asTokenAccount(await readAccount(chain, address))?.owner;
      return owner
        ? [`${address} is a token account on ${chain.name}. Search for its owner too: ${owner}.`]
        : [];
    });
    for (const remark of remarks) search.remark(remark);
    return byAddress(solanaReader, search, address);
  },
};

function createFinder<F extends ExpiringFamily>(reader: Reader<F>, scanUnit: string): Finder<F> {
  return {
    byTxId: (search, id) => byTxId(reader, search, id),
    byAddress: (search, address) => byAddress(reader, search, address),
    scan: (...args) => scanAccount(reader, ...args),
    scanUnit,

    async outflows(_db, views, name, holder, days) {
      const chain = await views.on(reader.family, { chain: name });
      const query = { holder, side: 'from', after: await blockOfDaysAgo(chain, days) } as const;
      const movements = (await Array.fromAsync(reader.movements(chain, query))).flat();
      const isIdle = (await reader.lastSent?.(chain, holder, query.after)) === null;
      return {
        sent: movements.map(({ id, moves }) => ({
          tx: id,
          isCoin: moves.every(({ token }) => isCoin({ family: reader.family, address: token })),
        })),
        blindSpot: isIdle ? null : BLIND_SPOTS[reader.family],
      };
    },

    // Neither has a mempool to read. What lands later is past the checkpoint, and blocks paying again.
    countPending: async () => 0,
  };
}
