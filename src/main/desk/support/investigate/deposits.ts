import { type Address, isAddress } from 'viem';
import type { Config } from '../../../../shared/config.ts';
import { chainsOf } from '../../../../shared/config.ts';
import type { DepositAddress } from '../../../../shared/remedy.ts';
import type { Snapshot } from '../../../chains/evm/snapshot.ts';
import type { Deposit } from '../../../rails/kit/remedies.ts';
import type { Search } from '../../../rails/kit/search.ts';
import { RAILS } from '../../../rails/registry.ts';

/** Asks every rail whether this is one of its deposit addresses. At most one matches. */
export async function depositsOn(
  chain: Snapshot,
  config: Config,
  address: Address,
): Promise<Deposit[]> {
  const found = await Promise.all(
    RAILS.map(({ depositAt }) => depositAt?.(chain, config, address)),
  );
  return found.flatMap((deposit) => deposit ?? []);
}

export async function findDeposits(search: Search, text: string): Promise<DepositAddress[]> {
  if (!isAddress(text)) return [];

  const { config } = search;
  const deposits = await search.onChains(Object.keys(chainsOf(config, 'evm')), (chain) =>
    depositsOn(chain, config, text),
  );
  return deposits.map(({ forwarding, ...deposit }) => ({
    ...deposit,
    obstacle: 'error' in forwarding ? forwarding.error : null,
  }));
}
