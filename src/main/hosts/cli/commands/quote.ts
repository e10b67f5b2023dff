import type { Command } from 'commander';
import { formatMoney } from '../../../../shared/amount.ts';
import {
  type RailQuote,
  type Ranking,
  refundWords,
  unverifiedWords,
} from '../../../../shared/comparison.ts';
import { unpricedAmong, whyFirst } from '../../../../shared/routing.ts';
import { spokenSeconds } from '../../../../shared/words.ts';
import type { Invocation, Run } from '../invocation.ts';
import { rankOption, withinOption } from '../options.ts';
import { DONE, type ExitStatus, REFUSED } from '../terminal.ts';
import { findingLines, table } from '../text.ts';

type Asked = {
  from?: string;
  fromToken?: string;
  account?: string;
  rank?: Ranking;
  within?: number;
  exactInput?: boolean;
};

export function addQuote(program: Command, run: Run): void {
  program
    .command('quote <amount> <token> <chain> <recipient>')
    .description('compare every rail that can carry one transfer, and store nothing')
    .option('--from <chain>', 'pay from this chain; "auto" chooses the cheapest')
    .option('--from-token <token>', 'pay with this token')
    .option('--account <name>', 'pay from this account')
    .option('--exact-input', 'the amount is what leaves, and not what arrives')
    .addOption(rankOption())
    .addOption(withinOption())
    .action((amount, token, chain, to, options) =>
      run((it) => quote(it, [amount, token, chain, to], options)),
    );
}

async function quote(
  { api, terminal }: Invocation,
  [amount, token, chain, recipient]: string[],
  { from, fromToken, account, rank, within, exactInput }: Asked,
): Promise<ExitStatus> {
  const {
    quotes,
    errors,
    from: origin,
  } = await api.compose.compare({
    cells: { amount, token, chain, recipient, from_chain: from, from_token: fromToken },
    account,
    rank,
    withinSeconds: within,
    exact: exactInput ? 'input' : 'output',
  });

  const { defaults } = await api.network.describe();
  const preference = { ...defaults, rank: rank ?? defaults.rank };
  const notes = [
    origin ? `Paid from ${origin}.` : null,
    whyFirst(preference, quotes, (rail) => rail),
    ...(preference.rank === 'cost' ? Object.values(unpricedAmong(quotes)) : []),
  ].filter((note) => note !== null);

  terminal.result({ quotes, errors, from: origin }, () =>
    quotes.length > 0 ? [...quoteLines(quotes), ...notes] : findingLines({ errors, warnings: [] }),
  );
  return quotes.some(({ offer }) => offer) ? DONE : REFUSED;
}

function quoteLines(quotes: readonly RailQuote[]): string[] {
  const priced = quotes.some(({ offer }) => offer?.total);
  const header = [
    'RAIL',
    'LEAVES',
    'ARRIVES, AT LEAST',
    'GAS',
    priced ? 'FEE AND GAS' : 'FEE',
    'TIME',
    'DELIVERED',
    'IF NOT DELIVERED',
  ];
  const rows = quotes.flatMap(({ rail, offer, record: { delivered, undelivered } }) => {
    if (!offer) return [];

    const money = [offer.spend, offer.floor, offer.gas, priced ? offer.total : offer.fee].map(
      (each) => (each ? formatMoney(each) : ''),
    );
    const time = offer.seconds === null ? '' : spokenSeconds(offer.seconds);
    return [
      [rail, ...money, time, `${delivered} of ${delivered + undelivered}`, refundWords(offer)],
    ];
  });

  const notes = quotes.flatMap(({ rail, offer, reason }) => {
    if (!offer) return `${rail}: ${reason}`;
    return [
      ...(offer.nativeFee
        ? [`${rail}: It also takes up to ${formatMoney(offer.nativeFee)} in fees.`]
        : []),
      ...(offer.simulation.reason ? [`${rail}: ${offer.simulation.reason}`] : []),
      ...(offer.destinationGas
        ? [
            `${rail}: completing it on the destination takes up to ${formatMoney(offer.destinationGas)} in gas there.`,
          ]
        : []),
      ...(offer.unverified.length > 0 ? [unverifiedWords(rail, offer.unverified)] : []),
    ];
  });
  return [...(rows.length > 0 ? table([header, ...rows], [1, 2, 3, 4, 5]) : []), ...notes];
}
