import type { Family } from './family.ts';
import { FAMILIES } from './registry.ts';

/** A transaction's page. The explorer's own query, such as `?cluster=devnet`, is kept. */
export function transactionUrl(explorer: string, family: Family, shownId: string): string {
  const { origin, pathname, search } = new URL(explorer);
  const page = new URL(
    `${origin}${pathname.replace(/\/$/, '')}/${FAMILIES[family].explorerPath}/${shownId}`,
  );

  page.search = search;
  return page.href;
}
