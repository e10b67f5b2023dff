import { formatMoney, rescaleUp, sum } from '../../../../shared/amount.ts';
import type { Draft } from '../../../../shared/draft.ts';
import { TON_COIN } from '../../../../shared/families/ton-address.ts';
import { wholeOf } from '../../../../shared/parts.ts';
import { LIMIT_DECIMALS, type Limit } from '../../../../shared/policy.ts';
import { batchProblem, type Problem } from '../../../../shared/problem.ts';
import { type MaxSpend, maxSpendOf } from '../../../../shared/transfer.ts';
import { violation } from './violation.ts';

/**
 * Checks drafts, in order, against the limits. `lately` is what was signed in the last 24 hours.
 */
export function limitViolations(
  limits: readonly Limit[],
  lately: readonly MaxSpend[],
  drafts: readonly Draft[],
): Problem[] {
  const today = new Map<string, bigint>();
  const spent = (token: string): bigint => today.get(token.toLowerCase()) ?? 0n;
  const count = (token: string, amount: bigint): unknown =>
    today.set(token.toLowerCase(), spent(token) + amount);
  for (const signed of lately)
    for (const [token, amount] of spendingOf(signed, limits)) count(token, amount);

  return drafts.flatMap((draft) => {
    const spending = [...spendingOf(maxSpendOf(draft.plan), limits)];
    const violations = spending.flatMap(([token, amount]) => {
      const { row, plan } = draft;
      // A split payment is one transfer to the limit, or splitting would get around it.
      const otherParts = token === plan.from.token ? wholeOf(row).amount - row.amount : 0n;
      const whole = amount + rescaleUp(otherParts, row.decimals, LIMIT_DECIMALS);
      const words = excessOf(limits, token, { amount, whole }, spent(token));
      return words ? violation(draft, words.rule, words.message, 'amount') : [];
    });

    if (violations.length === 0) for (const [token, amount] of spending) count(token, amount);
    return violations;
  });
}

/** A warning for each daily limit that the drafts exceed together. */
export function dailyExcesses(
  limits: readonly Limit[],
  lately: readonly MaxSpend[],
  drafts: readonly Draft[],
): Problem[] {
  const planned = drafts.map(({ plan }) => maxSpendOf(plan));

  return limits.flatMap(({ token, perDay }) => {
    const totalOf = (spends: readonly MaxSpend[]): bigint =>
      sum(
        spends
          .flatMap((each) => [...spendingOf(each, limits)])
          .flatMap(([name, amount]) => (name.toLowerCase() === token.toLowerCase() ? amount : [])),
      );
    const own = totalOf(planned);
    const total = own + totalOf(lately);
    if (perDay === undefined || own === 0n || total <= perDay) return [];

    const shown = (amount: bigint): string =>
      formatMoney({ token, decimals: LIMIT_DECIMALS, amount });
    return batchProblem(
      'over_limit',
      `It would bring the last 24 hours to ${shown(total)} with fees, and a day may spend ${shown(perDay)}. Approving it lifts the limit for this batch alone.`,
    );
  });
}

function excessOf(
  limits: readonly Limit[],
  token: string,
  { amount, whole }: { amount: bigint; whole: bigint },
  today: bigint,
): { rule: string; message: string } | null {
  const own = limits.filter((limit) => limit.token.toLowerCase() === token.toLowerCase());
  if (own.length === 0)
    return {
      rule: 'limits',
      message: `The account has no limit for ${token}, and so may not spend it.`,
    };

  const shown = (units: bigint): string =>
    formatMoney({ token, decimals: LIMIT_DECIMALS, amount: units });
  for (const { perTransfer, perDay } of own) {
    if (perTransfer !== undefined && whole > perTransfer) {
      return {
        rule: 'limits.perTransfer',
        message: `It may spend ${shown(whole)} with fees, and one transfer may spend ${shown(perTransfer)}.`,
      };
    }
    if (perDay !== undefined && today + amount > perDay) {
      return {
        rule: 'limits.perDay',
        message: `It would bring the last 24 hours to ${shown(today + amount)} with fees, and a day may spend ${shown(perDay)}.`,
      };
    }
  }
  return null;
}

/** By token, in the decimals of a limit. */
function spendingOf(
  { debits, tolls, tollCoin }: MaxSpend,
  limits: readonly Limit[],
): Map<string, bigint> {
  const spending = new Map<string, bigint>();

  function add(token: string, decimals: number, amount: bigint): void {
    spending.set(token, (spending.get(token) ?? 0n) + rescaleUp(amount, decimals, LIMIT_DECIMALS));
  }
  for (const [token, decimals, amount] of debits) add(token, decimals, BigInt(amount));

  // Like gas, fees need no limit of their own. They count where their coin has one.
  const toll = sum(tolls.map(BigInt));
  const coin = tollCoin ?? { token: 'TON', decimals: TON_COIN.decimals };
  if (toll > 0n && limits.some(({ token }) => token.toLowerCase() === coin.token.toLowerCase()))
    add(coin.token, coin.decimals, toll);
  return spending;
}
