import type { BatchView } from '../../shared/views.ts';
import { paths } from '../routing/paths.ts';
import type { QueryString } from '../routing/use-query-string.ts';

/** Opens Compose on a draft. A batch has one payer, so the account goes along. */
export function hrefToAddTo({ id, options: { account = '' } }: BatchView): string {
  return `${paths.compose}?${new URLSearchParams({ batch: id, account })}`;
}

/** The draft batch that the URL asks to add to, if any. */
export function readTarget(query: QueryString): { batch: string; account: string } | null {
  const batch = query.get('batch');
  return batch === null ? null : { batch, account: query.get('account') ?? '' };
}
