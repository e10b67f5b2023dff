import type { ActionTrace, PlannedScript } from '../../../../shared/actions/script.ts';
import { grouped, zip } from '../../../../shared/collections.ts';
import type { Draft } from '../../../../shared/draft.ts';
import { listed } from '../../../../shared/words.ts';
import { type Trace, traceScripts } from '../../../chains/evm/actions/trace.ts';
import type { Snapshot } from '../../../chains/evm/snapshot.ts';
import type { ChainViews } from '../../../chains/views.ts';
import { whyNoRunner } from './attach.ts';
import { byAction } from './traces.ts';

/** `error` blocks the plan, even if there is a fallback, which would otherwise hide the failure. */
export type SimulatedActions = { actions?: ActionTrace[]; error?: string };

/**
 * Simulates the drafts' actions step by step, as they will be signed. The results are by draft id.
 */
export async function simulateActions(
  views: ChainViews,
  drafts: readonly Draft[],
): Promise<Map<string, SimulatedActions>> {
  const scripted = drafts.flatMap(({ id, plan: { script } }) => (script ? { id, script } : []));
  const estimated = new Map<string, SimulatedActions>();

  for (const alike of grouped(scripted, ({ script }) => `${script.chain} ${script.runner}`)) {
    const chain = await views(alike[0].script);
    const missing = await whyNoRunner(chain, alike[0].script.runner);
    const traces = await traceScripts(
      chain,
      alike.map(({ script }) => script),
    );

    for (const [{ id, script }, trace] of zip(alike, traces)) {
      estimated.set(id, missing ? { error: missing } : verdictOn(chain, script, trace));
    }
  }
  return estimated;
}

function verdictOn({ name }: Snapshot, script: PlannedScript, trace: Trace): SimulatedActions {
  if (trace.state === 'unavailable')
    return {
      error: `Actions are never signed without a simulation, and the node of ${name} cannot simulate them.`,
    };
  if (trace.state === 'reverted') return { error: `It would fail on ${name}: ${trace.reason}.` };

  const actions = byAction(script, trace.steps);
  if (trace.kept.length === 0) return { actions };

  const error =
    `${listed(trace.kept)} would credit the executor, where that would be stranded. If it is a ` +
    'token, name it in the call as the one to forward. Otherwise have the call credit the recipient.';
  return { actions, error };
}
