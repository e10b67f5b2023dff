import { zeroAddress } from 'viem';
import { must, zip } from '../../../shared/collections.ts';
import { chainsOf } from '../../../shared/config.ts';
import { orFailure } from '../../../shared/errors.ts';
import type { Position, Positions } from '../../../shared/positions.ts';
import { balanceOf } from '../../chains/evm/erc20.ts';
import { reserveOf } from '../../chains/evm/markets/aave.ts';
import { rateOfVault, worthOfShares } from '../../chains/evm/markets/vault.ts';
import { readAll } from '../../chains/evm/multicall.ts';
import type { Snapshot } from '../../chains/evm/snapshot.ts';
import type { ChainViews } from '../../chains/views.ts';
import { deliveredWithActions } from '../../journal/queries/transfers.ts';
import { withdrawalsOn } from '../../journal/queries/withdrawals.ts';
import type { Desk } from '../model/desk.ts';
import { type Directory, openDirectory } from '../payouts/actions/directory.ts';
import { principalIn } from './principal.ts';

/** One thing that can be held in a market. */
type Offering = Pick<
  Position,
  'market' | 'kind' | 'token' | 'decimals' | 'receipt' | 'rateBps' | 'asset'
>;

export async function readPositions(
  desk: Desk,
  views: ChainViews = desk.chains.views(),
): Promise<Positions> {
  const withMarkets = Object.entries(chainsOf(desk.config, 'evm')).filter(
    ([, { markets }]) => Object.keys(markets).length > 0,
  );
  const results = await Promise.all(
    withMarkets.map(([chain]) => orFailure(async () => positionsOn(desk, await views({ chain })))),
  );

  return {
    positions: results.flatMap((result) => (Array.isArray(result) ? result : [])),
    troubles: results.flatMap((result) => (Array.isArray(result) ? [] : result.failure)),
  };
}

async function positionsOn(
  { config, journal: { db } }: Desk,
  chain: Snapshot,
): Promise<Position[]> {
  const directory = openDirectory(chain);
  const offerings = await Promise.all(
    Object.keys(chain.config.markets).map((market) => offeringsOf(chain, directory, market)),
  );
  const candidates = Object.entries(config.accounts).flatMap(([account, { address }]) =>
    address ? offerings.flat().map((offering) => ({ ...offering, account, address })) : [],
  );

  const balances = await readAll(
    chain,
    candidates.map(({ receipt, address }) => balanceOf(receipt, address)),
  );
  const [transfers, all] = [
    await deliveredWithActions(db, chain.name),
    await withdrawalsOn(db, chain.config.id),
  ];

  const positions = zip(candidates, balances)
    .filter(([, balance]) => balance > 0n)
    .map(async ([candidate, balance]): Promise<Position> => {
      const { kind, asset, receipt, address } = candidate;
      // Aave's receipt token rebases with interest, so its balance is its value.
      const [value = balance] =
        kind === 'erc4626' ? await readAll(chain, [worthOfShares(receipt, balance)]) : [];

      const principal = principalIn({ holder: address, asset, receipt }, transfers, all);
      const waiting = all.find(
        (each) => each.account === address && each.receipt === receipt && !each.outcome,
      );
      const earnings = principal === null ? null : value - principal;
      return {
        ...candidate,
        chain: chain.name,
        value,
        principal,
        earnings,
        withdrawing: waiting?.id ?? null,
      };
    });
  return Promise.all(positions);
}

async function offeringsOf(
  chain: Snapshot,
  directory: Directory,
  market: string,
): Promise<Offering[]> {
  const { tokens, markets } = chain.config;
  const { kind, address } = must(markets[market]);

  if (kind === 'erc4626') {
    const { address: asset, ...token } = await directory.vaultAsset({ id: market, address });
    return [
      {
        market,
        kind,
        ...token,
        asset,
        receipt: address,
        rateBps: await rateOfVault(chain, address),
      },
    ];
  }
  if (kind !== 'aave-v3') return [];

  const wrapped = Object.values(markets).filter((each) => each.kind === 'weth');
  const assets = await Promise.all(
    [...Object.values(tokens), ...wrapped].map((each) => directory.token(each.address)),
  );
  const reserves = await readAll(
    chain,
    assets.map((asset) => reserveOf(address, asset.address)),
  );

  return zip(assets, reserves).flatMap(([{ address: asset, ...token }, reserve]) =>
    reserve.receipt === zeroAddress ? [] : { market, kind, ...token, asset, ...reserve },
  );
}
