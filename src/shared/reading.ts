import { z } from 'zod';
import { ratesSchema } from './invoice.ts';

export const REQUIRED_COLUMNS = ['recipient', 'amount', 'token', 'chain'] as const;

export const COLUMNS = [
  ...REQUIRED_COLUMNS,
  'reference',
  'memo',
  'from_chain',
  'from_token',
  'rail',
  'recipe',
  'actions',
  'fallback',
  'comment',
  'item',
  'also',
  'call',
  'name',
  'category',
  'invoice_amount',
  'invoice_currency',
  'pay_date',
] as const;
export type Column = (typeof COLUMNS)[number];

export const DECIMAL_MARKS = ['point', 'comma'] as const;
export type DecimalMark = (typeof DECIMAL_MARKS)[number];

export const MOST_ROWS = 100_000;

const name = z.string().max(200);

/** Options for what a file leaves ambiguous, given by a person or by the file's container. */
export const readingSchema = z.object({
  /** For rows that name none. */
  token: name.optional(),
  chain: name.optional(),
  decimal: z.enum(DECIMAL_MARKS).optional(),
  /** What each header stands for, where Waybill could not tell or was wrong. */
  columns: z.record(name, z.enum([...COLUMNS, 'ignore'])).optional(),
  /** For invoices in other currencies. One that is left out is read from its feed. */
  rates: ratesSchema.optional(),
  /** The text came from a workbook, whose numbers have a point whatever its language. */
  workbook: z.boolean().optional(),
  /** What opening the file had to assume. Each becomes a warning. */
  notes: z.array(z.string().max(1_000)).max(10).optional(),
});
export type Reading = z.output<typeof readingSchema>;

/** `options`, with its parsing options replaced by those of `source`. */
export function withReadingOf<T extends Reading>(source: Reading, options: T): T {
  const others = Object.entries(options).filter(([key]) => !(key in readingSchema.shape));
  return { ...Object.fromEntries(others), ...readingSchema.parse(source) } as T;
}

/** A file as it is on the disk. */
export type FileBytes = { name: string; base64: string };

/** A file of any container, as text. */
export type Opened = { name: string; text: string; options: Reading };

/** What a person must choose before a file can be opened. For most files, nothing. */
export type FileChoices = {
  /** A workbook's sheets that hold anything, where there are several. */
  sheets: { name: string; hidden: boolean }[];
  /** The one sheet that has a header, if there is only one. */
  likelySheet: string | null;
  needsEncoding: boolean;
};

export const NO_CHOICES: FileChoices = { sheets: [], likelySheet: null, needsEncoding: false };

export function hasChoices({ sheets, needsEncoding }: FileChoices): boolean {
  return sheets.length > 0 || needsEncoding;
}

/** A table's columns as they were read, for a person to correct. */
export type Layout = { header: string; column: Column | null; samples: string[] }[];

export const TEMPLATE = 'recipient,amount,token,chain,reference,memo\r\n';
