import { type Address, zeroAddress } from 'viem';
import { evmChain } from '../../../../shared/config.ts';
import { RefusedError } from '../../../../shared/errors.ts';
import type { MarketConfig, MarketKind } from '../../../../shared/families/evm.ts';
import { quoted } from '../../../../shared/parsed.ts';
import type { Read } from '../../../chains/evm/call.ts';
import { decimalsOf } from '../../../chains/evm/erc20.ts';
import { reserveOf } from '../../../chains/evm/markets/aave.ts';
import { factoryOf } from '../../../chains/evm/markets/uniswap.ts';
import { assetOfVault } from '../../../chains/evm/markets/vault.ts';
import { tryReadAll } from '../../../chains/evm/multicall.ts';
import { readCode } from '../../../chains/evm/snapshot.ts';
import type { Desk } from '../../model/desk.ts';

type Probe = { noun: string; read(address: Address): Read<unknown> };

/** A pool or a vault that fails its read would make every position on its chain unreadable. */
const PROBES: Record<MarketKind, Probe | null> = {
  'uniswap-v3': { noun: 'a Uniswap v3 router', read: factoryOf },
  'aave-v3': { noun: 'an Aave v3 pool', read: (pool) => reserveOf(pool, zeroAddress) },
  erc4626: { noun: 'a vault', read: assetOfVault },
  weth: { noun: 'a token', read: decimalsOf },
  contract: null,
};

/** Catches a wrong address or kind. It cannot tell whether the contract is honest. */
export async function verifyMarket(
  { config, chains }: Desk,
  chain: string,
  { kind, address }: MarketConfig,
): Promise<void> {
  if (!evmChain(config, chain))
    throw new RefusedError(`Only an EVM chain has markets, and ${quoted(chain)} is not one here.`);

  const snapshot = await chains.views()({ chain });
  if ((await readCode(snapshot, address)) === '0x')
    throw new RefusedError(`There is no contract at ${address} on ${chain}. Check the address.`);

  const probe = PROBES[kind];
  if (probe && (await tryReadAll(snapshot, [probe.read(address)]))[0] === null)
    throw new RefusedError(
      `${address} does not answer as ${probe.noun} on ${chain}. Check the address and the kind.`,
    );
}
