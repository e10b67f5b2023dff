import { zip } from '../../../../../shared/collections.ts';
import { batchProblem, type Problem } from '../../../../../shared/problem.ts';
import { counted } from '../../../../../shared/words.ts';
import type { AuthorizationRequest, Spending } from '../../../../chains/evm/call.ts';
import type { Queue } from '../../../../chains/evm/outbox/sign.ts';
import { runSimulation, spendingCall } from '../../../../chains/evm/simulate.ts';
import type { ChainViews } from '../../../../chains/views.ts';
import type { FundingOn } from '../../../../rails/kit/rail.ts';
import type { Desk } from '../../../model/desk.ts';
import type { Simulated } from '../../../model/draft.ts';
import { byRoute, openRail } from '../../../model/rail-context.ts';

/** The calls that pay one sender's wave, each simulated just as it would be sent. */
export async function spendingsOf(
  desk: Desk,
  views: ChainViews,
  queue: Pick<Queue, 'chain' | 'account'>,
  wave: readonly Simulated[],
): Promise<{ spendings: Spending[]; authorisations: AuthorizationRequest[]; errors: Problem[] }> {
  const spendings: Spending[] = [];
  const authorisations: AuthorizationRequest[] = [];
  const errors: Problem[] = [];

  for (const group of byRoute(wave)) {
    const { rail, context } = await openRail(desk, views, group);
    const all = (await rail.fund(context, group)) as FundingOn<'evm'>[];
    const funded = all.filter((each) => 'data' in each);
    authorisations.push(...all.filter((each) => 'typedData' in each));

    // A transfer that goes by itself has been simulated in this very form.
    const bundles = funded.filter(({ runId, transfers }) => runId || transfers.length > 1);
    const simulationCalls = bundles.map((bundle) => spendingCall(queue.account, bundle));
    const outcomes = new Map(
      zip(bundles, await runSimulation(queue.chain, simulationCalls, rail.reverts)),
    );

    for (const spending of funded) {
      const simulationResult = outcomes.get(spending);
      spendings.push(
        simulationResult?.state === 'passed'
          ? { ...spending, gas: simulationResult.gas }
          : spending,
      );

      if (simulationResult?.state === 'reverted') {
        const these = `The transaction for ${counted(spending.transfers.length, 'transfer')}`;
        const message = `${these} would fail on ${queue.chain.name}: ${simulationResult.reason}.`;
        errors.push(batchProblem('would_revert', message));
      }
    }
  }
  return { spendings, authorisations, errors };
}
