import { grouped } from '../../../shared/collections.ts';
import type { Status } from '../../../shared/transfer-state.ts';
import type { Watched } from '../../journal/queries/open-transfers.ts';

/** Each transfer takes about 25 KB of memory during a refresh, with its logs. */
const PER_PAGE = 2_000;

const ON_COURSE: readonly Status[] = ['sending', 'in_flight', 'delivered'];

/**
 * The ids of watched transfers, in pages that are refreshed one by one. There is at least one page.
 *
 * Transfers that can claim the same evidence share a page, however large that makes it: those of
 * one transaction, and all that have gone wrong, since one refund may be for any number of them.
 */
export function pagesOf(watched: readonly Watched[], size = PER_PAGE): [string[], ...string[][]] {
  const funded = grouped(watched, ({ funding }) => funding ?? '');
  const { sound = [], wrong = [] } = Object.groupBy(funded, (together) =>
    together.every(({ status }) => ON_COURSE.includes(status)) ? 'sound' : 'wrong',
  );

  let page = wrong.flat().map(({ id }) => id);
  const pages: [string[], ...string[][]] = [page];

  for (const together of sound) {
    if (page.length > 0 && page.length + together.length > size) {
      page = [];
      pages.push(page);
    }
    for (const { id } of together) page.push(id);
  }
  return pages;
}
