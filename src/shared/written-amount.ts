// Amounts as people write them: with separators, a decimal comma, or a currency.
import { isEuroSymbol } from './families/fields.ts';
import type { DecimalMark } from './reading.ts';

/** The number as plain digits with a point, for each decimal mark under which it is valid. */
export type Written = Partial<Record<DecimalMark, string>> & { unit: string | null };

const LONGEST = 120;
const UNIT = String.raw`(?:US\$|[$€£¥₮]|[A-Za-z][A-Za-z₮]{1,9}(?:\.[a-z]{1,2})?)`;
const PARTS = new RegExp(String.raw`^\+?(${UNIT})? ?([\d.,](?:[\d.,' ]*[\d.,])?) ?(${UNIT})?$`);

/** Null if the text is not a number under either mark. */
export function readWritten(text: string): Written | null {
  if (/^\d{1,100}$/.test(text)) return { point: text, comma: text, unit: null };
  if (text.length > LONGEST) return null;

  const [, before, number = '', after] =
    PARTS.exec(text.replace(/\p{Zs}/gu, ' ').replace(/[’ʼ]/g, "'")) ?? [];
  const [point, comma] = [plainIn(number, '.', ','), plainIn(number, ',', '.')];
  if ((point ?? comma) === undefined || (before && after && before !== '$')) return null;

  return { point, comma, unit: after ?? before ?? null };
}

function plainIn(number: string, mark: string, other: string): string | undefined {
  const [whole = '', fraction = '', more] = number.split(mark);
  if (more !== undefined || !/^\d*$/.test(fraction) || whole + fraction === '') return undefined;

  const separator = /\D/.exec(whole)?.[0];
  if (separator === undefined) return fraction === '' ? whole : `${whole}.${fraction}`;

  // One kind of separator, between groups of three. India's lakhs have two, before the last.
  const groups = whole.replaceAll(separator, '_');
  const isGrouped =
    /^[1-9]\d{0,2}(_\d{3})+$/.test(groups) ||
    (separator === ',' && /^[1-9]\d?(_\d\d)+_\d{3}$/.test(groups));
  if (!isGrouped || ![other, ' ', "'"].includes(separator)) return undefined;

  const digits = groups.replaceAll('_', '');
  return fraction === '' ? digits : `${digits}.${fraction}`;
}

const DOLLARS = /USD|^(DAI|GHO|FRAX)(\.\w+)?$/i;

/** A symbol fits its own token alone. A currency fits the stablecoins that are named after it. */
export function fitsToken(unit: string, token: string, isStable: boolean): boolean {
  if (unit.replace('₮', 'T').toLowerCase() === token.toLowerCase()) return true;

  if (/^(\$|US\$|USD)$/i.test(unit)) return isStable && DOLLARS.test(token);
  return /^(€|EUR|euros?)$/i.test(unit) && isEuroSymbol(token);
}
