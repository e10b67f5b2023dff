import { existsSync, rmSync } from 'node:fs';
import type { Command } from 'commander';
import { formatAmount } from '../../../../shared/amount.ts';
import type { EntryFormat } from '../../../../shared/chart-of-accounts.ts';
import { RefusedError } from '../../../../shared/errors.ts';
import type { Period, Statement, StatementQuery } from '../../../../shared/statement.ts';
import { counted, spokenTime } from '../../../../shared/words.ts';
import type { Invocation, Run } from '../invocation.ts';
import { DONE, type ExitStatus, NEEDS_ATTENTION } from '../terminal.ts';
import { table } from '../text.ts';
import { writeNewFile } from '../write-file.ts';

/** A million entries for Xero are under 7,000 files. */
const MOST_FILES = 10_000;

export function addStatements(program: Command, run: Run): void {
  program
    .command('statement')
    .description("list each account's movements in final blocks, between its balances")
    .option('--since <day>', 'the first day, in UTC, such as 2026-03-01')
    .option('--until <day>', 'the last day')
    .option('--account <name>', 'only this account')
    .option('--chain <name>', 'only this chain')
    .option('--token <name>', 'only this token')
    .action((options) => run((it) => statement(it, options)));

  program
    .command('classify <line...>')
    .description('give a category to lines of a statement that belong to no transfer')
    .requiredOption('--category <name>', 'such as Sales')
    .option('--always', 'do the same for all else from, or to, the same addresses')
    .action((ids, options) =>
      run(async ({ api, terminal }) => {
        const result = await api.books.classify({ ids, ...options });
        terminal.result(result, () => [`Classified ${counted(result.lines, 'line')}.`]);
        return DONE;
      }),
    );

  program
    .command('price <token> <month> <dollars>')
    .description("give a price to a month's lines that no feed priced")
    .action((token, month, dollars) =>
      run(async ({ api, terminal }) => {
        const result = await api.books.price({ token, month, dollars });
        terminal.result(result, () => [`Priced ${counted(result.lines, 'line')}.`]);
        return DONE;
      }),
    );

  program
    .command('close <month>')
    .description('lock a reconciled month, such as 2026-03, and all before it')
    .action((month) =>
      run(async ({ api, terminal }) => {
        await api.books.close({ month });
        terminal.result({ closed: month }, () => [`${month} is closed.`]);
        return DONE;
      }),
    );
}

async function statement(
  { api, terminal }: Invocation,
  query: StatementQuery,
): Promise<ExitStatus> {
  const result = await api.books.statement(query);
  const { statements, troubles } = result;
  const used = statements.filter(({ opening, lines }) => opening !== 0n || lines.length > 0);

  terminal.result(result, () => [
    ...used.flatMap(textOf),
    ...(used.length === 0 ? ['No account held or moved anything in that period.'] : []),
    ...troubles.map((trouble) => `Not read: ${trouble}`),
  ]);
  const isOff = statements.some(
    ({ onChain, closing, lines }) =>
      (onChain ?? closing) !== closing ||
      lines.some(({ kind, category }) => kind === 'unexplained' && category === null),
  );
  return isOff || troubles.length > 0 ? NEEDS_ATTENTION : DONE;
}

function textOf(statement: Statement): string[] {
  const { account, chain, token, decimals, opening, closing, onChain, lines } = statement;
  const shown = (amount: bigint): string => formatAmount(amount, decimals);
  const verdict =
    onChain === null
      ? `last checked against the chain at ${spokenTime(statement.checkedAt)}`
      : onChain === closing
        ? 'as on the chain'
        : `but the chain has ${shown(onChain)}`;

  return [
    `${account}, ${token} on ${chain}`,
    ...table([
      [
        '',
        'opening',
        shown(opening),
        statement.isOpeningDerived ? 'worked back from a later balance' : '',
        '',
      ],
      ...lines.map(({ id, at, kind, amount, reference, category, counterparty }) => [
        ...[spokenTime(at), kind, shown(amount)],
        ...[
          [category ?? reference, kind === 'dust' ? 'a look-alike' : counterparty]
            .filter(Boolean)
            .join(', '),
          id,
        ],
      ]),
      ['', 'closing', shown(closing), verdict, ''],
    ]),
    '',
  ];
}

/** A second file and the rest are numbered: `march.csv`, `march-2.csv`. */
export async function exportEntries(
  { api, terminal }: Invocation,
  path: string | undefined,
  request: Period & { format: EntryFormat; again?: boolean | undefined },
): Promise<ExitStatus> {
  const pathOf = (index: number): string =>
    index === 0 ? `${path}` : `${path}`.replace(/(\.\w+)?$/, `-${index + 1}$1`);
  // Checked first, since the export is on record once it is made.
  const taken = Array.from({ length: path === undefined ? 0 : MOST_FILES }, (_, index) =>
    pathOf(index),
  ).find(existsSync);
  if (taken) throw new RefusedError(`${taken} exists already, and is not overwritten.`);
  if (path !== undefined) {
    writeNewFile(path, '');
    rmSync(path);
  }

  const { files, entries, warnings } = await api.books.exportEntries(request);
  for (const warning of warnings) terminal.say(warning);

  if (path === undefined) {
    terminal.data(
      files.map((text, index) => (index > 0 ? text.replace(/^.*\r\n/, '') : text)).join(''),
    );
    if (files.length > 1)
      terminal.say('This is too long for one import. Give a file, and it is split.');
    return DONE;
  }

  for (const [index, text] of files.entries()) writeNewFile(pathOf(index), text);
  const paths = files.map((_, index) => pathOf(index));
  terminal.result({ file: path, files: paths, count: entries, warnings }, () => [
    `Wrote ${counted(entries, 'entry', 'entries')} to ${paths.join(', ')}.`,
  ]);
  return DONE;
}
