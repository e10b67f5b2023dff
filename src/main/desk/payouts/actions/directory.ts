import { type Address, isAddress, zeroAddress } from 'viem';
import { NATIVE, type Token } from '../../../../shared/actions/script.ts';
import { must, own } from '../../../../shared/collections.ts';
import { RefusedError } from '../../../../shared/errors.ts';
import type { MarketKind } from '../../../../shared/families/evm.ts';
import { GAS_TOKEN_DECIMALS } from '../../../../shared/families/evm.ts';
import { orRefuse } from '../../../../shared/parsed.ts';
import type { Read } from '../../../chains/evm/call.ts';
import { decimalsOf, symbolOf } from '../../../chains/evm/erc20.ts';
import { reserveOf } from '../../../chains/evm/markets/aave.ts';
import { feesOfPair } from '../../../chains/evm/markets/uniswap.ts';
import { assetOfVault } from '../../../chains/evm/markets/vault.ts';
import { tryReadAll } from '../../../chains/evm/multicall.ts';
import type { Snapshot } from '../../../chains/evm/snapshot.ts';
import { pickMarket, pickPlace } from './names.ts';

type Market = { id: string; address: Address };

/**
 * Resolves the names in actions on one chain. Chain reads are cached, and a bad name throws a
 * readable error.
 */
export type Directory = {
  market(kind: MarketKind, named: string | undefined): Market;
  address(place: string): Address;
  token(place: string): Promise<Token>;
  vaultAsset(vault: Market): Promise<Token>;
  receipt(pool: Market, asset: Token): Promise<Token>;
  fees(router: Market, a: Token, b: Token): Promise<number[]>;
};

export function openDirectory(chain: Snapshot): Directory {
  const { config } = chain;
  const answers = new Map<string, Promise<unknown>>();

  function once<T>(key: string, ask: () => Promise<T>): Promise<T> {
    if (!answers.has(key)) answers.set(key, ask());
    return answers.get(key) as Promise<T>;
  }

  const view = <T>(read: Read<T>): Promise<T | null> =>
    once(`${read.to} ${read.data}`, async () => (await tryReadAll(chain, [read]))[0] ?? null);

  function address(place: string): Address {
    if (isAddress(place, { strict: false })) return place;

    const name = orRefuse(pickPlace(config, place));
    return name === 'native'
      ? NATIVE
      : must(own(config.tokens, name) ?? config.markets[name]).address;
  }

  async function token(place: string): Promise<Token> {
    const at = address(place);
    if (at === NATIVE) return { address: at, token: config.gasToken, decimals: GAS_TOKEN_DECIMALS };

    const [decimals, symbol] = await Promise.all([view(decimalsOf(at)), view(symbolOf(at))]);
    if (decimals === null || decimals > 36n)
      throw new RefusedError(`${place} does not answer as a token on ${chain.name}.`);
    return { address: at, token: nameOf(at, symbol), decimals: Number(decimals) };
  }

  /** Any contract can call itself USDC, so only a token in config.json gets such a name. */
  function nameOf(at: Address, symbol: string | null): string {
    const listed = Object.keys(config.tokens);
    const known = listed.find((name) => config.tokens[name]?.address === at);
    const borrowed = [...listed, config.gasToken].some(
      (name) => name.toLowerCase() === symbol?.toLowerCase(),
    );
    return known ?? (symbol === null || borrowed ? at : symbol);
  }

  return {
    address,
    token,

    market(kind, named) {
      const id = orRefuse(pickMarket(config, kind, named));
      return { id, address: must(config.markets[id]).address };
    },

    async vaultAsset(vault) {
      const asset = await view(assetOfVault(vault.address));
      if (!asset) throw new RefusedError(`${vault.id} does not answer as an ERC-4626 vault.`);
      return token(asset);
    },

    async receipt(pool, asset) {
      const reserve = await view(reserveOf(pool.address, asset.address));
      if (!reserve || reserve.receipt === zeroAddress)
        throw new RefusedError(`${pool.id} does not take ${asset.token}.`);
      return token(reserve.receipt);
    },

    fees: (router, a, b) =>
      once(`${router.id} ${a.address} ${b.address}`, () =>
        feesOfPair(chain, router.address, a.address, b.address),
      ),
  };
}
