// One cell that names a token and its chain, as payment processors write it: TRON_USDT, TRX:USDT,
// USDT (TRC20) or USDCSOL.
import { type Catalog, pickChain, pickToken } from '../../model/catalog.ts';
import { cached } from './assets-named.ts';
import type { Entry, Stated } from './sheet.ts';

type Pair = Record<Stated['column'], string>;

const LONGEST_PAIR = 40;

/** Leaves each such cell its own half. The other half is stated, so that it may not contradict the row. */
export function splitPairs(entries: readonly Entry[], catalog: Catalog): Entry[] {
  const pairIn = cached((text) => ({ pair: findPair(text, catalog) }));

  function split(entry: Entry, column: keyof Pair, other: keyof Pair): Entry {
    const cell = entry.cells[column];
    const pair = cell && pairIn(cell).pair;
    if (!pair) return entry;

    return {
      ...entry,
      cells: { ...entry.cells, [column]: pair[column] },
      stated: [
        ...(entry.stated ?? []),
        { column: other, header: cell, text: pair[other], isCell: true },
      ],
    };
  }
  return entries.map((entry) => split(split(entry, 'token', 'chain'), 'chain', 'token'));
}

/** Undefined unless the text can be cut in exactly one way. */
function findPair(text: string, catalog: Catalog): Pair | undefined {
  const isToken = (each: string): boolean => 'value' in pickToken(each, null, catalog);
  const isChain = (each: string): boolean => 'value' in pickChain(each, catalog);
  if (text.length > LONGEST_PAIR || isToken(text) || isChain(text)) return undefined;

  const pairs = new Map<string, Pair>();
  for (let at = 1; at < text.length; at++) {
    const [left, right] = [bare(text.slice(0, at)), bare(text.slice(at))];

    for (const [token, chain] of [
      [left, right],
      [right, left],
    ] as const) {
      // "USDT1" and "100 USDT" name no chain, though 1 and 100 are ids.
      if (/^[a-z]/i.test(chain) && isToken(token) && isChain(chain))
        pairs.set(`${token} ${chain}`, { token, chain });
    }
  }
  return pairs.size === 1 ? [...pairs.values()][0] : undefined;
}

function bare(half: string): string {
  return half.replace(/^[\s_:/()-]+|[\s_:/()-]+$/g, '');
}
