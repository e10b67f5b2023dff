import { type Address, decodeFunctionResult, encodeFunctionData, parseAbi } from 'viem';
import { numberRead } from './call.ts';
import { readLogs } from './logs.ts';
import { tryReadAll } from './multicall.ts';
import type { Snapshot } from './snapshot.ts';

const ABI = parseAbi([
  'function getThreshold() view returns (uint256)',
  'function getOwners() view returns (address[])',
  'function nonce() view returns (uint256)',
]);

// Each use of the Safe's nonce logs one of these. Version 1.4 indexes the hash, under the same topic.
const EXECUTIONS = parseAbi([
  'event ExecutionSuccess(bytes32 txHash, uint256 payment)',
  'event ExecutionFailure(bytes32 txHash, uint256 payment)',
]);

export type SafeState = { threshold: number; owners: number; nonce: number };

/** Null where no Safe is at the address on this chain. */
export async function readSafe(chain: Snapshot, safe: Address): Promise<SafeState | null> {
  const number = (functionName: 'getThreshold' | 'nonce'): ReturnType<typeof numberRead> =>
    numberRead(safe, encodeFunctionData({ abi: ABI, functionName }));
  const list = { abi: ABI, functionName: 'getOwners' } as const;

  const [threshold, nonce, owners] = await tryReadAll(chain, [
    number('getThreshold'),
    number('nonce'),
    {
      to: safe,
      data: encodeFunctionData(list),
      size: 96,
      decode: (data) => BigInt(decodeFunctionResult({ ...list, data }).length),
    },
  ]);
  if (!threshold || !owners || nonce === null) return null;
  return { threshold: Number(threshold), owners: Number(owners), nonce: Number(nonce) };
}

export async function countExecutions(
  chain: Snapshot,
  safe: Address,
  after: number,
): Promise<number> {
  return (await readLogs(chain, { addresses: [safe], events: EXECUTIONS, after })).length;
}
