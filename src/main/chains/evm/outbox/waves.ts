import { zip } from '../../../../shared/collections.ts';
import type { Simulated } from '../../../../shared/draft.ts';
import { batchProblem, type Problem } from '../../../../shared/problem.ts';
import { counted } from '../../../../shared/words.ts';
import type { Fund } from '../../outbox.ts';
import type { AuthorizationRequest, Spending } from '../call.ts';
import { runSimulation, spendingCall } from '../simulate.ts';
import type { Queue } from './sign.ts';

/** The calls that pay one sender's wave, each simulated just as it would be sent. */
export async function spendingsOf(
  fund: Fund<'evm'>,
  queue: Pick<Queue, 'chain' | 'account'>,
  wave: readonly Simulated[],
): Promise<{ spendings: Spending[]; authorisations: AuthorizationRequest[]; errors: Problem[] }> {
  const spendings: Spending[] = [];
  const authorisations: AuthorizationRequest[] = [];
  const errors: Problem[] = [];

  for (const { fundings: all, reverts } of await fund(wave)) {
    const funded = all.filter((each) => 'data' in each);
    authorisations.push(...all.filter((each) => 'typedData' in each));

    // A transfer that is sent alone has already been simulated in this exact form.
    const bundles = funded.filter(({ runId, transfers }) => runId || transfers.length > 1);
    const simulationCalls = bundles.map((bundle) => spendingCall(queue.account, bundle));
    const outcomes = new Map(
      zip(bundles, await runSimulation(queue.chain, simulationCalls, reverts)),
    );

    for (const spending of funded) {
      const result = outcomes.get(spending);
      spendings.push(result?.state === 'passed' ? { ...spending, gas: result.gas } : spending);

      if (result?.state === 'reverted') {
        const these = `The transaction for ${counted(spending.transfers.length, 'transfer')}`;
        const message = `${these} would fail on ${queue.chain.name}: ${result.reason}.`;
        errors.push(batchProblem('would_revert', message));
      }
    }
  }
  return { spendings, authorisations, errors };
}
