import type { ExpiringFamily } from '../../../../../shared/families/family.ts';
import { solanaReceipts } from '../../../../chains/solana/history.ts';
import { tronReceipts } from '../../../../chains/tron/receipts.ts';
import type { Finder } from '../finder.ts';
import { blockOfDaysAgo, byAddress, byTxId, type Reader } from './discover.ts';
import { scanAccount } from './scan.ts';

export const tronFinder = createFinder({ ...tronReceipts, family: 'tron' }, 'block');
export const solanaFinder = createFinder({ ...solanaReceipts, family: 'solana' }, 'slot');

function createFinder<F extends ExpiringFamily>(reader: Reader<F>, scanUnit: string): Finder<F> {
  return {
    byTxId: (search, id) => byTxId(reader, search, id),
    byAddress: (search, address) => byAddress(reader, search, address),
    scan: (...args) => scanAccount(reader, ...args),
    scanUnit,

    async outflows(_db, views, name, holder, days) {
      const chain = await views.on(reader.family, { chain: name });
      const query = { holder, side: 'from', after: await blockOfDaysAgo(chain, days) } as const;
      return (await Array.fromAsync(reader.movements(chain, query))).flat().map(({ id }) => id);
    },

    // Neither has a mempool to read. What lands later is past the checkpoint, and blocks paying again.
    countPending: async () => 0,
  };
}
