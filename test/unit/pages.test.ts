import { expect, test } from 'vitest';
import { pagesOf } from '../../src/main/desk/tracking/pages.ts';
import type { Status } from '../../src/shared/transfer-state.ts';

/** The letter of an id names the transaction that funded it. */
const watched = (id: string, status: Status = 'in_flight') => ({ id, funding: id[0]!, status });

test('transfers that could claim the same payment or refund are never on different pages', () => {
  const all = [
    ...['a1', 'b1', 'a2', 'a3', 'c1', 'd1', 'e1'].map((id) => watched(id)),
    watched('e2', 'attention'),
    watched('f1', 'refund_pending'),
  ];

  expect(pagesOf(all, 2)).toEqual([['e1', 'e2', 'f1'], ['a1', 'a2', 'a3'], ['b1', 'c1'], ['d1']]);
  expect(pagesOf([])).toEqual([[]]);
});
