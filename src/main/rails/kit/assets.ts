import { sameHex } from '../../../shared/address.ts';
import { assetsOn } from '../../../shared/assets.ts';
import type { Config } from '../../../shared/config.ts';
import { chainsOf } from '../../../shared/config.ts';
import type { Parsed } from '../../../shared/parsed.ts';
import type { Asset } from '../../../shared/transfer.ts';

/** A token as a log names it. An error ends a sentence that begins "It cannot be followed, since". */
export function assetAt(
  config: Config,
  chainId: number | bigint,
  address: string,
): Parsed<Asset<'evm'>> {
  const [chain, settings] =
    Object.entries(chainsOf(config, 'evm')).find(([, { id }]) => id === Number(chainId)) ?? [];
  if (!chain || !settings)
    return { error: `the configuration has no chain with the id ${chainId}` };

  const value = assetsOn(chain, settings).find((each) => sameHex(each.address, address));
  return value ? { value } : { error: `the configuration lists no token ${address} on ${chain}` };
}
