import { sameHex } from '../../../shared/address.ts';
import type { Config } from '../../../shared/config.ts';
import type { Parsed } from '../../../shared/parsed.ts';
import type { Asset } from '../../../shared/transfer.ts';

/** A token as a log names it. An error ends a sentence that begins "It cannot be followed, since". */
export function assetAt(
  { chains }: Config,
  chainId: number | bigint,
  address: string,
): Parsed<Asset<'evm'>> {
  const [chain, settings] =
    Object.entries(chains).find(([, { id }]) => id === Number(chainId)) ?? [];
  if (!chain || !settings) return { error: `config.json has no chain with the id ${chainId}` };

  const [token, listing] =
    Object.entries(settings.tokens).find(([, each]) => sameHex(each.address, address)) ?? [];
  return token && listing
    ? { value: { chain, chainId: settings.id, token, ...listing } }
    : { error: `config.json lists no token ${address} on ${chain}` };
}
