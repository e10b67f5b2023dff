// Double-entry journal entries, made from postings alone.
import { formatMoney, parseAmount, sum } from '../../../../shared/amount.ts';
import {
  type BookSettings,
  type ChartEntry,
  defaultNameOf,
  type LedgerAccount,
} from '../../../../shared/chart-of-accounts.ts';
import { grouped } from '../../../../shared/collections.ts';
import { INVOICE_DECIMALS } from '../../../../shared/invoice.ts';
import { orRefuse } from '../../../../shared/parsed.ts';
import type { LineView } from '../../../../shared/statement.ts';
import { capitalised } from '../../../../shared/words.ts';
import type { Posting } from '../../../journal/queries/book-state.ts';

export const VALUE_DECIMALS = 6;
const UNITS_PER_CENT = 10n ** BigInt(VALUE_DECIMALS - 2);

export type Chart = (account: LedgerAccount, subaccount?: string | null) => ChartEntry;

/** `line.amount` and `value` are debited to `debit` and credited to `credit`. Both may be negative. */
export type Entry = {
  id: string;
  day: string;
  description: string;
  line: LineView;
  debit: ChartEntry;
  credit: ChartEntry;
  /** In millionths of a dollar. Null where the line has no price. */
  value: bigint | null;
};

/** A debit is positive, and the legs add up to zero. */
export type CentEntry = Pick<Entry, 'id' | 'day' | 'description'> & {
  legs: { account: ChartEntry; cents: bigint }[];
};

export function chartOf({ chart }: BookSettings): Chart {
  const mapped = new Map(chart.map(({ of, ...entry }) => [of, entry]));
  return (account, subaccount = null) => {
    const name = defaultNameOf(account, subaccount);
    return mapped.get(name) ?? { name, code: '' };
  };
}

/** A posting and its reversal on the same day say nothing together, so both are left out. */
export function withoutUndone<P extends Posting>(postings: readonly P[]): P[] {
  const standing = new Map<string, P>();
  const undone = new Set<P>();

  for (const posting of postings) {
    const key = `${posting.day} ${posting.line.id}`;
    const earlier = standing.get(key);
    if (posting.sign > 0) standing.set(key, posting);
    else if (earlier) {
      undone.add(earlier).add(posting);
      standing.delete(key);
    }
  }
  return postings.filter((each) => !undone.has(each));
}

export function entryOf(
  chart: Chart,
  { place, day, sign }: Omit<Posting, 'line'>,
  posted: LineView,
): Entry {
  const line = { ...posted, amount: BigInt(sign) * posted.amount };
  const { kind, side, account, chain, counterparty, reference, transfer, tx, price } = line;
  const size = formatMoney({ ...line, amount: line.amount < 0n ? -line.amount : line.amount });

  const description = [
    `${sign < 0 ? `Reversal of ${kind}` : capitalised(kind)}${side === 'transit' ? ' settled' : ''}`,
    `${size} on ${chain}`,
    reference,
    // Nobody should find a look-alike address here, and copy it.
    kind === 'dust' ? null : counterparty,
    transfer ?? tx,
  ];
  const unit = price && orRefuse(parseAmount(price.dollars, INVOICE_DECIMALS));

  return {
    id: `WB-${place}`,
    day,
    description: description.filter(Boolean).join(', '),
    line,
    debit: side === 'wallet' ? chart('wallet', account) : chart('transit'),
    credit: chart(line.contra, line.category),
    value:
      unit &&
      rounded(line.amount * unit, 10n ** BigInt(line.decimals + INVOICE_DECIMALS - VALUE_DECIMALS)),
  };
}

/**
 * Each entry is rounded to cents by itself, so it balances. One last entry then brings each account's
 * total to within half a cent of the exact one, and posts what remains to the rounding account.
 */
export function inCents(chart: Chart, entries: readonly Entry[]): CentEntry[] {
  const exact = entries.flatMap(({ value, debit, credit, ...entry }) =>
    value === null
      ? []
      : {
          ...entry,
          legs: [
            { account: debit, value },
            { account: credit, value: -value },
          ],
        },
  );
  const last = exact.at(-1);
  if (!last) return [];

  const centsOf = (value: bigint): bigint => rounded(value, UNITS_PER_CENT);
  const drifts = grouped(
    exact.flatMap(({ legs }) => legs),
    ({ account }) => `${account.name}\n${account.code}`,
  ).map((legs) => ({
    account: legs[0].account,
    cents:
      centsOf(sum(legs.map(({ value }) => value))) - sum(legs.map(({ value }) => centsOf(value))),
  }));
  const remainder = { account: chart('rounding'), cents: -sum(drifts.map(({ cents }) => cents)) };

  return [
    ...exact.map(({ id, day, description, legs }) => ({
      ...{ id, day, description },
      legs: legs.map(({ account, value }) => ({ account, cents: centsOf(value) })),
    })),
    {
      id: `${last.id}-R`,
      day: last.day,
      description: 'Rounding to cents',
      legs: [...drifts, remainder],
    },
  ]
    .map((entry) => ({ ...entry, legs: entry.legs.filter(({ cents }) => cents !== 0n) }))
    .filter(({ legs }) => legs.length > 0);
}

/** Half away from zero, so that a reversal undoes its entry exactly. */
function rounded(dividend: bigint, divisor: bigint): bigint {
  return (2n * dividend + (dividend < 0n ? -divisor : divisor)) / (2n * divisor);
}
