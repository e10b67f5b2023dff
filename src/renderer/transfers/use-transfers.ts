import type { TransferQuery, TransferView } from '../../shared/views.ts';
import { useApi } from '../api/api.tsx';
import { type Paged, usePaged } from '../api/use-paged.ts';
import { asSearched } from '../format/pasted.ts';

export type TransferFilter = Partial<Omit<TransferQuery, 'offset' | 'limit'>>;

export function useTransfers(given: TransferFilter): Paged<TransferView> {
  const { list } = useApi().transfers;
  const filter = asQueried(given);

  return usePaged(list.key({ input: filter }), async (page, signal) => {
    const { transfers, ...count } = await list.call({ ...filter, ...page }, { signal });
    return { rows: transfers, ...count };
  });
}

export function asQueried(filter: TransferFilter): TransferFilter {
  return filter.search ? { ...filter, search: asSearched(filter.search) } : filter;
}
