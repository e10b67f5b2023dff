import { larger, rescaleDown, smaller, sum } from '../../../shared/amount.ts';
import { type Books, type Stage, totalAt } from '../../../shared/standing.ts';
import { type Plan, principalOf } from '../../../shared/transfer.ts';
import type { Observation } from '../../rails/rail.ts';

/** Accounts for a transfer's money from what the token was seen to move, and what is in escrow. */
export function booksOf(
  plan: Plan,
  { stages, escrow, passage }: Observation,
  delivered: boolean,
): Books {
  if (passage) {
    const [left, refunded] = [totalAt(stages, 'funded'), refundedOf(plan, stages)];
    // A refund that the rail paid to the recipient is with them, and not back in the account.
    const passedOn = refundedOf(
      plan,
      stages.filter(({ to }) => to && to === plan.recipient),
    );
    const returned = refunded - passedOn;
    const paid = delivered && refunded === 0n ? smaller(left, principalOf(plan)) : passedOn;
    // A refund may pay its own way out of what it carries, as a bounce on TON does.
    const added = larger(0n, refunded - left);
    const fees = delivered || refunded > 0n ? left + added - paid - returned : 0n;
    return {
      left,
      added,
      delivered: paid,
      fees,
      returned,
      held: left + added - paid - fees - returned,
    };
  }

  if (!escrow) {
    const paid = totalAt(stages, 'delivered') + totalAt(stages, 'fell_back');
    return { left: paid, added: 0n, delivered: paid, fees: 0n, returned: 0n, held: 0n };
  }

  const left = totalAt(stages, 'funded');
  const withdrawn = totalAt(stages, 'withdrawn');
  const returned = totalAt(stages, 'refunded');

  // Once the recipient is paid, the reward is the solver's, though it may not have been collected.
  const uncollected = delivered && withdrawn === 0n && returned === 0n;
  const owed = uncollected ? smaller(escrow.balance, plan.spend) : 0n;
  const principal = delivered ? smaller(withdrawn + owed, principalOf(plan)) : 0n;

  return {
    left,
    added: larger(0n, escrow.balance + withdrawn + returned - left),
    delivered: principal,
    fees: withdrawn + owed - principal,
    returned,
    held: escrow.balance - owed,
  };
}

/** In the origin's token. A rail may refund on the destination, in the token that arrived there. */
export function refundedOf({ from, to }: Plan, stages: readonly Stage[]): bigint {
  return sum(
    stages.map(({ name, chain, amount }) => {
      if (name !== 'refunded' || amount === null) return 0n;
      return chain === from.chain ? amount : rescaleDown(amount, to.decimals, from.decimals);
    }),
  );
}
