import { sum } from '../../../../shared/amount.ts';
import { type GasCost, type Review, totalCredits } from '../../../../shared/batch.ts';
import { type Group, grouped } from '../../../../shared/collections.ts';
import type { Draft, Simulated } from '../../../../shared/draft.ts';
import { coinPaidBy, shortfallOf, totalByName } from '../../../../shared/funds.ts';
import { byPayment } from '../../../../shared/parts.ts';
import {
  batchProblem,
  mergeFindings,
  type Problem,
  rowProblem,
} from '../../../../shared/problem.ts';
import { tokenAmountsOf } from '../../../../shared/transfer.ts';
import { counted } from '../../../../shared/words.ts';
import type { History, Payload, Prepared } from '../../../chains/outbox.ts';
import type { ChainViews } from '../../../chains/views.ts';
import { evaluatePolicy } from '../../controls/policy/evaluate.ts';
import { otherAddressesToScreen, withFreezes } from '../../controls/screening/screen.ts';
import type { Desk } from '../../model/desk.ts';
import { digestOfPlan } from '../../model/draft.ts';
import { failedChecksAmong } from '../../model/failed-checks.ts';
import { bySender } from '../../model/rail-context.ts';
import {
  type Found,
  type OtherAddresses,
  readRecipients,
  unpayableAmong,
} from '../../model/recipients.ts';
import { checkHistory } from '../../sending/history.ts';
import { payerOf } from '../../sending/senders/open.ts';
import { destinationGas } from './destination-gas.ts';
import { movedNames } from './payees.ts';
import { simulate } from './simulate.ts';

export type Assessment = {
  drafts: Simulated[];
  review: Review;
  /** What each sender would sign. It must not be signed where the review has errors. */
  payloads: Payload[];
  /** What the chains showed, for screening again under the write lock. */
  recipients: { found: Found[]; otherAddresses: OtherAddresses };
};

/** Every check before a signature. It runs for the review, and again as each wave is signed. */
export async function assess(
  desk: Desk,
  views: ChainViews,
  drafts: readonly Draft[],
  options: { forReview?: boolean } = {},
): Promise<Assessment> {
  const [failedChecks, history, otherAddresses, simulated, moved] = await Promise.all([
    failedChecksAmong(desk, drafts),
    checkHistory(desk, views, drafts),
    otherAddressesToScreen(desk, views, drafts),
    simulate(desk, views, drafts),
    movedNames(desk, drafts),
  ]);
  const [policy, found] = await Promise.all([
    evaluatePolicy(desk, desk.journal.db, drafts, { liftable: true, otherAddresses }),
    readRecipients(views, simulated, options),
  ]);
  const parts = await Promise.all(
    bySender(simulated).map((own) => assessSender(desk, views, own, history.originOf(own[0]))),
  );

  const uncovered = new Set(parts.flatMap(({ funds }) => [...funds.uncovered]));
  const sending = parts.map((part) => part.gas);
  const completing = await destinationGas(desk, views, drafts, sending);
  const gas = [...sending, ...completing];
  // The revert of a token on an EVM chain gives its own reason.
  const reverting = new Set(
    parts.flatMap(({ errors }) =>
      errors.flatMap(({ code, line }) => (code === 'would_revert' ? line : [])),
    ),
  );
  const unpayable = unpayableAmong(
    found.filter(
      ({ family, finding, row }) =>
        !(
          family === 'evm' &&
          finding.kind === 'frozen' &&
          finding.isRefused &&
          reverting.has(row.line)
        ),
    ),
  );
  const isUnexplained = ({ code, line }: Problem): boolean =>
    code !== 'would_revert' || !unpayable.some((each) => each.line === line);

  return {
    drafts: simulated.map((draft) => (uncovered.has(draft.id) ? asUncovered(draft) : draft)),
    payloads: parts.map(({ payload }) => payload),
    recipients: { found, otherAddresses },
    review: {
      ...mergeFindings(
        { errors: [...failedChecks, ...moved, ...unpayable] },
        { errors: completing.flatMap((cost) => shortfallOf(cost, cost.balance)) },
        history,
        policy,
        { errors: parts.flatMap(({ errors }) => errors).filter(isUnexplained) },
        {
          warnings: notSimulated(simulated),
        },
      ),
      digest: digestOfPlan(drafts),
      transfers: drafts.length,
      signatures: gas.reduce((total, { signatures }) => total + signatures, 0),
      outflows: parts.flatMap(({ funds }) => funds.outflows),
      payouts: totalCredits(
        drafts.flatMap(({ row, plan }) =>
          tokenAmountsOf(plan).map(({ to, amount }) => ({
            ...to,
            amount,
            intoActions: row.instructions !== undefined,
          })),
        ),
      ),
      gas,
      screening: withFreezes(policy.screening, found),
    },
  };
}

async function assessSender(
  desk: Desk,
  views: ChainViews,
  drafts: Group<Simulated>,
  history: History,
): Promise<Prepared> {
  const sender = payerOf(desk.config, drafts[0].plan.account);
  const prepared = await sender.prepare(desk, views, drafts, history);
  const { funds } = prepared;
  const turns = inTurns(drafts);
  const apart =
    turns.length > 1 ? turns.map((some) => sender.prepare(desk, views, some, history)) : [];
  const cost = addedUp((await Promise.all(apart)).map((each) => each.gas)) ?? prepared.gas;

  // Payments of the coin and gas come from one balance, so they have one shortfall.
  const paid = coinPaidBy(drafts);
  const gas = { ...cost, balance: cost.balance - paid, ...(paid > 0n && { paid }) };
  const ofCoin = funds.outflows
    .filter(({ token }) => paid > 0n && token === gas.token)
    .flatMap((outflow) => shortfallOf(outflow, outflow.before));
  const lacking = shortfallOf(gas, gas.balance);
  const isRepeated = ({ message }: Problem): boolean =>
    lacking.length > 0 && ofCoin.some((each) => each.message === message);

  // A shortfall is one error for the batch, and not another for each row that it leaves unpaid.
  const reverts = drafts.flatMap(({ id, row, simulation: { reason }, failsAt }) =>
    reason && failsAt && (failsAt === 'destination' || !funds.uncovered.has(id))
      ? rowProblem(row, 'would_revert', reason, row.instructions ? 'actions' : 'recipient')
      : [],
  );
  const errors = [...funds.errors, ...reverts];
  return {
    ...prepared,
    gas,
    errors: [...(errors.length > 0 ? errors : prepared.errors), ...lacking].filter(
      (error) => !isRepeated(error),
    ),
  };
}

/** The parts of a payment never share a transaction, so each is in a turn of its own. */
function inTurns(drafts: Group<Simulated>): Group<Simulated>[] {
  const payments = byPayment(drafts);
  const placed = payments.flatMap((parts) => parts.map((draft, turn) => ({ draft, turn })));
  return grouped(placed, ({ turn }) => turn).map(
    (alike) => alike.map(({ draft }) => draft) as Group<Simulated>,
  );
}

function addedUp(costs: readonly GasCost[]): GasCost | undefined {
  const [first] = costs;
  return (
    first && {
      ...first,
      amount: sum(costs.map(({ amount }) => amount)),
      gas: sum(costs.map(({ gas }) => gas)),
      signatures: costs.reduce((total, { signatures }) => total + signatures, 0),
      ...(first.tolls && { tolls: totalByName(costs.flatMap(({ tolls = [] }) => tolls)) }),
      ...(first.parts && { parts: totalByName(costs.flatMap(({ parts = [] }) => parts)) }),
    }
  );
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
