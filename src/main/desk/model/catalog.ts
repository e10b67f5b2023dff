import { coinOf } from '../../../shared/assets.ts';
import { knownChain } from '../../../shared/chain-names.ts';
import { picked, unique } from '../../../shared/collections.ts';
import type { Config } from '../../../shared/config.ts';
import { isSameAddress } from '../../../shared/families/addresses.ts';
import type { MarketKind } from '../../../shared/families/evm.ts';
import type { Family } from '../../../shared/families/family.ts';
import { type Parsed, quoted } from '../../../shared/parsed.ts';
import { ALL_PRACTICE_CHAINS } from '../../../shared/practice-network.ts';
import { listed } from '../../../shared/words.ts';

/** What a file may name on one chain. */
export type Listing = {
  id: number;
  kind?: Family;
  /** It holds real money, so an address that is marked for testing is refused. */
  mainnet?: boolean;
  /**
   * It is a practice chain, so it also accepts the names and the id of the chain that it mirrors.
   */
  mirror?: boolean;
  tokens: Readonly<Record<string, { decimals: number; kind?: string; address?: string }>>;
  markets?: Readonly<Record<string, { kind: MarketKind }>>;
  gasToken?: string;
};

export type Catalog = Readonly<Record<string, Listing>>;

/** As in config.json, a chain with no `kind` is an EVM chain. */
export function familyOf({ kind = 'evm' }: Listing): Family {
  return kind;
}

export function catalogOf(config: Config): Catalog {
  const [mainnet, mirror] = [config.network === 'mainnet', config.network === 'practice'];
  // A new home has no chains in config.json until its practice network first starts.
  const isNew = mirror && Object.keys(config.chains).length === 0;
  const chains: Catalog = isNew ? ALL_PRACTICE_CHAINS : config.chains;

  return Object.fromEntries(
    Object.entries(chains).map(([name, chain]) => [name, { ...withCoin(chain), mainnet, mirror }]),
  );
}

/** The coin gets no address, so that a file can name it only by its symbol. */
function withCoin(chain: Listing): Listing {
  const coin = coinOf(chain);
  return coin
    ? { ...chain, tokens: { ...chain.tokens, [coin.token]: picked(coin, 'decimals', 'kind') } }
    : chain;
}

/** One of `names`, in any case. `kind` goes into the error: "is not a known chain". */
export function pickName(text: string, names: readonly string[], kind: string): Parsed<string> {
  if (names.includes(text)) return { value: text };

  const [match, other] = names.filter((name) => name.toLowerCase() === text.toLowerCase());
  if (match !== undefined && other === undefined) return { value: match };

  const known =
    names.length > 0 ? `Choose from ${listed(names)}.` : 'The configuration lists none.';
  return { error: `${quoted(text)} is not a known ${kind}. ${known}` };
}

/** By its name in config.json, a usual alias, or its id: `8453`, `0x2105` or `eip155:8453`. */
export function pickChain(text: string, catalog: Catalog): Parsed<string> {
  const named = pickName(text, Object.keys(catalog), 'chain');
  if ('value' in named) return named;

  // Exchanges write "Tron (TRC20)". Both halves must name the one chain.
  const [, name, alias] = /^([^()]{1,40})\(([^()]{1,20})\)$/.exec(text) ?? [];
  if (name && alias) {
    const [first, second] = [pickChain(name.trim(), catalog), pickChain(alias, catalog)];
    return 'value' in first && 'value' in second && first.value === second.value ? first : named;
  }

  const [, digits] = /^(?:eip155:)?(-?\d{1,15}|0x[\da-f]{1,12})$/i.exec(text) ?? [];
  const known = knownChain(digits === undefined ? text : Number(digits));
  const id = digits === undefined ? known?.id : Number(digits);

  const found = Object.entries(catalog).find(
    ([name, chain]) => chain.id === id || (chain.mirror && name === known?.names[0]),
  );
  return found ? { value: found[0] } : named;
}

/** By its whole symbol or its address, so USDC is never USDC.e. With no chain, any chain's will do. */
export function pickToken(text: string, chain: string | null, catalog: Catalog): Parsed<string> {
  const listings = (chain === null ? Object.keys(catalog) : [chain]).flatMap((name) =>
    Object.entries(catalog[name]?.tokens ?? {}),
  );
  const named = pickName(
    text.replace('₮', 'T'),
    unique(listings.map(([symbol]) => symbol)),
    chain === null ? 'token' : `token on ${chain}`,
  );
  if ('value' in named) return named;

  const found = listings.find(([, { address }]) => address && isSameAddress(address, text));
  return found ? { value: found[0] } : named;
}
