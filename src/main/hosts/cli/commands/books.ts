import { type Command, Option } from 'commander';
import { formatMoney } from '../../../../shared/amount.ts';
import type { BooksPage, BooksQuery } from '../../../../shared/books.ts';
import { ENTRY_FORMATS } from '../../../../shared/chart-of-accounts.ts';
import { RefusedError } from '../../../../shared/errors.ts';
import { sentenceOf } from '../../../../shared/holdings.ts';
import { jsonOf } from '../../../../shared/json.ts';
import { counted } from '../../../../shared/words.ts';
import { statuses, wholeNumber } from '../arguments.ts';
import type { Invocation, Run } from '../invocation.ts';
import { DONE, type ExitStatus, NEEDS_ATTENTION } from '../terminal.ts';
import { table } from '../text.ts';
import { writeNewFileFrom } from '../write-file.ts';
import { exportEntries } from './statements.ts';

type Options = Omit<BooksQuery, 'after'> & { format?: 'csv' | 'json' };

export function addBooks(program: Command, run: Run): void {
  program
    .command('export [file]')
    .description(
      'write the books: every signed transfer, with its amounts, fees, gas, hashes and times; or journal entries for an accounting product',
    )
    .addOption(
      new Option('--format <format>', "by default, as the file's name says").choices([
        'csv',
        'json',
        ...ENTRY_FORMATS,
      ]),
    )
    .option('--batch <id>', 'only this batch')
    .option('--status <statuses>', 'only these statuses, with commas between them', statuses)
    .option('--since <day>', 'only what was signed on this day or later, such as 2026-03-01')
    .option('--until <day>', 'only what was signed on this day or earlier')
    .option('--again', 'with journal entries: include those that were exported before')
    .action((file, { again, ...options }) =>
      run((it) => {
        const format = ENTRY_FORMATS.find((each) => each === options.format);
        if (!format) return exportBooks(it, file, options);
        if (options.batch !== undefined || options.status !== undefined)
          throw new RefusedError('Journal entries are chosen by --since and --until alone.');
        return exportEntries(it, file, { ...options, format, again });
      }),
    );

  program
    .command('reconcile')
    .description('check the journal against the chains, and list every difference')
    .option('--days <count>', 'go this far back; by default, 90', wholeNumber(1))
    .action((options) => run((it) => reconcile(it, options)));
}

/** To a file, or else to standard output. */
async function exportBooks(
  { api, terminal }: Invocation,
  path: string | undefined,
  { format, ...query }: Options,
): Promise<ExitStatus> {
  const asJson =
    path === undefined
      ? terminal.json || format === 'json'
      : (format ?? (/\.json$/i.test(path) ? 'json' : 'csv')) === 'json';
  let count = 0;

  // A page at a time, since a million rows are longer than a string can be.
  async function* pieces(): AsyncGenerator<string> {
    for (let after: number | null = 0; after !== null; ) {
      const { entries, csv, next }: BooksPage = await api.books.export({ ...query, after });
      const opening = after === 0 ? '{"transfers":[' : count > 0 && entries.length > 0 ? ',' : '';
      const closing = next === null ? ']}\n' : '';

      yield asJson ? `${opening}${jsonOf(entries).slice(1, -1)}${closing}` : csv;
      count += entries.length;
      after = next;
    }
  }

  if (path === undefined) {
    for await (const piece of pieces()) terminal.data(piece);
    return DONE;
  }

  await writeNewFileFrom(path, pieces());
  terminal.result({ file: path, count }, () => [`Wrote ${counted(count, 'transfer')} to ${path}.`]);
  return DONE;
}

async function reconcile(
  { api, terminal }: Invocation,
  options: { days?: number },
): Promise<ExitStatus> {
  const result = await api.books.reconcile(options);
  const {
    transfers,
    differences,
    paidElsewhere,
    troubles,
    blindSpots = [],
    unclassified = [],
  } = result;
  const rows = differences.map(({ transfer, chain, tx, message }) => [
    transfer ?? '',
    chain,
    message,
    tx ?? '',
  ]);

  terminal.result(result, () => [
    ...(rows.length > 0
      ? table([['TRANSFER', 'CHAIN', 'DIFFERENCE', 'TRANSACTION'], ...rows])
      : []),
    ...paidElsewhere.map((each) => `${each.transfer}: ${sentenceOf(each)}`),
    ...troubles.map((trouble) => `Not checked: ${trouble}`),
    ...blindSpots,
    ...unclassified.map(
      (line) =>
        `${line.id}: ${formatMoney(line)} came to ${line.account} on ${line.chain}, and waits to be classified.`,
    ),
    `${counted(transfers, 'transfer')}, and ${counted(differences.length, 'difference')} from the chains.`,
  ]);
  return differences.length + troubles.length > 0 ? NEEDS_ATTENTION : DONE;
}
