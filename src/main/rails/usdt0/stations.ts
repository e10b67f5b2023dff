// config.json pins an OFT and an endpoint id on each chain. All else is read from the contracts.
import type { Address } from 'viem';
import { assetsOn } from '../../../shared/assets.ts';
import { own } from '../../../shared/collections.ts';
import { type Config, chainsOf } from '../../../shared/config.ts';
import type { Parsed } from '../../../shared/parsed.ts';
import type { Asset } from '../../../shared/transfer.ts';
import { tryReadAll, tryReadLists } from '../../chains/evm/multicall.ts';
import type { Snapshot } from '../../chains/evm/snapshot.ts';
import { addressView, numberView } from './contracts.ts';
import type { Contracts } from './definition.ts';
import type { Station } from './packet.ts';

/** `asset` is the one token that the OFT takes and pays there. */
export type Described = { station: Station; asset: Asset<'evm'>; needsApproval: boolean };

/** By chain. */
export function pinnedIn(config: Config): Map<string, Contracts> {
  const pinned = Object.entries(config.rails.usdt0?.contracts ?? {});
  return new Map(pinned.filter(([chain]) => own(chainsOf(config, 'evm'), chain)));
}

/** An error is a clause, with no full stop. */
export async function readStation(
  chain: Snapshot,
  { eid, oft }: Contracts,
): Promise<Parsed<Described>> {
  const [[token, endpoint], [approval, decimals]] = await tryReadLists<[Address, bigint]>(
    chain,
    [addressView(oft, { functionName: 'token' }), addressView(oft, { functionName: 'endpoint' })],
    [
      numberView(oft, { functionName: 'approvalRequired' }),
      numberView(oft, { functionName: 'sharedDecimals' }),
    ],
  );
  const setting = `rails.usdt0.contracts.${chain.name}`;
  if (!token || !endpoint || approval === null || decimals === null)
    return { error: `${setting}.oft, ${oft}, is not an OFT` };

  const [served] = await tryReadAll(chain, [numberView(endpoint, { functionName: 'eid' })]);
  if (served !== BigInt(eid))
    return { error: `${setting}.eid is ${eid}, and the OFT's endpoint has ${served ?? 'none'}` };

  const asset = assetsOn(chain.name, chain.config).find(({ address }) => address === token);
  if (!asset)
    return { error: `the configuration does not list ${token}, the OFT's token on ${chain.name}` };

  // Finer digits than the shared ones would stay with the sender.
  if (BigInt(asset.decimals) !== decimals)
    return {
      error: `${asset.token} on ${chain.name} has ${asset.decimals} decimals, and its OFT carries ${decimals}`,
    };
  return { value: { station: { eid, oft, endpoint }, asset, needsApproval: approval !== 0n } };
}
