import { type Parsed, quoted } from './parsed.ts';
import { listed, withCommas } from './words.ts';

const LONGEST_AMOUNT = 200;
const LARGEST_AMOUNT = 2n ** 256n - 1n;

/** Reads whole tokens, such as `1250.75`, into base units. It never rounds. */
export function parseAmount(text: string, decimals: number): Parsed<bigint> {
  const match = text.length > LONGEST_AMOUNT ? null : /^(\d*)(?:\.(\d*))?$/.exec(text);
  if (!match || !/\d/.test(text)) return { error: `${quoted(text)} ${whyNotAnAmount(text)}` };

  const [, whole = '', fraction = ''] = match;
  if (/[1-9]/.test(fraction.slice(decimals))) {
    return {
      error: `${quoted(text)} has more decimals than the token's ${decimals}. It will not be rounded.`,
    };
  }

  const units = BigInt(whole + fraction.slice(0, decimals).padEnd(decimals, '0'));
  if (units === 0n) return { error: `${quoted(text)} is zero. An amount must be above zero.` };
  if (units > LARGEST_AMOUNT) return { error: `${quoted(text)} is more than a token can hold.` };
  return { value: units };
}

function whyNotAnAmount(text: string): string {
  if (text.length > LONGEST_AMOUNT) return 'is too long to be an amount.';
  if (/^\D{0,4}[-−(]\D{0,4}\d|\d-$/.test(text)) return 'is negative. An amount must be above zero.';
  if (/^\d\.\d{16}e/.test(text)) {
    return 'has more than the 15 digits that a spreadsheet keeps. Round it there, or make the cell text.';
  }
  if (/^[\d.,]+e[+-]?\d+$/i.test(text)) {
    return 'has an exponent, so a spreadsheet may have dropped digits. Write it out in full.';
  }
  if (/^[\d.,' ]+$/.test(text) && /[,' ]/.test(text)) {
    return 'has a comma or a space that could mark thousands or decimals. Write it like 1250.75.';
  }
  return 'is not an amount. Write digits with an optional point, like 1250.75.';
}

/** Base units as whole tokens with separators, such as `48,200.00`. It never rounds. */
export function formatAmount(units: bigint, decimals: number): string {
  const size = units < 0n ? -units : units;
  const one = 10n ** BigInt(decimals);

  const whole = withCommas(size / one);
  const fraction = (size % one).toString().padStart(decimals, '0').replace(/0+$/, '');
  // What cannot be divided, such as an NFT, is a count.
  return `${units < 0n ? '-' : ''}${whole}${decimals > 0 ? `.${fraction.padEnd(2, '0')}` : ''}`;
}

/**
 * Truncates an amount for display: to two decimals, or to six if it is under one token. A non-zero
 * amount never becomes zero.
 */
export function abridged(units: bigint, decimals: number): bigint {
  const underOne = units / 10n ** BigInt(decimals) === 0n;
  const step = 10n ** BigInt(Math.max(0, decimals - (underOne ? 6 : 2)));
  return units - (units % step) || units;
}

export type Money = { amount: bigint; token: string; decimals: number };

export function formatMoney({ amount, token, decimals }: Money): string {
  return `${formatAmount(amount, decimals)} ${token}`;
}

/** Adds up each token, in order of first appearance. One symbol may have several precisions. */
export function totalByToken(amounts: readonly Money[]): Money[] {
  const totals = new Map<string, Money>();

  for (const { amount, token, decimals } of amounts) {
    const before = totals.get(token) ?? { amount: 0n, token, decimals };
    const finest = Math.max(decimals, before.decimals);
    const total =
      rescaleUp(before.amount, before.decimals, finest) + rescaleUp(amount, decimals, finest);
    totals.set(token, { amount: total, token, decimals: finest });
  }
  return [...totals.values()];
}

/** The same amount in a token with other decimals, rounded up where that token is coarser. */
export function rescaleUp(units: bigint, from: number, to: number): bigint {
  return divideUp(units * 10n ** BigInt(to), 10n ** BigInt(from));
}

/** As `rescaleUp`, dropping what the coarser token cannot hold. */
export function rescaleDown(units: bigint, from: number, to: number): bigint {
  return (units * 10n ** BigInt(to)) / 10n ** BigInt(from);
}

export function divideUp(dividend: bigint, divisor: bigint): bigint {
  // Division truncates toward zero, which for a negative amount is up already.
  return dividend / divisor + (dividend % divisor > 0n ? 1n : 0n);
}

/** A share of an amount in basis points, rounded down. */
export function shareOf(units: bigint, bps: number): bigint {
  return (units * BigInt(bps)) / 10_000n;
}

export function sum(amounts: Iterable<bigint>): bigint {
  let total = 0n;
  for (const amount of amounts) total += amount;
  return total;
}

export function larger(a: bigint, b: bigint): bigint {
  return a > b ? a : b;
}

export function smaller(a: bigint, b: bigint): bigint {
  return a < b ? a : b;
}

/** Whole tokens as a float. It serves for ordering, shares and charts, and never for money. */
export function magnitudeOf({ amount, decimals }: Omit<Money, 'token'>): number {
  return Number(amount) / 10 ** decimals;
}

/** Whole tokens as a file or a form would give them, with no separators. */
export function plainAmount({ amount, decimals }: Omit<Money, 'token'>): string {
  return formatAmount(amount, decimals).replaceAll(',', '');
}

/** `48,200.00 USDC and 500.00 DAI`. */
export function spokenTotal(amounts: readonly Money[]): string {
  return listed(totalByToken(amounts).map(formatMoney));
}
