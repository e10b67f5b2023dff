// The books know a token by its address, and keep the name that it had when they first read it.
import { grouped, own } from '../../../shared/collections.ts';
import { type Config, requireChain } from '../../../shared/config.ts';
import { FAMILIES } from '../../../shared/families/registry.ts';
import { coinOf, listedTokens } from '../../chains/history-pages.ts';
import type { TokenNames } from '../../journal/model/book-events.ts';

export type Naming = {
  /** Of every token that the wallet's books have had, and of those listed now. */
  names: TokenNames;
  /** From each listed token's name in the settings to its name in the books. */
  booked: ReadonlyMap<string, string>;
  coin: string;
};

export function namingOf(config: Config, chain: string, known: TokenNames = {}): Naming {
  const settings = requireChain(config, chain);
  const coin = { ...coinOf(settings), address: FAMILIES[settings.kind].nativeCoin.address };
  const names = { ...known };
  const booked = new Map<string, string>();

  const all = [coin, ...listedTokens<string>(settings)];
  for (const [{ token, address }] of grouped(all, (each) => each.address)) {
    // A name can pass to another token, as when native USDC replaces a bridged one.
    const isTaken = Object.values(names).includes(token);
    const name = own(names, address) ?? (isTaken ? `${token} (${address})` : token);
    names[address] = name;
    booked.set(token, name);
  }
  return { names, booked, coin: booked.get(coin.token) ?? coin.token };
}

/** What a chain gave, under the books' names. A token that is listed twice counts once. */
export function asBooked<T extends { token: string }>({ booked }: Naming, all: readonly T[]): T[] {
  return all.flatMap((each) => {
    const token = booked.get(each.token);
    return token === undefined ? [] : { ...each, token };
  });
}

/** The settings' name for a token of the books, unless it is no longer listed. */
export function listedName({ booked }: Naming, token: string): string | undefined {
  return [...booked].find(([, name]) => name === token)?.[0];
}

/** A plan has the name that its token had when it was made. */
export function bookedName(
  names: TokenNames | undefined,
  { token, address }: { token: string; address: string },
): string {
  return own(names ?? {}, address) ?? token;
}
