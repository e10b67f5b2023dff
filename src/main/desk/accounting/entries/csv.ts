// The journal import files of QuickBooks Online, Xero and NetSuite.
import { stringify } from 'csv-stringify/sync';
import type { BookSettings, EntryFormat } from '../../../../shared/chart-of-accounts.ts';
import { asCellText } from '../../../../shared/words.ts';
import type { CentEntry } from './entries.ts';

type Leg = CentEntry['legs'][number];

type Layout = {
  header: string[];
  /** In a file, with the header. */
  mostLines: number;
  cells(entry: CentEntry, leg: Leg, settings: BookSettings): string[];
};

const LAYOUTS: Record<Exclude<EntryFormat, 'hledger'>, Layout> = {
  quickbooks: {
    header: ['Journal No.', 'Journal Date', 'Account Name', 'Description', 'Debits', 'Credits'],
    mostLines: 999,
    cells: ({ id, day, description }, { account, cents }, settings) => [
      ...[id, withSlashes(day, settings), asCellText(account.name), asCellText(description)],
      ...debitAndCredit(cents),
    ],
  },
  xero: {
    header: ['*Narration', '*Date', 'Description', '*AccountCode', '*TaxRate', '*Amount'],
    mostLines: 300,
    // Xero merges the lines that share a narration and a date, so the narration has the id.
    cells: ({ id, day, description }, { account, cents }, { xeroTaxRate }) => [
      ...[`${id} ${description}`, withMonthName(day), asCellText(description)],
      ...[asCellText(account.code), asCellText(xeroTaxRate), inDollars(cents)],
    ],
  },
  netsuite: {
    header: ['External ID', 'Date', 'Subsidiary', 'Currency', 'Account', 'Debit', 'Credit', 'Memo'],
    mostLines: 10_000,
    cells: ({ id, day, description }, { account, cents }, settings) => [
      ...[id, withSlashes(day, settings), asCellText(settings.netsuiteSubsidiary), 'USD'],
      asCellText(`${account.code} ${account.name}`.trim()),
      ...[...debitAndCredit(cents), asCellText(description)],
    ],
  },
};

/** No entry is split between two files. */
export function csvFiles(
  format: keyof typeof LAYOUTS,
  entries: readonly CentEntry[],
  settings: BookSettings,
): string[] {
  const { header, mostLines, cells } = LAYOUTS[format];
  let file = [header];
  const files = [file];

  for (const entry of entries) {
    if (file.length > 1 && file.length + entry.legs.length > mostLines) {
      file = [header];
      files.push(file);
    }
    file.push(...entry.legs.map((leg) => cells(entry, leg, settings)));
  }
  return files.map((lines) =>
    stringify(lines, { record_delimiter: 'windows', quoted_match: /[\r\n;\t]/ }),
  );
}

function inDollars(cents: bigint): string {
  const digits = `${cents < 0n ? -cents : cents}`.padStart(3, '0');
  return `${cents < 0n ? '-' : ''}${digits.slice(0, -2)}.${digits.slice(-2)}`;
}

function debitAndCredit(cents: bigint): string[] {
  return cents > 0n ? [inDollars(cents), ''] : ['', inDollars(-cents)];
}

function withSlashes(day: string, { dateOrder }: BookSettings): string {
  const [year, month, date] = day.split('-');
  return (dateOrder === 'day-first' ? [date, month, year] : [month, date, year]).join('/');
}

/** As in `30 Jun 2026`, which no region reads another way. */
function withMonthName(day: string): string {
  return new Date(day).toUTCString().slice(5, 16);
}
