import type { Address } from 'viem';
import type { Instructions } from '../../../../shared/actions/action.ts';
import { aboutAction } from '../../../../shared/actions/read.ts';
import type { PlannedScript } from '../../../../shared/actions/script.ts';
import { grouped, zip } from '../../../../shared/collections.ts';
import type { Config } from '../../../../shared/config.ts';
import { type Problem, rowProblem } from '../../../../shared/problem.ts';
import type { EvmRequest, Request, Row } from '../../../../shared/transfer.ts';
import { holdsOwn } from '../../../chains/evm/own-contracts.ts';
import type { Snapshot } from '../../../chains/evm/snapshot.ts';
import type { ChainViews } from '../../../chains/views.ts';
import { railOf } from '../../../rails/registry.ts';
import { quoteScripts, type Unquoted, type Wanted } from './quote.ts';

type Routed = { row: Row; plan: Request & { rail: string } };

/** A round trip with no actions still passes through the runner. */
const NO_ACTIONS: Instructions = { actions: [], recipe: null, fallback: null };

/**
 * Attaches a script to each row that has actions. `routed` is complete only if there are no errors.
 */
export async function attachScripts<T extends Routed>(
  views: ChainViews,
  config: Config,
  all: readonly T[],
): Promise<{ routed: T[]; errors: Problem[] }> {
  const scripts = new Map<T, Request['script']>();
  const errors: Problem[] = [];
  const pending: [T, Wanted][] = [];
  const scripted = all.filter(({ row, plan }) => row.instructions || railOf(plan).actionTarget);

  for (const alike of grouped(
    scripted,
    ({ plan }) => `${plan.rail} ${plan.to.chain} ${plan.to.token}`,
  )) {
    const { plan: first } = alike[0];
    const elsewhere = await railOf(first).actionTarget?.(views, config, first);
    const wanted = alike.map(({ row, plan }) => ({
      request: { ...(elsewhere ?? (plan as EvmRequest)), amount: plan.amount },
      instructions: row.instructions ?? NO_ACTIONS,
    }));
    pending.push(...zip(alike, wanted));
  }

  for (const onChain of grouped(pending, ([, { request }]) => request.to.chain)) {
    const chain = await views(onChain[0][1].request.to);

    const missing = await whyNoRunner(chain);
    const quotes: (PlannedScript | Unquoted)[] = missing
      ? onChain.map(() => ({ action: null, error: missing }))
      : await quoteScripts(
          chain,
          onChain.map(([, wanted]) => wanted),
        );

    for (const [[each], quoted] of zip(onChain, quotes)) {
      if ('error' in quoted) errors.push(actionProblem(each.row, quoted));
      else scripts.set(each, quoted);
    }
  }

  const routed = all.map((each) =>
    scripts.has(each) ? { ...each, plan: { ...each.plan, script: scripts.get(each) } } : each,
  );
  return { routed, errors };
}

/** Null if the runner and its entry contract are deployed, with exactly our code. */
export async function whyNoRunner(chain: Snapshot, runner?: Address): Promise<string | null> {
  const present = await Promise.all([
    holdsOwn(chain, 'ActionRunner', runner),
    holdsOwn(chain, 'ActionEntry'),
  ]);
  if (present.every(Boolean)) return null;

  return `The contracts that run actions are missing on ${chain.name}, or are not this Waybill's. Deploy them in Settings, under Chains (waybill contracts deploy --chain ${chain.name}).`;
}

function actionProblem(row: Row, { action, error, reverts }: Unquoted): Problem {
  // A revert reason already names its action.
  const message = action === null || reverts ? error : aboutAction(action, error);
  const problem = rowProblem(row, reverts ? 'would_revert' : 'bad_action', message, 'actions');
  return action === null ? problem : { ...problem, action };
}
