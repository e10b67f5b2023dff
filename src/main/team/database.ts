import { closeSync, openSync } from 'node:fs';
import Sqlite from 'better-sqlite3';
import { type Insertable, Kysely, SqliteDialect } from 'kysely';
import { chunked } from '../../shared/collections.ts';
import { isOnPostgres } from '../journal/model/dialect.ts';
import { type Db, LOCK_PATIENCE_MS } from '../journal/model/tables.ts';
import { TEAM_SCHEMA, type TeamDb, type TeamTables } from './tables.ts';

const ROWS_PER_WRITE = 500;

export async function openTeamFile(path: string): Promise<TeamDb> {
  closeSync(openSync(path, 'a', 0o600));
  const database = new Sqlite(path, { timeout: LOCK_PATIENCE_MS });
  database.pragma('foreign_keys = ON');
  database.pragma('secure_delete = ON');

  const db = new Kysely<TeamTables>({ dialect: new SqliteDialect({ database }) });
  await createTables(db);
  return db;
}

export async function copyTeam(from: TeamDb, to: TeamDb): Promise<void> {
  await createTables(to);

  for (const table of Object.keys(TEAM_SCHEMA) as (keyof TeamTables)[]) {
    const rows = await from.selectFrom(table).selectAll().execute();
    for (const some of chunked(rows as Insertable<TeamTables[typeof table]>[], ROWS_PER_WRITE))
      await to.insertInto(table).values(some).execute();
  }
}

async function createTables(db: TeamDb): Promise<void> {
  const time = isOnPostgres(db as unknown as Db) ? 'timestamptz' : 'date';
  for (const [name, define] of Object.entries(TEAM_SCHEMA))
    await define(db.schema.createTable(name).ifNotExists(), time).execute();
}
