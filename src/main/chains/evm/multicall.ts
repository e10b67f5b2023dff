import {
  type Address,
  decodeFunctionResult,
  encodeFunctionData,
  type Hex,
  multicall3Abi,
  size,
} from 'viem';
import { chunked, zip } from '../../../shared/collections.ts';
import { UnavailableError } from '../../../shared/errors.ts';
import { properName } from '../../../shared/words.ts';
import type { Call, Read } from './call.ts';
import { runInOneCall } from './simulator.ts';
import { atHead, type Snapshot } from './snapshot.ts';

const CALLS_PER_REQUEST = 1_000;

/** Any address will do as the sender of a view call. */
const NOBODY: Address = '0x0000000000000000000000000000000000010000';

/** Many views in few requests. One that reverts, or has no contract behind it, gives null. */
export async function tryReadAll<T>(
  chain: Snapshot,
  reads: readonly Read<T>[],
): Promise<(T | null)[]> {
  const answers: (Hex | null)[] = [];
  for (const calls of chunked(reads, CALLS_PER_REQUEST)) {
    answers.push(...(await aggregate(chain, calls)));
  }

  return zip(reads, answers).map(([read, answer]) =>
    answer !== null && size(answer) >= read.size ? read.decode(answer) : null,
  );
}

/** As `tryReadAll`, for several lists of views that share their requests. */
export async function tryReadLists<T extends unknown[]>(
  chain: Snapshot,
  ...lists: { [K in keyof T]: readonly Read<T[K]>[] }
): Promise<{ [K in keyof T]: (T[K] | null)[] }> {
  const answers = await tryReadAll(chain, (lists as (readonly Read<unknown>[])[]).flat());
  return lists.map(({ length }) => answers.splice(0, length)) as {
    [K in keyof T]: (T[K] | null)[];
  };
}

/** As `tryReadAll`, but it throws if any result is missing. */
export async function readAll<T>(chain: Snapshot, reads: readonly Read<T>[]): Promise<T[]> {
  return zip(reads, await tryReadAll(chain, reads)).map(([{ to }, value]) => {
    if (value === null) throw new UnavailableError(`${to} on ${chain.name} gave no answer.`);
    return value;
  });
}

async function aggregate(chain: Snapshot, calls: readonly Call[]): Promise<(Hex | null)[]> {
  const { multicall } = chain.config;
  if (!multicall) {
    const results = await runInOneCall(chain, { from: NOBODY, calls, storage: [] });
    return results.map(({ ok, data }) => (ok ? data : null));
  }

  const aggregate3 = { abi: multicall3Abi, functionName: 'aggregate3' } as const;
  const list = calls.map(({ to, data }) => ({ target: to, allowFailure: true, callData: data }));
  const data = await chain.rpc({
    method: 'eth_call',
    params: [
      { to: multicall, data: encodeFunctionData({ ...aggregate3, args: [list] }) },
      atHead(chain),
    ],
  });
  if (data === '0x') {
    throw new UnavailableError(
      `${properName(chain.name)} has no multicall contract at ${multicall}.`,
    );
  }

  const results = decodeFunctionResult({ ...aggregate3, data });
  return results.map(({ success, returnData }) => (success ? returnData : null));
}
