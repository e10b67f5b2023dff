// Derives who holds a transfer's money, and its books, from its evidence. Nothing else does this.
import type { PlannedScript } from '../../../shared/actions/script.ts';
import { larger, type Money, rescaleDown, smaller, sum } from '../../../shared/amount.ts';
import { grouped } from '../../../shared/collections.ts';
import type { Holding, Role } from '../../../shared/holdings.ts';
import { type Asset, feeOf, type Plan, principalOf } from '../../../shared/transfer.ts';
import { type Books, isArrival, type Stage, totalAt } from '../../../shared/transfer-state.ts';
import type { Transfer } from '../../journal/model/records.ts';
import { leastRefund } from '../../rails/kit/evidence.ts';
import type { Observation } from '../../rails/kit/observation.ts';

export type Located = { books: Books; holdings: Holding[] };

/** What is seen of the escrow or bridge itself, in the origin's token. */
type Custody = Pick<Books, 'added' | 'held'>;

/** Where a stored transfer's money is. What a failed look-up may have missed is unknown. */
export function whereaboutsOf({
  plan,
  standing: { status, final, undeliverable, stages, books: custody, reclaim },
  staleReason,
}: Pick<Transfer, 'plan' | 'standing' | 'staleReason'>): Located {
  const { books, holdings } = locate(plan, stages, custody);
  const isStale = staleReason !== null && status !== 'planned' && !final;

  if (holdings.length === 0) {
    const isUnread = !stages.some(({ chain }) => chain !== null);
    const hasLeft = isUnread && (status === 'in_flight' || status === 'attention');
    const role = hasLeft ? 'unknown' : isStale && isUnread ? 'unconfirmed' : 'account';
    const holder = hasLeft ? null : plan.account;
    return { books, holdings: carried(plan, 'from', role, holder, plan.spend) };
  }

  const current = holdings.flatMap((holding): Holding | Holding[] => {
    if (holding.role !== 'held') return holding;
    // Money that can no longer be delivered waits there until it is refunded.
    if (isStale && !undeliverable) return { ...holding, role: 'unknown' };
    return reclaim?.end === 'destination' ? crossed(plan, holding, reclaim.amount) : holding;
  });
  return { books, holdings: current };
}

/**
 * An escrow's balance is read from the chain. A bridge has no balance to read, so it is taken to
 * hold what went in until there is a delivery or a refund.
 */
export function custodyOf(plan: Plan, { stages, escrow }: Observation): Custody {
  const [left, refunded] = [leftOf(plan, stages), refundedOf(plan, stages)];
  const hasArrived = stages.some(isArrival);

  if (!escrow) {
    // A refund may be smaller than what left, since it can pay its own fees, as a bounce on TON
    // does.
    return { added: larger(0n, refunded - left), held: hasArrived || refunded > 0n ? 0n : left };
  }

  const paidOut = totalAt(stages, 'withdrawn') + refunded;
  // Once the recipient is paid, the reward is the solver's, though it may not have been collected.
  const owed = hasArrived && paidOut === 0n ? smaller(escrow.balance, plan.spend) : 0n;
  return { added: larger(0n, escrow.balance + paidOut - left), held: escrow.balance - owed };
}

/** No entry is a balancing figure: whatever the evidence does not explain is `unaccounted`. */
export function locate(plan: Plan, stages: readonly Stage[], { added, held }: Custody): Located {
  const arrivals = stages.filter(isArrival);
  const refunds = stages.filter(({ name }) => name === 'refunded');
  const refundedAs = (role: Role): bigint =>
    refundedOf(
      plan,
      refunds.filter((refund) => roleOf(plan, refund) === role),
    );

  const left = leftOf(plan, stages);
  const refunded = refundedOf(plan, refunds);
  const spent = left + added - held - refunded;

  // A solver that was never paid delivered its own money, which is not in these books.
  const paid = arrivals[0] ? smaller(spent, worthOf(plan, arrivals[0])) : 0n;
  const fees = smaller(spent - paid, mostFees(plan, stages, left));
  const unaccounted = spent - paid - fees;

  const inOrigin = (role: Role, amount: bigint): Holding[] =>
    amount > 0n ? [holdingOf(plan.from, role, null, amount)] : [];
  return {
    books: {
      left,
      added,
      delivered: paid + refundedAs('refunded_to_recipient'),
      fees,
      returned: refundedAs('returned'),
      held,
      redirected: refundedAs('redirected'),
      unaccounted,
    },
    holdings: [
      ...arrivals.flatMap((arrival) => paidBy(plan, arrival)),
      ...refunds.flatMap((refund) => repaidBy(plan, refund)),
      ...(held > 0n ? carried(plan, 'from', 'held', null, held) : []),
      ...inOrigin('fee', fees),
      ...inOrigin('unknown', unaccounted),
    ],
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

/** A payment within one EVM chain has no stage but its arrival, and took its whole amount. */
function leftOf({ from, to, spend }: Plan, stages: readonly Stage[]): bigint {
  if (stages.some(({ name }) => name === 'funded')) return totalAt(stages, 'funded');
  return from.chain === to.chain && stages.some(isArrival) ? spend : 0n;
}

/** In the origin's token. What a rail pays above the plan is not the account's money. */
function worthOf(plan: Plan, { amount }: Stage): bigint {
  return principalOf({ ...plan, amount: smaller(amount ?? plan.amount, plan.amount) });
}

/** The quoted fee for a delivery, and for a refund the most that a rail may keep of it. */
function mostFees(plan: Plan, stages: readonly Stage[], left: bigint): bigint {
  const quoted = larger(0n, feeOf(plan));
  if (stages.some(isArrival)) return quoted;

  const isRefunded = totalAt(stages, 'refunded') > 0n && totalAt(stages, 'withdrawn') === 0n;
  return isRefunded && left > 0n ? quoted + left - leastRefund(left, plan.from) : 0n;
}

function paidBy(plan: Plan, { name, amount, moves, received }: Stage): Holding[] {
  const { to, recipient, script, riders, found } = plan;
  const arrived = amount ?? plan.amount;

  if (received)
    return received.map((money) =>
      holdingOf({ ...to, ...money }, 'recipient', recipient, money.amount),
    );
  if (name === 'fell_back') return [holdingOf(to, 'fallback', script?.fallback ?? null, arrived)];
  if (found?.opaque && !script) return carried(plan, 'to', 'contract', null, arrived);
  if (!script)
    return carried(plan, 'to', riders?.call ? 'contract' : 'recipient', recipient, arrived);

  const paid = paidByActions(plan, script, moves ?? []);
  return paid.length > 0 ? paid : [holdingOf(to, 'contract', null, arrived)];
}

/** What went into a swap or a market is left out, since it is counted as what came back for it. */
function paidByActions(
  { recipient }: Plan,
  { chain, tokens, payees, steps }: PlannedScript,
  moves: NonNullable<Stage['moves']>,
): Holding[] {
  const trades = new Set(steps.flatMap(({ action, gain }) => (gain ? action : [])));
  const isSpentAt = (address: string): boolean =>
    trades.size === 0 ||
    steps.some(({ action, target }) => target === address && !trades.has(action));

  return grouped(moves, ({ to, token }) => `${to} ${token}`).flatMap((alike) => {
    const [{ to, token: address }] = alike;
    const token = tokens.find((each) => each.address === address);
    const role = to === recipient ? 'recipient' : payees.includes(to) ? 'payee' : 'contract';
    if (!token || (role === 'contract' && !isSpentAt(to))) return [];

    return holdingOf({ ...token, chain }, role, to, sum(alike.map(({ amount }) => amount)));
  });
}

function repaidBy(plan: Plan, refund: Stage): Holding[] {
  const end = refund.chain === plan.from.chain ? 'from' : 'to';
  return carried(plan, end, roleOf(plan, refund), refund.to ?? plan.account, refund.amount ?? 0n);
}

function roleOf({ recipient }: Plan, { to }: Stage): Role {
  if (to === undefined) return 'returned';
  return to === recipient ? 'refunded_to_recipient' : 'redirected';
}

/** It waits on the destination, so the rail has had its fee. */
function crossed({ from, to }: Plan, held: Holding, amount: bigint): Holding[] {
  return [
    holdingOf(to, 'held', null, rescaleDown(amount, from.decimals, to.decimals)),
    ...(held.amount > amount ? [holdingOf(from, 'fee', null, held.amount - amount)] : []),
  ];
}

/** The holdings for the transfer's own amount and each extra asset, at one end. */
function carried(
  plan: Plan,
  end: 'from' | 'to',
  role: Role,
  holder: string | null,
  amount: bigint,
): Holding[] {
  return [{ ...plan, amount }, ...(plan.extras ?? [])].map((tokenAmount) =>
    holdingOf(tokenAmount[end], role, holder, tokenAmount.amount),
  );
}

function holdingOf(
  { chain, token, decimals }: Pick<Asset, 'chain'> & Omit<Money, 'amount'>,
  role: Role,
  holder: string | null,
  amount: bigint,
): Holding {
  return { role, chain, holder, token, decimals, amount };
}
