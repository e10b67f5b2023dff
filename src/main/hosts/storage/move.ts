import { existsSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { sql } from 'kysely';
import { type Move, moveJournal } from '../../journal/backups/move.ts';
import type { Database } from '../../journal/postgres/connection.ts';
import { openFile } from '../../journal/sqlite/store.ts';
import { copyTeam } from '../../team/database.ts';
import type { TeamDb } from '../../team/tables.ts';
import { journalPath } from '../home-folder.ts';
import { parseConfigText } from './config-text.ts';
import { storageInFiles } from './in-files.ts';

/** Moves a home's journal, configuration and users. Its keystores stay. */
export async function moveHome(
  folder: string,
  database: Pick<Database, 'name' | 'db'>,
  now: () => Date,
): Promise<Move> {
  const files = storageInFiles(folder, now);
  const text = await files.config.read();
  const { network } = parseConfigText(text);
  const sqlite = await openFile(journalPath(folder), now);

  try {
    const move = await moveJournal(sqlite, database, network, async (db) => {
      await sql`insert into config values (${text})`.execute(db);
      await copyTeam(await files.team(), db as unknown as TeamDb);
    });

    // An edit of the file would now do nothing. The practice network reads its ports from it.
    const config = join(folder, 'config.json');
    if (network !== 'practice' && existsSync(config))
      renameSync(config, join(folder, 'config.moved.json'));
    return move;
  } finally {
    sqlite.close();
    await files.close();
  }
}
