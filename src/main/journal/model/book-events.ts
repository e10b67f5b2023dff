import type { Money } from '../../../shared/amount.ts';
import type { BookSettings, ExportRecord } from '../../../shared/chart-of-accounts.ts';
import type { BookLine, Named, Wallet } from '../../../shared/statement.ts';

type Position = { block: number; time: number };

/** A token's balance before its first line. `isPar` is for a dollar stablecoin. */
export type Opening = Money & { time: number; isDerived: boolean; isPar: boolean };

/** The name of each token in a wallet's books, by its address. */
export type TokenNames = Record<string, string>;

/** Every movement up to `reached` has its lines. Up to `checked`, they agree with the chain's balances. */
type ScanProgress = Named & { reached: Position; checked: Position; tokens?: TokenNames };

export type BookScan = Wallet & { openings: Opening[]; progress: ScanProgress };

/** `firstOpenDay` is the earliest day on which anything could be posted then. */
export type LinesChange = { firstOpenDay: string; replaced: string[]; lines: BookLine[] };

export type BookEvent =
  | { kind: 'movements_recorded'; scan: BookScan; lines: BookLine[] }
  | { kind: 'transfers_settled'; transfers: string[]; lines: BookLine[] }
  /** A transfer was found for lines that waited. */
  | ({ kind: 'lines_matched' } & LinesChange)
  | ({
      kind: 'lines_edited';
      act: string;
      key: string;
      before: string | null;
      after: string;
    } & LinesChange)
  | { kind: 'books_configured'; before: BookSettings; after: BookSettings }
  | { kind: 'entries_exported'; record: ExportRecord }
  | { kind: 'month_closed'; month: string };
