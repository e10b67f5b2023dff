import { createHash } from 'node:crypto';
import { plainAmount } from '../../../../shared/amount.ts';
import { grouped, zip } from '../../../../shared/collections.ts';
import { foldName } from '../../../../shared/contact.ts';
import { quoted } from '../../../../shared/parsed.ts';
import {
  batchProblem,
  type Findings,
  mergeFindings,
  type Problem,
  rowProblem,
} from '../../../../shared/problem.ts';
import { MOST_ROWS, type Reading } from '../../../../shared/reading.ts';
import type { Row } from '../../../../shared/transfer.ts';
import { keyOfOptions } from '../../../../shared/transfer-options.ts';
import type { CheckResult } from '../../../../shared/views.ts';
import { counted } from '../../../../shared/words.ts';
import { pickToken } from '../../model/catalog.ts';
import { settleAmounts } from './amounts.ts';
import { nameFinder } from './assets-named.ts';
import { isDisperse, readDisperse } from './disperse.ts';
import { withInvoiceAmounts } from './invoices.ts';
import { readJson } from './json.ts';
import { withPayee } from './payee.ts';
import { readAddressee } from './recipient.ts';
import { readRow, type Vocabulary } from './row.ts';
import { badFile, type Entry, type Sheet, tooManyRows } from './sheet.ts';
import { readTable } from './table.ts';
import { splitPairs } from './token-and-chain.ts';
import { checkTotals } from './totals.ts';
import { unknownColumnChecker } from './unknown-columns.ts';

/** The good rows of a payout file, and every problem that the file alone can show. */
export function readPayoutFile(
  original: string,
  vocabulary: Vocabulary,
  reading: Reading = {},
  now = new Date(),
): CheckResult {
  const written = sheetOf(original, vocabulary, reading);
  const sheet = {
    ...written,
    entries: withInvoiceAmounts(splitPairs(written.entries, vocabulary.catalog)),
  };
  const notes = (reading.notes ?? []).map((note) => batchProblem('assumed', note));
  const about = { ...(sheet.layout && { layout: sheet.layout }) };

  const amounts = settleAmounts(sheet, reading);
  const isWhole = sheet.errors.length + amounts.errors.length === 0;
  const totals = checkTotals(
    amounts.entries,
    (text) => vocabulary.names.has(foldName(text)),
    isWhole,
  );
  if (totals.entries.length > MOST_ROWS) return { rows: [], ...mergeFindings(tooManyRows()) };

  const supplied = { ...reading, token: reading.token ?? tokenInHeader(sheet, vocabulary) };
  const lacking = lackingColumns(sheet, vocabulary, supplied);
  if (lacking.length > 0)
    return { rows: [], ...mergeFindings(sheet, { errors: lacking, warnings: notes }), ...about };

  const checkUnknown = unknownColumnChecker(vocabulary.catalog, now);
  const read = totals.entries.map((entry) => {
    const row = readRow(entry, vocabulary, supplied, now);
    const problems = Array.isArray(row) ? [] : checkUnknown(entry, row);
    return problems.length > 0 ? problems : row;
  });
  const rows = read.flatMap((each) => (Array.isArray(each) ? [] : each));
  const errors = read.flatMap((each) => (Array.isArray(each) ? each : []));
  if (read.length === 0 && isWhole) errors.push(badFile(1, 'The file holds no transfers.'));

  // Drop the "is ignored" warning for a column that has an error.
  const asked = new Set(
    errors.flatMap(({ code, column }) => (code === 'column_matters' ? column : [])),
  );
  const warnings = [
    ...notes,
    ...sheet.warnings.filter(({ column }) => !asked.has(column)),
    ...commentsOffChain(zip(totals.entries, read)),
    ...rows.flatMap(reformattedComment),
  ];

  return {
    rows,
    ...mergeFindings({ ...sheet, warnings }, amounts, totals, { errors }, repeatsWithin(rows)),
    ...about,
  };
}

function sheetOf(original: string, { catalog }: Vocabulary, reading: Reading): Sheet {
  const text = original
    .replace(/^\uFEFF/, '')
    .replace(/\r\r?\n?/g, '\n')
    // Strip a Markdown code fence, as from a chat or a ticket. Its lines stay, to keep line
    // numbers.
    .replace(/^(\s{0,100})```\w{0,10} ?(?=\n)([\s\S]*\n)```\s{0,100}$/, '$1$2')
    // Old Windows tools end a file with Ctrl-Z.
    .replace('\x1a', '');

  const findNames = nameFinder(catalog);
  if (/^\s*(\/\/.*\n\s*)?(\{|\[(?!\w[^\n]{0,200}\n\w))/.test(text))
    return readJson(text, catalog, reading, findNames);
  if (!isDisperse(text) || Object.keys(reading.columns ?? {}).length > 0)
    return readTable(text, reading, findNames);

  // A table with no header may begin with an address too, and a person can then name its columns.
  const list = readDisperse(text, reading);
  const layout = list.entries.length === 0 && readTable(text, reading, findNames).layout;
  return layout ? { ...list, layout } : list;
}

/** "Amount (USDC)" names the token, where no column does. */
function tokenInHeader({ entries: [first] }: Sheet, { catalog }: Vocabulary): string | undefined {
  const unit = first && !('token' in first.cells) ? first.cells.denomination : undefined;
  return unit && 'value' in pickToken(unit, null, catalog) ? unit : undefined;
}

/** Reports a missing column once, not on every row. An address may name its own chain, and a payee both. */
function lackingColumns(
  { entries, headerLine = entries[0]?.line ?? 1 }: Sheet,
  vocabulary: Vocabulary,
  supplied: Reading,
): Problem[] {
  const { catalog, names } = vocabulary;
  const namesChain = (text = ''): boolean => {
    const addressee = readAddressee(text, catalog, names);
    return 'error' in addressee || addressee.value.chain !== null;
  };

  return (['token', 'chain'] as const).flatMap((column) => {
    const isGiven = entries.some(
      (entry) =>
        column in withPayee(entry, vocabulary, supplied).cells ||
        // A name that no payee has gets an error of its own.
        Boolean(entry.cells.name && !entry.cells.recipient) ||
        entry.stated?.some((each) => each.column === column) ||
        (column === 'chain' && namesChain(entry.cells.recipient)),
    );
    return entries.length === 0 || isGiven || supplied[column] !== undefined
      ? []
      : badFile(
          headerLine,
          `There is no ${column} column. Add one, or give the ${column} of every row (--${column}).`,
          column,
        );
  });
}

function commentsOffChain(read: readonly (readonly [Entry, Row | Problem[]])[]): Problem[] {
  const moved = read.flatMap(([{ cells }, row]) =>
    cells.comment && !Array.isArray(row) && row.riders?.comment === undefined ? row : [],
  );
  const message = `Only TON and Solana send a comment, so here it is kept as a memo and stays off chain. That concerns ${counted(moved.length, 'row')}.`;
  return moved.slice(0, 1).map((row) => rowProblem(row, 'assumed', message, 'comment'));
}

/** An exchange's memo is often a number, of which a spreadsheet makes 104,729 or 104729.0. */
function reformattedComment(row: Row): Problem[] {
  const comment = row.riders?.comment ?? '';
  if (!/^(\d+[.,]0+|\d{1,3}([.,'\s]\d{3})+([.,]0+)?)$/.test(comment)) return [];

  const message = `${quoted(comment)} looks like a number that a spreadsheet has formatted. It is sent as written, and an exchange credits only the exact memo.`;
  return [rowProblem(row, 'comment_changed', message, 'comment')];
}

function repeatsWithin(rows: readonly Row[]): Findings {
  const referenced = rows.filter(({ reference }) => reference !== null);
  const errors = grouped(referenced, (row) => row.reference ?? '').flatMap(([first, ...later]) =>
    later.map((row) => {
      const message = `The reference ${quoted(row.reference ?? '')} is on line ${first.line} too.`;
      return rowProblem(row, 'reference_in_use', message, 'reference');
    }),
  );

  const paymentOf = (row: Row): string =>
    [row.recipient, row.amount, row.token, row.chain, keyOfOptions(row.riders)].join();
  const warnings = grouped(rows, paymentOf).flatMap(([first, ...later]) =>
    later
      .filter((row) => row.reference === null || first.reference === null)
      .map((row) =>
        rowProblem(row, 'repeat', `This repeats line ${first.line}. Both will be paid.`),
      ),
  );
  return { errors, warnings };
}

/**
 * A row's content, without its position in the file. Journals store digests of this. It has no rate,
 * and nothing that a payee's entry supplied, so that a file stays the same when those change.
 */
export function contentOf(row: Row): string {
  const { recipient, reference, memo, fromChain, fromToken, rail, invoice, implied = [] } = row;
  // Base units mean something only with their token and chain.
  const plain = implied.some((each) => each === 'token' || each === 'chain')
    ? plainAmount(row)
    : row.amount;
  const amount = invoice ? `${invoice.amount} ${invoice.currency}` : plain;
  const [token, chain] = (['token', 'chain'] as const).map((column) =>
    implied.includes(column) ? null : row[column],
  );
  // A file that names a recipe stays the same file when the recipe is edited.
  const { recipe = null, actions = null, fallback = null } = row.instructions ?? {};
  const steps = { recipe, actions: recipe === null ? actions : null, fallback };
  const { comment: _, ...uncommented } = row.riders ?? {};
  const options = implied.includes('comment') ? uncommented : (row.riders ?? {});
  const riders = Object.keys(options).length > 0 ? keyOfOptions(options) : null;

  const optional = Object.entries({
    reference,
    memo,
    fromChain,
    fromToken,
    rail,
    ...steps,
    riders,
    payDate: row.payDate?.day ?? null,
  });
  const given = optional.filter(([, value]) => value !== null);

  // Likewise a file that names a recipient, when the name is moved to another address.
  const payee = row.named === undefined ? recipient : foldName(row.named);
  return JSON.stringify([payee, `${amount}`, token, chain, given]);
}

/** A file is the same file after it is renamed, sorted, or saved in another format. */
export function digestOf(rows: readonly Row[]): string {
  return createHash('sha256').update(rows.map(contentOf).sort().join('\n')).digest('hex');
}
