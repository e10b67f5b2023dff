// Options that several commands take.
import { type Command, Option } from 'commander';
import { RANKINGS } from '../../../shared/comparison.ts';
import { MOST_TRANCHES } from '../../../shared/parts.ts';
import { DECIMAL_MARKS } from '../../../shared/reading.ts';
import { columnMeanings, duration, rates, seconds, wholeNumber } from './arguments.ts';

export function reading(command: Command): Command {
  return command
    .option('--token <token>', 'the token of every row, where the file has no such column')
    .option('--chain <chain>', 'the chain of every row, where the file has no such column')
    .addOption(
      new Option('--decimal <mark>', "what marks an amount's decimals").choices(DECIMAL_MARKS),
    )
    .option(
      '--column <header=column>',
      'what a header stands for, or "ignore"; may be repeated',
      columnMeanings,
    )
    .option(
      '--rate <currency=dollars>',
      "dollars for one unit of an invoice's currency, such as EUR=1.085; may be repeated",
      rates,
    )
    .option('--sheet <name>', 'which sheet of a workbook to read')
    .option(
      '--encoding <name>',
      'the code page of a file that is not Unicode, such as windows-1251',
    );
}

export function planning(command: Command): Command {
  return reading(command)
    .option(
      '--from <chain>',
      'pay from this chain where a row names none; "auto" chooses the cheapest',
    )
    .option('--rail <rail>', 'use this rail, where a row names none')
    .addOption(rankOption())
    .addOption(withinOption())
    .option('--account <name>', 'pay from this account')
    .option(
      '--reward-bps <bps>',
      'offer solvers this reward, and ask for no quote',
      wholeNumber(0, 10_000),
    )
    .option(
      '--test-first <amount>',
      'send this much of each large row first, and the rest once that is delivered',
    )
    .option(
      '--tranches <count>',
      'send each large row in equal parts, each once the one before is delivered',
      wholeNumber(1, MOST_TRANCHES),
    )
    .option('--again', 'rows without a reference are new payments, even if they repeat old ones');
}

export function rankOption(): Option {
  return new Option('--rank <by>', 'how the best rail is chosen').choices(RANKINGS);
}

export function withinOption(): Option {
  const description = 'use no rail that expects to take longer, such as 90s, 5m or 2h';
  return new Option('--within <duration>', description).argParser(duration);
}

export function publishing(command: Command): Command {
  return waiting(command).option(
    '--total <amount>',
    'what the recipients get in all, which must match; on mainnet it is asked for if left out',
  );
}

export function waiting(command: Command): Command {
  return command
    .option('--wait', 'return only when no transfer is sending or in flight')
    .option('--timeout <seconds>', 'stop waiting this long after the last signature', seconds);
}
