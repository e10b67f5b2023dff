import { stringify } from 'csv-stringify/sync';

/** Part of a CSV file. Only the first has a `header`. */
export function spreadsheetPage(header: string[] | null, lines: string[][]): string {
  // Without a byte order mark, Excel reads UTF-8 in the system's code page.
  return stringify(header ? [header, ...lines] : lines, {
    bom: header !== null,
    record_delimiter: 'windows',
    quoted_match: /[\r\n;\t]/,
  });
}
