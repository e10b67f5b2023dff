// Turns a workbook's number into text, with all its stored digits and what its format adds.

/** A spreadsheet keeps this many digits of a number, and zeroes the rest. */
const KEPT_DIGITS = 15;
const KEPT = new Intl.NumberFormat('en-US', {
  useGrouping: false,
  maximumSignificantDigits: KEPT_DIGITS,
});

export function inKeptDigits(number: number): string {
  return KEPT.format(number);
}

/**
 * A workbook stores a binary float, so 0.1 may be written 0.10000000000000001. Its shortest form is
 * what was typed. One with too many digits is given an exponent, which an amount may not have.
 */
export function numberAsText(stored: string): string {
  const number = Number(stored);
  const [mantissa = '', exponent = ''] = number.toExponential().split('e');
  const digits = mantissa.replace(/\D/g, '').length;
  const written = stored.replace(/e.*|\D/gi, '').replace(/^0+|0+$/g, '').length;
  if (
    !Number.isFinite(number) ||
    digits > KEPT_DIGITS ||
    written > 17 ||
    Number(exponent) >= KEPT_DIGITS
  )
    return number.toExponential(16);

  const plain = inKeptDigits(number);
  // A trailing zero shows that the point is a decimal mark, and not a thousands separator.
  return /^[1-9]\d{0,2}\.\d{3}$/.test(plain) ? `${plain}0` : plain;
}

/**
 * How to write a number whose format changes its meaning: a percentage, a currency, or a code such
 * as INV-0042. Null for a cosmetic format or a date format.
 */
export function writerOf(format: string): ((stored: string) => string) | null {
  const [positive = ''] = format.replace(/[_*]./g, '').split(';');
  const unquoted = (text: string): string => text.replace(/["\\]/g, '');
  const pattern = positive.replace(/"[^"]*"|\\.|\[[^\]]*\]/g, '');
  if (!/[0#]/.test(pattern) || /[dhmsy]/i.test(pattern)) return null;
  if (pattern.includes('%')) return (stored) => `${inKeptDigits(100 * Number(stored))}%`;

  const [unit] =
    /[A-Z]{0,2}\p{Sc}|\p{L}[\p{L}.₮]+/u.exec(
      unquoted(positive.replace(/\[(?:\$([^\]-]*))?[^\]]*\]/g, '$1')),
    ) ?? [];
  const [, prefix = '', zeros] = /^((?:"[^"]*"|\\.)*)(0+)$/.exec(positive) ?? [];
  if (!unit && (!zeros || positive === '0')) return null;

  return (stored) => {
    const plain = numberAsText(stored);
    if (zeros && /^\d+$/.test(plain)) return unquoted(prefix) + plain.padStart(zeros.length, '0');
    return unit && !plain.includes('e') ? `${plain} ${unit}` : plain;
  };
}
