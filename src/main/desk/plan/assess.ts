import { type Review, totalPayouts } from '../../../shared/batch.ts';
import { type Group, grouped } from '../../../shared/collections.ts';
import { batchProblem, mergeFindings, type Problem, rowProblem } from '../../../shared/problem.ts';
import { parcelsOf } from '../../../shared/transfer.ts';
import { counted } from '../../../shared/words.ts';
import type { Look } from '../../chains/look.ts';
import type { Desk } from '../desk.ts';
import { unfitAmong } from '../doctor/unfit.ts';
import { checkHistory } from '../history.ts';
import { bySender } from '../lanes.ts';
import { weighPolicy } from '../policy/weigh.ts';
import { payerOf } from '../senders/open.ts';
import type { History, Payload, Prepared } from '../senders/sender.ts';
import { type Draft, digestOfPlan } from './draft.ts';
import { shortfallOf } from './funds.ts';
import { frozenPayees, movedNames } from './payees.ts';
import { type Simulated, simulate } from './simulate.ts';

export type Assessment = {
  drafts: Simulated[];
  review: Review;
  /** What each sender would sign. It must not be signed where the review has errors. */
  payloads: Payload[];
};

/** Every check before a signature. It runs for the review, and again as each wave is signed. */
export async function assess(
  desk: Desk,
  look: Look,
  drafts: readonly Draft[],
): Promise<Assessment> {
  const [unfit, history, policy, simulated, moved, frozen] = await Promise.all([
    unfitAmong(desk, drafts),
    checkHistory(desk, look, drafts),
    weighPolicy(desk, desk.journal.db, drafts),
    simulate(desk, look, drafts),
    movedNames(desk, drafts),
    frozenPayees(look, drafts),
  ]);
  const parts = await Promise.all(
    bySender(simulated).map((own) => assessSender(desk, look, own, history.originOf(own[0]))),
  );

  const uncovered = new Set(parts.flatMap(({ funds }) => [...funds.uncovered]));
  const gas = parts.map((part) => part.gas);

  return {
    drafts: simulated.map((draft) => (uncovered.has(draft.id) ? asUncovered(draft) : draft)),
    payloads: parts.map(({ payload }) => payload),
    review: {
      ...mergeFindings({ errors: [...unfit, ...moved, ...frozen] }, history, policy, ...parts, {
        warnings: notSimulated(simulated),
      }),
      digest: digestOfPlan(drafts),
      transfers: drafts.length,
      signatures: gas.reduce((total, { signatures }) => total + signatures, 0),
      outflows: parts.flatMap(({ funds }) => funds.outflows),
      payouts: totalPayouts(
        drafts.flatMap(({ row, plan }) =>
          parcelsOf(plan).map(({ to, amount }) => ({
            ...to,
            amount,
            intoActions: row.instructions !== undefined,
          })),
        ),
      ),
      gas,
    },
  };
}

async function assessSender(
  desk: Desk,
  look: Look,
  drafts: Group<Simulated>,
  history: History,
): Promise<Prepared> {
  const sender = await payerOf(desk.config, drafts[0].plan.account);
  const prepared = await sender.prepare(desk, look, drafts, history);
  const { funds, gas } = prepared;

  // A shortfall is one error for the batch, and not another for each row that it leaves unpaid.
  const reverts = drafts.flatMap(({ id, row, simulation: { reason }, failsAt }) =>
    reason && failsAt && (failsAt === 'destination' || !funds.uncovered.has(id))
      ? rowProblem(row, 'would_revert', reason, row.instructions ? 'actions' : 'recipient')
      : [],
  );
  const errors = [...funds.errors, ...reverts];
  return {
    ...prepared,
    errors: [...(errors.length > 0 ? errors : prepared.errors), ...shortfallOf(gas, gas.balance)],
  };
}

function asUncovered(draft: Simulated): Simulated {
  if (draft.failsAt === 'destination') return draft;

  const { token, chain } = draft.plan.from;
  const reason = `The account's ${token} on ${chain} runs out before this transfer.`;
  return { ...draft, simulation: { ok: false, state: 'failed', reason, changes: [] } };
}

function notSimulated(drafts: readonly Simulated[]): Problem[] {
  const unseen = drafts.filter(({ simulation }) => simulation.state === 'unavailable');

  return grouped(unseen, ({ simulation }) => simulation.reason ?? '').map((alike) => {
    const concerned = `That leaves ${counted(alike.length, 'transfer')} unchecked.`;
    return batchProblem('not_simulated', `${alike[0].simulation.reason} ${concerned}`);
  });
}
