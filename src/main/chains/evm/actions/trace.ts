import { type Address, decodeFunctionResult, encodeFunctionData } from 'viem';
import type { PlannedScript } from '../../../../shared/actions/script.ts';
import { sum } from '../../../../shared/amount.ts';
import { cut, must, zip } from '../../../../shared/collections.ts';
import { fortuneFor } from '../balance-slot.ts';
import type { Call } from '../call.ts';
import { deployedCode } from '../own-contracts.ts';
import { approvalFromZero, GAS_PER_REQUEST } from '../simulate.ts';
import { type CallResult, runSequence, type StoredWord } from '../simulator.ts';
import type { Snapshot } from '../snapshot.ts';
import { explainFailure, type Failure } from './failure.ts';
import { RUNNER_ABI, toProgram } from './runner.ts';
import { replayOf, type Swap, swapsIn } from './swaps.ts';

/** `held`, before the step, and `changes` follow the order of the script's tokens. */
export type TracedStep = { gas: bigint; held: readonly bigint[]; changes: readonly bigint[] };

export type Trace =
  | {
      state: 'passed';
      steps: readonly TracedStep[];
      gas: bigint;
      emitters: Address[] | null;
      /** The `suspects` whose balance for the runner has risen. */
      kept: Address[];
    }
  | ({ state: 'reverted' } & Failure)
  | { state: 'unavailable' };

/** The address that funds a trace. Nobody has its key. */
const FUNDER: Address = '0x00000000000000000000000000000000000f04de';

const GAS_PER_STEP = 400_000n;

/** Simulates scripts in order, each funded with its amount, regardless of its rail. */
export async function traceScripts(
  chain: Snapshot,
  scripts: readonly PlannedScript[],
): Promise<Trace[]> {
  const fortunes = new Map<Address, StoredWord | null>();
  async function findFortunes(tokens: readonly Address[]): Promise<void> {
    for (const token of tokens) {
      if (!fortunes.has(token)) fortunes.set(token, await fortuneFor(chain, token, FUNDER));
    }
  }
  await findFortunes(scripts.map(({ token }) => token));

  const traces = new Map<PlannedScript, Trace>();
  const swaps: Swap[] = [];
  const gasOf = ({ steps }: PlannedScript): bigint => GAS_PER_STEP * BigInt(steps.length + 1);
  const funded = scripts.filter(({ token }) => fortunes.get(token));

  for (const run of cut(funded, (some) => sum(some.map(gasOf)) <= GAS_PER_REQUEST)) {
    // Each request starts from the latest block again, so the batch's earlier swaps are replayed
    // first.
    await findFortunes(swaps.map(({ from }) => from));
    const replay = replayOf(swaps, FUNDER);

    const results = await runSequence(chain, {
      from: FUNDER,
      calls: [...replay, ...run.flatMap(callsOf)],
      storage: [...fortunes.values()].filter((fortune) => fortune !== null),
      code: Object.fromEntries(run.map(({ runner }) => [runner, deployedCode('ActionTracer')])),
    });
    if (!results?.splice(0, replay.length).every(({ ok }) => ok)) continue;

    for (const script of run) {
      const trace = traceOf(script, must(results.splice(0, CALLS_PER_TRACE).at(-1)));
      traces.set(script, trace);
      if (trace.state === 'passed') swaps.push(...swapsIn(script, trace.steps));
    }
  }
  return scripts.map((script) => traces.get(script) ?? { state: 'unavailable' });
}

const CALLS_PER_TRACE = 3;

function callsOf(script: PlannedScript): Call[] {
  const { token, runner, amount, suspects } = script;
  const data = encodeFunctionData({
    abi: RUNNER_ABI,
    functionName: 'trace',
    args: [toProgram(script), suspects],
  });
  return [...approvalFromZero(token, runner, amount), { to: runner, data }];
}

function traceOf(script: PlannedScript, { ok, data, gas, emitters }: CallResult): Trace {
  if (!ok) return { state: 'reverted', ...explainFailure(data, script) };

  const [steps, flags] = decodeFunctionResult({ abi: RUNNER_ABI, functionName: 'trace', data });
  const kept = zip(script.suspects, flags).flatMap(([suspect, flag]) => (flag ? suspect : []));
  return { state: 'passed', steps, gas, emitters, kept };
}
