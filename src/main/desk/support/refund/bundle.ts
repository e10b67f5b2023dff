import { encodeFunctionData, multicall3Abi } from 'viem';
import { sum } from '../../../../shared/amount.ts';
import { cut } from '../../../../shared/collections.ts';
import type { Unsigned } from '../../../chains/evm/outbox/sign.ts';
import { roomOn } from '../../../chains/evm/publisher.ts';
import type { Snapshot } from '../../../chains/evm/snapshot.ts';

const BYTES_AROUND_A_CALL = 200;

/**
 * Bundles permissionless calls into few transactions through Multicall3. Each call may fail alone.
 * Each adds the gas that it would have had as its own transaction, which more than covers the loop.
 */
export function bundled(chain: Snapshot, refunds: readonly Unsigned[]): Unsigned[] {
  const { multicall } = chain.config;
  if (!multicall) return [...refunds];

  const room = roomOn(chain);
  const gasOf = (some: readonly Unsigned[]): bigint => sum(some.map(({ gas }) => gas));
  const fits = (some: readonly Unsigned[]): boolean =>
    gasOf(some) <= room.gasLimit &&
    some.reduce((bytes, { data }) => bytes + data.length / 2 + BYTES_AROUND_A_CALL, 0) <=
      room.bytes;

  return cut(refunds, fits).map((some) => {
    if (some.length === 1) return some[0];

    const calls = some.map(({ to, data }) => ({ target: to, allowFailure: true, callData: data }));
    return {
      ...some[0],
      to: multicall,
      data: encodeFunctionData({ abi: multicall3Abi, functionName: 'aggregate3', args: [calls] }),
      gas: gasOf(some),
      transfers: some.flatMap(({ transfers }) => transfers),
    };
  });
}
