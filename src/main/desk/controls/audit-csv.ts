import type { AuditFilter, AuditPage } from '../../../shared/audit.ts';
import { asCellText } from '../../../shared/words.ts';
import type { Db } from '../../journal/model/tables.ts';
import { spreadsheetPage } from '../model/spreadsheet.ts';
import { readAudit } from './audit.ts';

const ENTRIES_PER_PAGE = 1_000;

/** Users' spreadsheets depend on this order. Add new columns only at the end. */
const HEADER = 'event at who kind did subject name detail reason key old new'.split(' ');

/** Newest first, with a line for each changed value. */
export async function exportAudit(db: Db, filter: AuditFilter): Promise<AuditPage> {
  const entries = await readAudit(db, { ...filter, limit: ENTRIES_PER_PAGE });
  const lines = entries.flatMap(({ seq, at, actor, kind, act, subject, changes = [], ...rest }) => {
    const entry = [seq, at, actor, kind, act, subject, rest.name, rest.detail, rest.reason];
    const values = changes.map(({ key, before, after }) => [key, before, after]);
    return (values.length > 0 ? values : [['', '', '']]).map((cells) =>
      [...entry, ...cells].map((cell) => asCellText(`${cell ?? ''}`)),
    );
  });

  return {
    csv: spreadsheetPage(filter.before === undefined ? HEADER : null, lines),
    entries: entries.length,
    next: entries.length === ENTRIES_PER_PAGE ? (entries.at(-1)?.seq ?? null) : null,
  };
}
