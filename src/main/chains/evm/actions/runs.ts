import { decodeAbiParameters, getAbiItem, type Hex, toEventSelector } from 'viem';
import { type Move, NATIVE, type PlannedScript } from '../../../../shared/actions/script.ts';
import { type Log, readLogs, readTokenTransfers } from '../logs.ts';
import type { Snapshot } from '../snapshot.ts';
import { explainFailure } from './failure.ts';
import { programId, RUNNER_ABI } from './runner.ts';

/** The transaction that brought a script its money. */
export type Funded = { script: PlannedScript; tx: Hex; block: number };

/** `failure` is why it fell back, or null where the actions ran. */
export type Run = { moves: Move[]; failure: string | null };

const RAN = getAbiItem({ abi: RUNNER_ABI, name: 'Ran' });
const FELL_BACK = getAbiItem({ abi: RUNNER_ABI, name: 'FellBack' });
const RAN_SELECTOR = toEventSelector(RAN);

/**
 * Returns each script's runs within its transaction. There are several only if a third party ran it
 * too.
 */
export async function readRuns(
  chain: Snapshot,
  funded: readonly Funded[],
): Promise<(one: Funded) => Run[]> {
  const scripts = funded.map(({ script }) => script);
  const runners = scripts.map(({ runner }) => runner);
  const blocks = funded.map(({ block }) => block);
  const tokens = scripts
    .flatMap((script) => script.tokens.map(({ address }) => address))
    .filter((token) => token !== NATIVE);

  const [endings, outflows] = await Promise.all([
    readLogs(chain, { addresses: runners, events: [RAN, FELL_BACK], blocks }),
    readTokenTransfers(chain, { tokens, side: 'from', holders: runners, blocks }),
  ]);
  const endingsIn = Map.groupBy(endings, ({ tx, address }) => `${tx} ${address}`);
  const outflowsIn = Map.groupBy(outflows, ({ tx, from }) => `${tx} ${from}`);

  return ({ script, tx }) => {
    const [key, id] = [`${tx} ${script.runner}`, programId(script)];
    const all = endingsIn.get(key) ?? [];

    return all.flatMap((ending, index) => {
      if (ending.topics[1] !== id) return [];

      // The runner cannot be re-entered, so all that left it since the run before is this run's.
      const start = all[index - 1]?.index ?? -1;
      const moves = (outflowsIn.get(key) ?? [])
        .filter((log) => log.index > start && log.index < ending.index && log.amount > 0n)
        .map(({ address, to, amount }) => ({ token: address, to, amount }));
      return { moves, failure: failureIn(ending, script) };
    });
  };
}

function failureIn({ topics, data }: Log, script: PlannedScript): string | null {
  if (topics[0] === RAN_SELECTOR) return null;
  return explainFailure(decodeAbiParameters([{ type: 'bytes' }], data)[0], script).reason;
}
