// Rules for transfers that are funded, and have neither arrived nor expired.

import { feeOf } from '../../../../../shared/transfer.ts';
import { isOurs } from '../../../../../shared/transfer-state.ts';
import { counted, properName } from '../../../../../shared/words.ts';
import { railOf } from '../../../../rails/registry.ts';
import { type Advice, type Case, money, type Rule, stageNamed } from '../case.ts';

/** A transfer is slow after this many times the usual duration, but never in its first minute. */
const SLOW = { times: 5, seconds: 60 };

export const UNDERWAY: readonly Rule[] = [
  {
    code: 'tac_fee_too_low',
    advise: ({ feeTooLow }) =>
      feeTooLow && {
        summary: feeTooLow,
        next: "The fee cannot be raised from here. Give TAC's support the operation's id, and do not resend it: it can still be executed.",
        told: 'is waiting, since the fee that it paid the bridge is too low',
      },
  },
  {
    code: 'jettons_stranded',
    advise: ({ stranded }) =>
      stranded && {
        summary: stranded,
        next: "No rollback will come. Give TAC's support the transaction's hash, and do not resend it until they answer.",
        told: 'is held by the bridge, which will not return it by itself',
      },
  },
  {
    code: 'rollback_not_final',
    advise: ({ standing: { operation, books } }) =>
      operation?.rollback === true &&
      operation.finalized !== true && {
        summary: `The bridge ${books.returned > 0n ? 'has sent its assets back' : 'is rolling it back'}, but has not called that final. Until it does, it can still be executed.`,
        next: 'Wait until it is final, and only then resend it.',
        told: 'failed, and is being returned to the sender. That is not final yet, so please do not send it again',
      },
  },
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
        ...ifNoneDelivers(facts, 'If that is put right in time, it can still be delivered.'),
        told: 'cannot be completed at present, since the destination refuses it',
      },
  },
  {
    code: 'reward_too_low',
    advise(facts) {
      const { plan, priceToday } = facts;
      const offered = feeOf(plan);
      const asked = priceToday === undefined ? null : feeOf({ ...plan, spend: priceToday });
      const atPar = !plan.from.kind && !plan.to.kind;

      const why =
        offered < 0n
          ? `It offers ${money(facts, -offered)} less than a solver would have to pay out.`
          : asked !== null &&
            2n * offered < asked &&
            isSlow(facts) &&
            `It offers a fee of ${money(facts, offered)}, and today's quote asks ${money(facts, asked)}.`;
      return (
        isOpen(facts) &&
        atPar &&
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
        summary: `It has waited ${spoken(waited(facts))}${facts.usually === null ? '' : `, and ${facts.plan.rail} usually takes ${spoken(facts.usually)}`}. No cause for the delay was found.`,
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
  const { refund } = railOf(plan).terms(plan);
  const then =
    refund?.by === 'desk'
      ? 'refund it once its escrow opens'
      : 'the rail returns the money by itself';
  return { next: `${first} If nobody delivers it, ${then}.`, from: refund?.from ?? undefined };
}

function spoken(seconds: number): string {
  if (seconds < 120) return counted(Math.round(seconds), 'second');
  return seconds < 7_200
    ? counted(Math.round(seconds / 60), 'minute')
    : counted(Math.round(seconds / 3_600), 'hour');
}

function howToBeNoticed(facts: Case): Omit<Advice, 'summary'> {
  const { plan, standing } = facts;
  if (plan.rail === 'trails' && !isOurs(standing))
    return {
      next: "The desk does not start somebody else's intent. Its sender can have Trails execute it, or take the deposit back.",
    };
  if (plan.rail === 'tac')
    return {
      next: "Sync, which asks every sequencer again. If none collects it, give TAC's support the transaction's hash, and do not resend it.",
      step: 'sync',
    };
  return {
    ...ifNoneDelivers(facts, 'Sync, which points the service at it where the rail has a way to.'),
    step: 'sync',
  };
}
