// The chains, tokens and currencies that a header or a cell names, whether this home has them or not.
import { knownChain } from '../../../../shared/chain-names.ts';
import { must } from '../../../../shared/collections.ts';
import type { Catalog } from '../../model/catalog.ts';

/** `rest` has the words that name neither a chain nor a unit. A unit is a token or a currency. */
type Named = { chains: string[]; units: string[]; rest: string[] };

/** `prefer` settles a word that could be either, such as ETH or TON. */
export type NameFinder = (text: string, prefer: 'chain' | 'unit') => Named;

const OTHER_CHAINS =
  /^(tron|trx|trc ?20|solana|spl|bitcoin|aptos|sui|stellar|ripple|algorand|starknet|zksync( era)?|mantle|fantom|plasma|worldchain)$/i;
const OTHER_UNITS =
  /^([a-z]{0,2}USD[a-z\d]?(\.e)?|EUR[a-z]?|DAI|GHO|FRAX|W?ETH|W?BTC|BNB|TRX|SOL|XRP|XLM|euros?|dollars?|wei|cents|[€£¥$])$/i;

/** Sepolia's, Optimism's and Polygon's short names, which more often mean something else. */
const TOO_SHORT = /^(sep|op|pol)$/i;

/** In capitals only, since many are words too, such as Try, Top and Bob. */
const CURRENCIES = new Set(Intl.supportedValuesOf('currency').filter((code) => code !== 'ALL'));

const MOST_CACHED = 10_000;
const LONGEST_TEXT = 200;
const MOST_WORDS_IN_A_NAME = 3;

export function nameFinder(catalog: Catalog): NameFinder {
  const chains = new Set(Object.keys(catalog).map((name) => wordsOf(name.toLowerCase()).join(' ')));
  const tokens = new Set(
    Object.values(catalog).flatMap(({ tokens }) =>
      Object.entries(tokens).flatMap(([symbol, { address = symbol }]) =>
        [symbol, address].map((each) => each.toLowerCase()),
      ),
    ),
  );
  const isChain = (text: string): boolean =>
    chains.has(text.toLowerCase()) ||
    OTHER_CHAINS.test(text) ||
    (knownChain(text) !== undefined && !TOO_SHORT.test(text));
  const isUnit = (text: string): boolean =>
    tokens.has(text.toLowerCase()) || OTHER_UNITS.test(text) || CURRENCIES.has(text);

  const find: NameFinder = (text, prefer) => {
    const named: Named = { chains: [], units: [], rest: [] };
    const words = isUnit(text) ? [text] : wordsOf(text.slice(0, LONGEST_TEXT));
    const hasPlainUnit = words.some((word) => isUnit(word) && !isChain(word));

    while (words.length > 0) {
      let length = Math.min(MOST_WORDS_IN_A_NAME, words.length);
      while (length > 1 && !isChain(words.slice(0, length).join(' '))) length--;
      const name = words.splice(0, length).join(' ');

      // Beside a token, as in TON_USDT, the other word is its chain.
      const isAUnit = isUnit(name) && !(isChain(name) && (prefer === 'chain' || hasPlainUnit));
      named[isAUnit ? 'units' : isChain(name) ? 'chains' : 'rest'].push(name);
    }
    return named;
  };

  const finders = {
    chain: cached((text) => find(text, 'chain')),
    unit: cached((text) => find(text, 'unit')),
  };
  return (text, prefer) => finders[prefer](text);
}

/** A column's cells repeat, and a file may have 100,000 rows. */
export function cached<T>(work: (text: string) => T): (text: string) => T {
  const results = new Map<string, T>();

  return (text) => {
    if (results.size > MOST_CACHED) results.clear();
    if (!results.has(text)) results.set(text, work(text));
    return must(results.get(text));
  };
}

/** `payDate`, `pay_date` and `Pay date` give the same two words. `USDC.e` is one word. */
export function wordsOf(text: string): string[] {
  const spaced = text.replaceAll('₮', 'T').replace(/(?<=\p{Ll}{2})(?=\p{Lu})/gu, ' ');
  return spaced.match(/[\p{L}\p{N}]+(\.e\b)?|\p{Sc}/gu) ?? [];
}
