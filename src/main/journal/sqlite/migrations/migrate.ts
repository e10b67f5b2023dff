import type { Database } from 'better-sqlite3';
import { RefusedError } from '../../../../shared/errors.ts';
import { FORMAT } from '../../model/format.ts';
import { DamagedError, sqliteCodeOf } from '../file.ts';
import { TRANSFERS } from './001-transfers.ts';
import { CONTACTS } from './002-contacts.ts';
import { ACTIONS } from './003-actions.ts';
import { POLICY } from './004-policy.ts';
import { OUTLAYS } from './005-outlays.ts';
import { EVIDENCE } from './006-evidence.ts';
import { REMEDIES } from './007-remedies.ts';
import { SUMMARIES } from './008-summaries.ts';
import { TRON_AND_SOLANA } from './009-tron-and-solana.ts';
import { TEAM } from './010-team.ts';
import { BOOKS } from './011-books.ts';
import { CASES } from './011-cases.ts';
import { PAYEES } from './011-payees.ts';
import { RULES } from './011-rules.ts';
import { SCREENING } from './011-screening.ts';
import { EVENT_POINTERS } from './012-event-pointers.ts';
import { lendFunctions } from './functions.ts';

/** A journal's format version is the number of these that it has had. Only ever append. */
const MIGRATIONS: readonly (readonly string[])[] = [
  TRANSFERS,
  CONTACTS,
  ACTIONS,
  POLICY,
  OUTLAYS,
  EVIDENCE,
  REMEDIES,
  SUMMARIES,
  TRON_AND_SOLANA,
  TEAM,
  [...PAYEES, ...SCREENING, ...RULES, ...CASES, ...BOOKS],
  EVENT_POINTERS,
];

export function migrate(sqlite: Database, format = FORMAT): void {
  if (formatVersion(sqlite) >= format) return;
  lendFunctions(sqlite);

  const upgrade = sqlite.transaction(() => {
    // Read again under the write lock: another process may have migrated meanwhile.
    const due = MIGRATIONS.slice(formatVersion(sqlite), format);
    for (const statement of due.flat()) sqlite.exec(statement);
    sqlite.pragma(`user_version = ${format}`);
  });

  try {
    upgrade.immediate();
  } catch (error) {
    if (!sqliteCodeOf(error).startsWith('SQLITE_CONSTRAINT')) throw error;
    throw new DamagedError(sqlite.name, undefined, 'at odds with its own event log');
  }
}

/** Refuses a journal from a later Waybill, and another program's database. */
export function formatVersion(sqlite: Database): number {
  const { version, tables } = sqlite
    .prepare(
      'select user_version as version, (select count(*) from sqlite_schema) as tables from pragma_user_version',
    )
    .get() as { version: number; tables: number };

  if (version <= 0 && tables > 0) throw new DamagedError(sqlite.name);
  if (version > FORMAT) {
    throw new RefusedError(
      `${sqlite.name} has format ${version}, and this Waybill reads up to ${FORMAT}. ` +
        'Upgrade Waybill. The journal was not touched.',
    );
  }
  return version;
}
