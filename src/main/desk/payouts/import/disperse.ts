// Disperse's text: no header, and on each line an address and an amount.
import { MOST_ROWS, type Reading } from '../../../../shared/reading.ts';
import { badFile, type Sheet, tooManyRows, trimmed } from './sheet.ts';

const LINE =
  /^((?:[a-z\d-]{1,30}:)?0x[\da-z]{1,100}|[\da-z]{32,44}|[^\s,;=:]{1,200}\.eth)([\s\p{Cf},;=:]{1,100})(.*)$/iu;

export function isDisperse(text: string): boolean {
  return LINE.test(trimmed(text.trimStart().split('\n', 1)[0] ?? ''));
}

export function readDisperse(text: string, { workbook }: Reading): Sheet {
  // Tabs and semicolons come from a spreadsheet, where 12.500 may be twelve and a half thousand.
  const isTyped = !workbook && !/[;\t][^\S\n]?\S/.test(text);
  const sheet: Sheet = {
    entries: [],
    errors: [],
    warnings: [],
    ...(isTyped && { point: 'likely' }),
  };
  let line = 0;

  for (const [whole] of text.matchAll(/^.*$/gm)) {
    line++;
    if (whole === '' || trimmed(whole) === '') continue;
    if (sheet.entries.length + sheet.errors.length === MOST_ROWS) return tooManyRows();

    const [, recipient, between = '', rest = ''] = LINE.exec(trimmed(whole)) ?? [];
    const amount = rest.replace(/[,;]$/, '');
    const hasMoreCells =
      /[;\t]/.test(amount) ||
      (/^ +$/.test(between) && /\d \d/.test(amount)) ||
      /[^,],$/.test(between) ||
      (between.includes(',') && amount.includes(',') && !/^"[^"]*"$/.test(amount));

    if (!recipient)
      sheet.errors.push(
        badFile(line, 'With no header, each line must be an address and an amount.'),
      );
    else if (hasMoreCells) {
      const message =
        'This line has more than an address and an amount. Write the amount with no comma or space, or add a header such as recipient,amount,token,chain.';
      sheet.errors.push(badFile(line, message));
    } else
      sheet.entries.push({ line, cells: { recipient, amount: amount.replace(/^"(.*)"$/, '$1') } });
  }
  return sheet;
}
