// The status of a transfer whose money came out on the destination.
import { formatMoney } from '../../../../shared/amount.ts';
import { isPayment, sentenceOf } from '../../../../shared/holdings.ts';
import { type Stage, totalAt } from '../../../../shared/transfer-state.ts';
import { listed } from '../../../../shared/words.ts';
import {
  type Facts,
  failureStage,
  held,
  isFinal,
  reclaimNow,
  secondsOf,
  type Verdict,
} from './facts.ts';

export function delivered(facts: Facts, delivery: Stage): Verdict {
  const { plan, escrow, books, funding, stages } = facts;
  const withdrawn = totalAt(stages, 'withdrawn') > 0n;
  const lacking = plan.amount - (delivery.amount ?? plan.amount);
  const isReplaced = funding.spedUp || (funding.result === 'displaced' && books.left > 0n);
  const paid = [
    arrivalIn(facts, delivery),
    lacking > 0n &&
      `That is ${formatMoney({ ...plan.to, amount: lacking })} less than was sent, as when a token takes a fee.`,
    isReplaced && 'It was paid by a transaction that replaced its own.',
  ]
    .filter(Boolean)
    .join(' ');

  const verdict = {
    status: delivery.name === 'fell_back' || lacking > 0n ? 'attention' : 'delivered',
    final: funding.final && isFinal(delivery, facts),
  } as const;
  if (funding.result !== 'succeeded' && books.left + books.added === 0n) {
    const summary = `${paid} Nothing was paid for it on ${plan.from.chain}, so whoever delivered it is out of pocket.`;
    return { ...verdict, summary, stage: failureStage(facts, funding.result) };
  }
  if (!escrow) return { ...verdict, summary: paid };

  if (!withdrawn && totalAt(stages, 'refunded') > 0n) {
    const summary = `${paid} The escrow was refunded too, so the solver who paid is out of pocket.`;
    return { ...verdict, summary };
  }
  if (!withdrawn) {
    const waits = escrow.proven
      ? 'collect its reward'
      : 'prove it; the escrow is owed to the solver';
    return { ...verdict, summary: `${paid} The solver has yet to ${waits}.` };
  }
  if (books.held === 0n) return { ...verdict, summary: paid };

  const summary = `${paid} A surplus of ${held(facts)} is left in escrow, and can be reclaimed.`;
  return { ...verdict, summary, reclaim: reclaimNow(facts, secondsOf(delivery)) };
}

function arrivalIn({ plan, holdings }: Facts, { name, amount, reason }: Stage): string {
  const { to, script, found } = plan;
  const plain = formatMoney({ ...to, amount: amount ?? plan.amount });
  const payments = holdings.filter(isPayment);
  const each = payments.map((holding) => sentenceOf(holding)).join(' ');

  if (found?.opaque && !script && name === 'fell_back')
    return `${plain} reached ${to.chain}, but the calls that it carried failed.`;
  if (name === 'fell_back') return `The actions did not run: ${reason}. ${each}`;
  if (payments.every(({ role, holder }) => role === 'contract' && holder === null)) {
    return found?.opaque
      ? `${plain} reached ${to.chain}, and the calls that it carried ran.`
      : `The actions ran with ${plain} on ${to.chain}.`;
  }

  const got = payments.every(({ role }) => role === 'recipient')
    ? `The recipient has ${listed(payments.map(formatMoney))} on ${to.chain}.`
    : each;
  return script?.steps.length ? `The actions ran with ${plain}. ${got}` : got;
}
