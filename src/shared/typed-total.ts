// On mainnet, a person types what a batch pays before it is signed. Fees are left out, since they
// move with each quote, and whoever made the file knows the rest beforehand.
import { formatMoney, type Money, parseAmount, totalByToken } from './amount.ts';

const PART = /^(\d{1,3}(?:,\d{3})+|\d+)(\.\d+)?(?:\s+(\S.*))?$/;

/** Such as `1,250.00 USDC + 40.00 USDT`. */
export function totalToType(payouts: readonly Money[]): string {
  return totalByToken(payouts).map(formatMoney).join(' + ');
}

/** Tokens may come in any order, and a sole token's name may be left out. */
export function isTotalOf(payouts: readonly Money[], typed: string): boolean {
  const totals = totalByToken(payouts);
  // A plus can be part of a name, as in USD0++.
  const parts = typed.split(/\+(?=\s*\d)/).map((part) => PART.exec(part.trim()));

  const isTyped = ({ amount, token, decimals }: Money): boolean =>
    parts.some((part) => {
      const [, whole = '', fraction = '', name = totals.length === 1 ? token : ''] = part ?? [];
      const given = parseAmount(whole.replaceAll(',', '') + fraction, decimals);
      return (
        name.toLowerCase() === token.toLowerCase() && 'value' in given && given.value === amount
      );
    });
  return parts.length === totals.length && totals.every(isTyped);
}
