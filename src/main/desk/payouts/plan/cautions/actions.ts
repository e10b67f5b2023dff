import { aboutAction } from '../../../../../shared/actions/read.ts';
import { formatMoney, type Money, rescaleUp, shareOf } from '../../../../../shared/amount.ts';
import { own } from '../../../../../shared/collections.ts';
import type { Config } from '../../../../../shared/config.ts';
import type { Simulated } from '../../../../../shared/draft.ts';
import {
  type Findings,
  type Problem,
  type ProblemCode,
  rowProblem,
} from '../../../../../shared/problem.ts';
import { listed } from '../../../../../shared/words.ts';
import { payeeOf } from '../../../../chains/evm/actions/calldata.ts';

/** Warns where the simulation shows that a transfer's actions lose value or may strand tokens. */
export function actionFindings(
  config: Config,
  { row, plan: { script }, simulation }: Simulated,
): Findings {
  const findings: Findings = { errors: [], warnings: [] };
  const { maxBps, warnBps } = config.fees;
  const atPar = ({ token }: Money): boolean => {
    const listing = own(config.chains[script?.chain ?? '']?.tokens ?? {}, token);
    return listing !== undefined && listing.kind === undefined;
  };

  for (const [action, { spent, gained }] of (simulation.actions ?? []).entries()) {
    const problem = (code: ProblemCode, message: string): Problem => ({
      ...rowProblem(row, code, aboutAction(action, message), 'actions'),
      action,
    });
    const kind = row.instructions?.actions[action]?.do;
    const [[given], [got]] = [spent, gained];

    // Slippage is measured from the quote, so it does not protect against a bad quote.
    if (kind === 'swap' && given && got && atPar(given) && atPar(got)) {
      const loss = given.amount - rescaleUp(got.amount, got.decimals, given.decimals);
      const deal = `${formatMoney(given)} buys only ${formatMoney(got)}`;

      if (loss > shareOf(given.amount, maxBps)) {
        findings.errors.push(
          problem('fee_over_cap', `${deal}, a loss above the cap of ${maxBps / 100}% on fees.`),
        );
      } else if (loss > shareOf(given.amount, warnBps)) {
        findings.warnings.push(
          problem('high_fee', `${deal}, a loss of more than ${warnBps / 100}%.`),
        );
      }
    }

    const namesPayee = script?.steps.some(
      (step) =>
        step.action === action &&
        (payeeOf(step) || step.data.includes(row.recipient.slice(2).toLowerCase())),
    );
    if (kind === 'call' && given && !got && !namesPayee) {
      const message =
        `It spends ${listed(spent.map(formatMoney))}, gives nothing back, and does not name the recipient. ` +
        'If the contract credits its caller, that is the executor, and the money is lost.';
      findings.warnings.push(problem('nothing_back', message));
    }
  }
  return findings;
}
