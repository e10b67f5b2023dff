import { chunked } from '../../../shared/collections.ts';
import { UnavailableError } from '../../../shared/errors.ts';
import type { TransferView } from '../../../shared/views.ts';
import type { Api } from '../../api/client.ts';

const READ_AT_ONCE = 500;

/**
 * Returns a function that gives the current `summarize` of some transfers. It reads only those that
 * any process has changed since the last call, and keeps only the summaries.
 */
export function cacheTransfers<T>(
  api: Api,
  summarize: (transfer: TransferView) => T,
): (ids: readonly string[]) => Promise<T[]> {
  const known = new Map<string, T>();
  let last: { position: number; restore: string | null } | undefined;

  return async (ids) => {
    const changed = await api.transfers.changed({ after: last?.position });
    if (last && last.restore !== changed.restore) {
      throw new UnavailableError(
        'The journal was restored meanwhile, and may lack these transfers. Run `waybill recover`.',
      );
    }
    last = changed;
    for (const id of changed.ids) known.delete(id);

    const unknown = ids.filter((id) => !known.has(id));
    for (const some of chunked(unknown, READ_AT_ONCE)) {
      for (const each of await api.transfers.byIds({ ids: some }))
        known.set(each.id, summarize(each));
    }
    return ids.flatMap((id) => known.get(id) ?? []);
  };
}
