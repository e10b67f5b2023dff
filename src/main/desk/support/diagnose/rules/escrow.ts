// Rules for problems with a transfer's escrow.

import { formatMoney } from '../../../../../shared/amount.ts';
import { isArrival } from '../../../../../shared/transfer-state.ts';
import { listed } from '../../../../../shared/words.ts';
import type { NextStep } from '../../../../rails/kit/diagnosis.ts';
import { railOf } from '../../../../rails/registry.ts';
import { type Case, money, type Rule, stageNamed } from '../case.ts';

export const ESCROW: readonly Rule[] = [
  {
    code: 'unfunded',
    advise: (facts) =>
      isShort(facts) &&
      paidIn(facts) === 0n && {
        summary: `It was published, but none of its ${money(facts, facts.plan.spend)} was put in its escrow.`,
        told: 'was announced, but its money was never sent, so nothing has left your wallet',
        ...(stageNamed(facts, 'expired')
          ? { next: 'It has expired, and there is nothing to refund.' }
          : topUp(facts, 'Top it up, and a solver can deliver it. Or let it expire.')),
      },
  },
  {
    code: 'partly_funded',
    advise: (facts) =>
      isShort(facts) &&
      !stageNamed(facts, 'expired') && {
        summary: `Its escrow lacks ${money(facts, facts.plan.spend - paidIn(facts))} of its ${money(facts, facts.plan.spend)}, so no solver will deliver it.`,
        ...topUp(facts, 'Top it up. Or let it expire, and refund what is there.'),
        told: 'is waiting, since only a part of its money was sent',
      },
  },
  {
    code: 'wrong_token',
    aside: true,
    advise(facts) {
      const { strays = [], plan } = facts;

      return (
        strays.length > 0 && {
          summary: `Its escrow holds ${listed(strays.map(formatMoney))}, and it pays only in ${plan.from.token}.`,
          ...(railOf(plan).diagnosis?.wrongToken?.(facts) ?? {
            next: `Recover the token. It goes to ${plan.account}, whoever sent it.`,
            step: 'recover-token',
          }),
        }
      );
    },
  },
  {
    code: 'overfunded',
    aside: true,
    advise(facts) {
      const { plan, standing } = facts;
      const surplus = paidIn(facts) - plan.spend;
      const isSettled = standing.status === 'delivered' && standing.reclaim !== null;

      return (
        surplus > 0n &&
        standing.books.held > 0n &&
        standing.status !== 'refundable' && {
          summary: `Its escrow was sent ${money(facts, surplus)} more than a solver can take.`,
          ...(isSettled
            ? { next: 'Refund the surplus.', step: 'refund' }
            : {
                next: 'Refund the surplus once the solver has collected, or with the rest once it has expired.',
              }),
        }
      );
    },
  },
  {
    code: 'refunded_nothing_moved',
    advise({ markedRefunded, standing: { refund, stages } }) {
      const delivered = stages.some(isArrival);

      return (
        markedRefunded &&
        !refund && {
          summary: `The contract calls it refunded, but no token moved: anyone can refund an empty escrow.${delivered ? ' It was delivered, and the solver had been paid.' : ''}`,
          next: delivered
            ? 'Nothing. Do not book a refund, and do not resend it.'
            : 'Do not book a refund.',
        }
      );
    },
  },
];

function topUp({ plan }: Case, next: string): NextStep {
  return railOf(plan).remedies
    ? { next, step: 'top-up' }
    : { next: 'Its sender can still fund it. Or let it expire, and refund whatever is there.' };
}

function paidIn({ standing: { books } }: Case): bigint {
  return books.left + books.added;
}

function isShort(facts: Case): boolean {
  return (
    facts.plan.found !== undefined &&
    facts.escrow?.balance !== undefined &&
    paidIn(facts) < facts.plan.spend &&
    !facts.standing.stages.some(isArrival)
  );
}
