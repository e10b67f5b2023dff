// A plain-text journal in which each wallet keeps its tokens, and its closing balance is asserted.
import { type Money, plainAmount, sum } from '../../../../shared/amount.ts';
import { grouped } from '../../../../shared/collections.ts';
import type { Named, PeriodBalances } from '../../../../shared/statement.ts';
import { type Chart, type Entry, VALUE_DECIMALS } from './entries.ts';

export function hledgerJournal(
  chart: Chart,
  { since, until }: Record<'since' | 'until', string>,
  balances: readonly PeriodBalances[],
  entries: readonly Entry[],
): string {
  const walletOf = ({ account, chain }: Named): string =>
    accountName(`${chart('wallet', account).name}:${chain}`);

  const openings = balances.flatMap((each) => [
    `${walletOf(each)}  ${quantity({ ...each, amount: each.opening })}`,
    `${accountName(chart('opening').name)}  ${quantity({ ...each, amount: -each.opening })}`,
  ]);
  // The chart may give several wallets one name.
  const closings = grouped(balances, (each) => `${walletOf(each)}\n${each.token}`).map((alike) => {
    const [first] = alike;
    const amount = sum(alike.map(({ closing }) => closing));
    return `${walletOf(first)}  ${quantity({ ...first, amount: 0n })} = ${quantity({ ...first, amount })}`;
  });

  const moved = entries.map(({ id, day, description, line, debit, credit, value }) => {
    const worth = (sign: bigint): string =>
      value === null
        ? quantity({ ...line, amount: sign * line.amount })
        : quantity({ token: 'USD', decimals: VALUE_DECIMALS, amount: sign * value });
    const cost = value === null ? '' : ` @@ ${worth(value < 0n ? -1n : 1n)}`;

    return transaction(`${day} (${id}) ${oneLine(description)}`, [
      line.side === 'wallet'
        ? `${walletOf(line)}  ${quantity(line)}${cost}`
        : `${accountName(debit.name)}  ${worth(1n)}`,
      `${accountName(credit.name)}  ${worth(-1n)}`,
    ]);
  });

  return [
    'decimal-mark .\n',
    // Otherwise one posting with a fraction of a cent gives every report six decimals.
    'commodity 1000.00 USD\n',
    transaction(`${since} Opening balances`, openings),
    ...moved,
    transaction(`${until} Closing balances`, closings),
  ].join('\n');
}

function transaction(heading: string, postings: readonly string[]): string {
  return `${[heading, ...postings].join('\n    ')}\n`;
}

/** A symbol with anything but letters needs quotes. */
function quantity({ token, decimals, amount }: Money): string {
  const symbol = /^[a-z]+$/i.test(token) ? token : `"${oneLine(token).replaceAll('"', '')}"`;
  return `${plainAmount({ amount, decimals })} ${symbol}`;
}

/** A semicolon would begin a comment, and two spaces would end an account's name. */
function oneLine(text: string): string {
  return text
    .replaceAll(';', ',')
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim();
}

/** These would mark a posting as virtual, or give it a status. */
function accountName(name: string): string {
  return oneLine(name).replace(/^[([*!#\s]+/, '_');
}
