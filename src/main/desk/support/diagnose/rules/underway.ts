// Rules for transfers that are funded, and have neither arrived nor expired.

import { isAtPar } from '../../../../../shared/assets.ts';
import { feeOf } from '../../../../../shared/transfer.ts';
import { properName, spokenSeconds } from '../../../../../shared/words.ts';
import type { Advice, NextStep } from '../../../../rails/kit/diagnosis.ts';
import { railOf } from '../../../../rails/registry.ts';
import { type Case, money, type Rule, stageNamed } from '../case.ts';

/** A transfer is slow after this many times the usual duration, but never in its first minute. */
const SLOW = { times: 5, seconds: 60 };

export const UNDERWAY: readonly Rule[] = [
  {
    code: 'unknown_to_service',
    advise: (facts) =>
      facts.service?.says === 'unknown' &&
      // This also explains a transfer that is overdue and so needs attention.
      (isOpen(facts) ||
        (facts.standing.status === 'attention' && facts.standing.books.held > 0n)) &&
      isSlow(facts) && {
        summary: `${properName(facts.plan.from.chain)} shows the deposit, but ${facts.service.name} does not know of it.`,
        ...howToBeNoticed(facts),
      },
  },
  {
    code: 'calls_would_revert',
    advise: (facts) =>
      facts.fillReverts && {
        summary: `A delivery on ${facts.plan.to.chain} would revert now: ${facts.fillReverts}.`,
        ...ifNoneDelivers(
          facts,
          `If that is put right${railOf(facts.plan).completion ? '' : ' in time'}, it can still be delivered.`,
        ),
        told: 'cannot be completed at present, since the destination refuses it',
      },
  },
  {
    code: 'needs_completion',
    advise: ({ standing, plan }) =>
      standing.completable && {
        summary: standing.summary,
        next: `Complete it, which costs only gas on ${plan.to.chain}. Anybody may, and it pays once. Do not pay it another way.`,
        step: 'complete',
        told: 'has left its origin, and waits for one last step on its destination',
      },
  },
  {
    code: 'reward_too_low',
    advise(facts) {
      const { plan, priceToday } = facts;
      const offered = feeOf(plan);
      const asked = priceToday === undefined ? null : feeOf({ ...plan, spend: priceToday });
      const hasSolvers = isAtPar(plan.from, plan.to) && !railOf(plan).completion;

      const why =
        offered < 0n
          ? `It offers ${money(facts, -offered)} less than a solver would have to pay out.`
          : asked !== null &&
            2n * offered < asked &&
            isSlow(facts) &&
            `It offers a fee of ${money(facts, offered)}, and today's quote asks ${money(facts, asked)}.`;
      return (
        isOpen(facts) &&
        hasSolvers &&
        why && {
          summary: why,
          ...ifNoneDelivers(
            facts,
            'Its terms are fixed, so topping it up would not raise the reward.',
          ),
          told: 'has not been taken up, since the fee that it offers is too low',
        }
      );
    },
  },
  {
    code: 'slow',
    advise: (facts) =>
      isOpen(facts) &&
      isSlow(facts) && {
        summary: `It has waited ${spokenSeconds(waited(facts))}${facts.usually === null ? '' : `, and ${facts.plan.rail} usually takes ${spokenSeconds(facts.usually)}`}. No cause for the delay was found.`,
        ...ifNoneDelivers(facts, 'Wait, and do not pay it another way.'),
        told: 'is on its way, and is taking longer than usual',
      },
  },
  {
    code: 'on_its_way',
    advise: (facts) =>
      isOpen(facts) && { summary: facts.standing.summary, ...ifNoneDelivers(facts, 'Wait.') },
  },
];

function isOpen({ standing }: Case): boolean {
  return standing.status === 'in_flight';
}

function waited(facts: Case): number {
  const funded = stageNamed(facts, 'funded');
  return funded && facts.now !== null ? facts.now - Date.parse(funded.at) / 1000 : 0;
}

function isSlow(facts: Case): boolean {
  return waited(facts) > Math.max(SLOW.seconds, SLOW.times * (facts.usually ?? 0));
}

function ifNoneDelivers({ plan }: Case, first: string): Pick<Advice, 'next' | 'from'> {
  const { refund, noRefund } = railOf(plan).terms(plan);
  if (noRefund)
    return { next: `${first} It cannot be refunded, and paying it again would pay twice.` };

  const then =
    refund?.by === 'desk'
      ? 'refund it once its escrow opens'
      : 'the rail returns the money by itself';
  return { next: `${first} If nobody delivers it, ${then}.`, from: refund?.from ?? undefined };
}

function howToBeNoticed(facts: Case): NextStep {
  const advice = railOf(facts.plan).diagnosis?.unknownToService?.(facts);
  if (advice) return advice;

  return {
    ...ifNoneDelivers(facts, 'Sync, which points the service at it where the rail has a way to.'),
    step: 'sync',
  };
}
