// Tether's tokens check only the sender, so a transfer to a frozen address succeeds. Circle's revert,
// which a simulation shows, so their `isBlacklisted` need not be asked.
import { type Address, encodeFunctionData, parseAbi, zeroAddress } from 'viem';
import { unique, zip } from '../../../shared/collections.ts';
import { isSet, numberRead, type Read } from './call.ts';
import { readAll, tryReadAll } from './multicall.ts';
import type { Snapshot } from './snapshot.ts';

/** The first is the getter of USDT on Ethereum, and the second that of USDT0 and Tether's later tokens. */
const GETTERS = parseAbi([
  'function isBlackListed(address) view returns (bool)',
  'function isBlocked(address) view returns (bool)',
]);

type Holding = { token: Address; holder: Address };
type Getter = (typeof GETTERS)[number]['name'];

export async function frozenAmong<T extends Holding>(
  chain: Snapshot,
  holdings: readonly T[],
): Promise<T[]> {
  const probes = unique(holdings.map(({ token }) => token)).flatMap((token) =>
    GETTERS.map(({ name }) => ({ token, name })),
  );
  const answers = await tryReadAll(
    chain,
    probes.map(({ token, name }) => isFrozen({ token, holder: zeroAddress }, name)),
  );
  const getters = zip(probes, answers).flatMap(([probe, answer]) => (answer === null ? [] : probe));

  const asked = holdings.flatMap((holding) =>
    getters.flatMap(({ token, name }) => (token === holding.token ? { holding, name } : [])),
  );
  const frozen = await readAll(
    chain,
    asked.map(({ holding, name }) => isFrozen(holding, name)),
  );
  return unique(zip(asked, frozen).flatMap(([{ holding }, is]) => (is ? [holding] : [])));
}

function isFrozen({ token, holder }: Holding, functionName: Getter): Read<boolean> {
  return isSet(
    numberRead(token, encodeFunctionData({ abi: GETTERS, functionName, args: [holder] })),
  );
}
