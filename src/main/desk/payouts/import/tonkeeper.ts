// Tonkeeper's multi-send list: no header, and on each line an address, an amount, a token and maybe a comment.

import { looksLikeTonAddress } from '../../../../shared/families/ton-address.ts';
import { type Problem, rowProblem } from '../../../../shared/problem.ts';
import type { Column, Reading } from '../../../../shared/reading.ts';
import { listed } from '../../../../shared/words.ts';
import type { NameFinder } from './assets-named.ts';
import { headerOf } from './columns.ts';
import type { Line } from './csv.ts';

const ORDER = ['recipient', 'amount', 'token', 'comment'] as const;

/** The column mapping for a Tonkeeper list. Null for any other table without a header. */
export function tonkeeperColumns(
  lines: readonly Line[],
  reading: Reading,
  findNames: NameFinder,
): { order: Column[]; reading: Reading; warning: Problem } | null {
  const [first] = lines;
  const isMapped = Object.values(reading.columns ?? {}).includes('recipient');
  if (!first || isMapped || !looksLikeTonAddress(first.fields[0] ?? '')) return null;

  // A headerless Waybill file has the chain in column four, which must not be sent as a comment.
  const fourth = findNames(first.fields[3] ?? '', 'chain');
  if (fourth.chains.length > 0 && fourth.rest.length === 0) return null;

  const last = ORDER.findLastIndex((_, index) => lines.some(({ fields }) => fields[index]));
  const order = ORDER.slice(0, last + 1);
  const columns = Object.fromEntries(order.map((column, index) => [headerOf('', index), column]));
  const message = `The file has no header, so it is read as Tonkeeper's list: ${listed(order)}.`;

  return {
    order,
    reading: { ...reading, columns: { ...columns, ...reading.columns } },
    warning: rowProblem(first, 'assumed', message),
  };
}
