import { randomBytes } from 'node:crypto';
import { toHex } from 'viem';
import type { Action, Instructions } from '../../../../shared/actions/action.ts';
import type { PlannedScript } from '../../../../shared/actions/script.ts';
import { larger } from '../../../../shared/amount.ts';
import { grouped, must, unique, zip } from '../../../../shared/collections.ts';
import { payeeOf } from '../../../chains/evm/actions/calldata.ts';
import { type Swap, swapsIn } from '../../../chains/evm/actions/swaps.ts';
import { type Trace, traceScripts } from '../../../chains/evm/actions/trace.ts';
import { addressOfOwn } from '../../../chains/evm/own-contracts.ts';
import type { Snapshot } from '../../../chains/evm/snapshot.ts';
import type { ActionTarget } from '../../../rails/kit/capabilities.ts';
import { type Directory, openDirectory } from './directory.ts';
import { type Bound, lower } from './lower.ts';
import { failsIfLast, minimumsOf, worstByPool } from './minimums.ts';
import { emptyHanded, gainOf } from './traces.ts';

export type Wanted = { request: ActionTarget & { amount: bigint }; instructions: Instructions };

/** `action` is the index of the action that failed, if any. */
export type Unquoted = { action: number | null; error: string; reverts?: true };

type Drafted = PlannedScript & { fees: number[][] };

type Passed = Extract<Trace, { state: 'passed' }>;

/** Builds each request's script, with pools chosen and minimums fixed from a simulation. */
export async function quoteScripts(
  chain: Snapshot,
  wanted: readonly Wanted[],
): Promise<(PlannedScript | Unquoted)[]> {
  const directory = openDirectory(chain);

  // Rows with the same actions use the same pools, which are chosen for the largest of them.
  const pools = new Map<Wanted, Bound[]>();
  for (const alike of grouped(wanted, ({ request, instructions }) =>
    JSON.stringify([request.to.address, instructions.actions]),
  )) {
    const largest = alike.reduce((a, b) => (b.request.amount > a.request.amount ? b : a));
    const chosen = await choosePools(chain, directory, largest);
    for (const each of alike) pools.set(each, chosen);
  }

  const drafts = await Promise.all(
    wanted.map((each) => draft(directory, each, must(pools.get(each)))),
  );
  const sound = drafts.filter((each): each is Drafted => !('error' in each));
  const traces = new Map(zip(sound, await traceScripts(chain, sound)));

  const swapsOf = ([script, trace]: [Drafted, Trace]): Swap[] =>
    trace.state === 'passed' ? swapsIn(script, trace.steps) : [];
  const worst = worstByPool([...traces].flatMap(swapsOf));

  return Promise.all(
    zip(wanted, drafts).map(async ([each, drafted]) => {
      if ('error' in drafted) return drafted;

      const trace = must(traces.get(drafted));
      if (trace.state !== 'passed') return whyNot(chain, trace);

      const { actions } = each.instructions;
      const minimums = minimumsOf(actions, drafted, trace.steps);
      const error =
        errorIn(actions, drafted, trace) ??
        crowdedOut(drafted, swapsOf([drafted, trace]), worst, minimums);
      if (error) return error;

      const bounds = must(pools.get(each)).map((bound, index) => ({
        ...bound,
        least: minimums[drafted.steps.findLastIndex(({ action }) => action === index)] ?? undefined,
      }));
      const bounded = await draft(directory, each, bounds);
      return 'error' in bounded ? bounded : finished(bounded, trace);
    }),
  );
}

function errorIn(
  actions: readonly Action[],
  script: PlannedScript,
  { steps, emitters }: Passed,
): Unquoted | null {
  const empty = emptyHanded(script, steps);
  if (empty) return { action: empty.action, error: `No ${empty.token} is held at this step.` };

  const barren = actions.findIndex((_, index) => (gainOf(script, steps, index) ?? 1n) <= 0n);
  if (barren >= 0)
    return { action: barren, error: 'It gives nothing of the token that it should.' };

  const call = actions.findIndex((action) => action.do === 'call');
  if (emitters || call < 0) return null;
  return {
    action: call,
    error:
      'Only a node with eth_simulateV1 can show what a call leaves with the executor, and this one lacks it.',
  };
}

function crowdedOut(
  { steps }: PlannedScript,
  swaps: readonly Swap[],
  worst: ReadonlyMap<string, Swap>,
  minimums: readonly (bigint | null)[],
): Unquoted | null {
  const swap = swaps.find((each) => failsIfLast(each, worst, minimums[each.step] ?? 0n));
  if (!swap) return null;

  const error =
    "The batch's own swaps move the price by more than this one's slippage. Raise slippageBps, or pay in smaller batches.";
  return { action: must(steps[swap.step]).action, error };
}

function finished({ fees: _, ...script }: Drafted, { emitters, gas }: Passed): PlannedScript {
  const known = [script.runner, ...script.tokens.map(({ address }) => address)];
  const touched = unique([...script.steps.map(({ target }) => target), ...(emitters ?? [])]);

  // Add 50% to the gas, since the pools' ticks and the storage that is touched may change.
  return {
    ...script,
    suspects: touched.filter((address) => !known.includes(address)),
    gas: (gas * 3n) / 2n,
  };
}

async function draft(
  directory: Directory,
  { request, instructions }: Wanted,
  bounds: readonly Bound[],
): Promise<Drafted | Unquoted> {
  const lowered = await lower(directory, request, instructions, bounds);
  if ('error' in lowered) return lowered;

  const { to, amount, recipient } = request;
  return {
    ...lowered,
    token: to.address,
    amount,
    recipient,
    fallback: instructions.fallback,
    chain: to.chain,
    runner: addressOfOwn('ActionRunner'),
    salt: toHex(randomBytes(32)),
    gas: 0n,
    payees: unique([recipient, ...lowered.steps.flatMap((step) => payeeOf(step) ?? [])]),
    suspects: [],
  };
}

/** For each swap in turn, the pool that yields the most. */
async function choosePools(
  chain: Snapshot,
  directory: Directory,
  wanted: Wanted,
): Promise<Bound[]> {
  const { actions } = wanted.instructions;
  const bounds: Bound[] = actions.map(() => ({}));
  const first = await draft(directory, wanted, bounds);

  for (const [index, fees] of ('error' in first ? [] : first.fees).entries()) {
    if (fees.length < 2) continue;
    const upToHere = {
      ...wanted,
      instructions: { ...wanted.instructions, actions: actions.slice(0, index + 1) },
    };

    // Each in a request of its own, so that one try does not move the price for the next.
    const yields = await Promise.all(
      fees.map(async (fee) => {
        const script = await draft(directory, upToHere, bounds.with(index, { fee }));
        if ('error' in script) return 0n;

        const [trace] = await traceScripts(chain, [script]);
        return trace?.state === 'passed' ? must(gainOf(script, trace.steps, index)) : 0n;
      }),
    );
    bounds[index] = { fee: fees[yields.indexOf(yields.reduce(larger))] };
  }
  return bounds;
}

function whyNot({ name }: Snapshot, trace: Exclude<Trace, { state: 'passed' }>): Unquoted {
  if (trace.state === 'reverted')
    return {
      action: trace.action,
      error: `It would fail on ${name}: ${trace.reason}.`,
      reverts: true,
    };
  return {
    action: null,
    error: `Actions are quoted by simulating them, and the node of ${name} cannot do that for this token.`,
  };
}
