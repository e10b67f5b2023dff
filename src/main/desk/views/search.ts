import { type Found, transferQuerySchema } from '../../../shared/views.ts';
import type { Db } from '../../journal/model/tables.ts';
import { searchBatches } from '../../journal/queries/batches.ts';
import { readContacts } from '../../journal/queries/contacts.ts';
import { searchTransfers } from '../../journal/queries/search.ts';
import { viewBatch, viewTransfer } from './views.ts';

const OF_EACH_KIND = 6;

export async function searchEverything(db: Db, text: string): Promise<Found> {
  const query = transferQuerySchema.parse({ search: text, limit: OF_EACH_KIND });
  const { transfers, ...count } = await searchTransfers(db, query);
  const batches = await searchBatches(db, text, OF_EACH_KIND);

  return {
    transfers: { transfers: transfers.map(viewTransfer), ...count },
    batches: await Promise.all(batches.map((batch) => viewBatch(db, batch))),
    contacts: (await readContacts(db, text)).slice(0, OF_EACH_KIND),
  };
}
