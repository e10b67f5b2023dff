// What the families' account histories have in common.

import type { Money } from '../../shared/amount.ts';
import { UnavailableError } from '../../shared/errors.ts';
import type { Family } from '../../shared/families/family.ts';
import { FAMILIES } from '../../shared/families/registry.ts';
import { properName } from '../../shared/words.ts';
import type { AccountMovement, HistoryPage, HistoryQuery, Position } from './account-history.ts';
import type { SnapshotOn } from './adapter.ts';
import type { Head } from './lag.ts';

export type Unit = Omit<Money, 'amount'>;
export type Listed<A extends string = string> = Unit & { address: A };

/** A movement, without where it happened. */
export type Change = Omit<AccountMovement, keyof Position | 'tx' | 'related'>;

/** `items` are all that is in the blocks after `after`, up to `until`. */
type Page<T> = { items: T[]; after: number; until: number };

/** Each may take a few requests, and a scan that fails loses only its last page. */
const ITEMS_PER_PAGE = 200;

/** Those that are neither a collection nor the native coin. */
export function listedTokens<A extends string>(config: {
  kind: Family;
  tokens: Record<string, { address: A; decimals: number; kind?: string | undefined }>;
}): Listed<A>[] {
  return Object.entries(config.tokens).flatMap(([token, { address, decimals, kind }]) =>
    kind === 'nft' || address === FAMILIES[config.kind].nativeCoin.address
      ? []
      : { token, decimals, address },
  );
}

export function coinOf({ kind, gasToken }: { kind: Family; gasToken: string }): Unit {
  return { token: gasToken, decimals: FAMILIES[kind].nativeCoin.decimals };
}

export function moneyOf({ token, decimals }: Unit, amount: bigint): Money {
  return { token, decimals, amount };
}

/** None for an amount of zero. */
export function changeOf(unit: Unit, amount: bigint, counterparty: string | null): Change[] {
  return amount === 0n ? [] : [{ ...moneyOf(unit, amount), counterparty }];
}

export function gasOf(coin: Unit, amount: bigint): Change[] {
  return changeOf(coin, amount, null).map((change) => ({ ...change, isGas: true }));
}

/** None for a transfer between others, or from the holder to itself. */
export function transferOf(
  unit: Unit,
  holder: string,
  { from, to, amount }: { from: string | null; to: string | null; amount: bigint },
): Change[] {
  if ((from === holder) === (to === holder)) return [];
  return from === holder ? changeOf(unit, -amount, to) : changeOf(unit, amount, from);
}

export function positionOf({ number, time }: Head): Position {
  return { block: number, time };
}

function byBlock(a: { block: number }, b: { block: number }): number {
  return a.block - b.block;
}

/** Cuts only between blocks. The last page ends at `until`, and may be empty. */
export function pagesOf<T extends { block: number }>(
  items: readonly T[],
  after: number,
  until: number,
): Page<T>[] {
  let page: Page<T> = { items: [], after, until };
  const pages = [page];

  for (const item of items.toSorted(byBlock)) {
    const last = page.items.at(-1);
    if (last && page.items.length >= ITEMS_PER_PAGE && last.block < item.block) {
      page.until = last.block;
      page = { items: [], after: last.block, until };
      pages.push(page);
    }
    page.items.push(item);
  }
  return pages;
}

/** How a family whose tokens write logs reads the movements behind them. */
type LogReader<T> = {
  /** The value and the gas of the holder's own transactions, of those logged or `signed`. */
  sent(logs: readonly T[], signed: readonly string[]): Promise<AccountMovement[]>;
  tokens(logs: readonly T[]): Promise<AccountMovement[]>;
  block(number: number): Promise<Head>;
};

/** `span` has every log of the holder in its blocks. */
export async function* movementPages<T extends { block: number }>(
  { until, signedIn }: Pick<HistoryQuery<Family>, 'until' | 'signedIn'>,
  span: Page<T>,
  read: LogReader<T>,
): AsyncGenerator<HistoryPage> {
  for (const page of pagesOf(span.items, span.after, span.until)) {
    const paid = await read.sent(page.items, await signedIn(page.after, page.until));
    const movements = [
      ...(await read.tokens(page.items)),
      // After a reorg, the journal may have a transaction in another block.
      ...paid.filter(({ block }) => block > page.after && block <= page.until),
    ];
    yield {
      movements: movements.sort(byBlock),
      reached: page.until === until.block ? until : positionOf(await read.block(page.until)),
    };
  }
}

/** `search` finds the last block before the time, from a first one on, where that is not the final one. */
export async function finalBefore(
  { name, config: { booksFrom = 0 }, final }: SnapshotOn<Exclude<Family, 'ton'>>,
  time: number,
  search: (first: number) => Promise<Head>,
): Promise<Position> {
  if (booksFrom > final.number) {
    throw new UnavailableError(
      `${properName(name)}'s books begin after block ${booksFrom}, which is not final yet.`,
    );
  }
  return positionOf(final.time < time ? final : await search(booksFrom));
}
