import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { messageOf, RefusedError } from '../../../shared/errors.ts';
import { decodeFile, USUAL_CODE_PAGE } from '../../../shared/file-text.ts';
import { writeAtomically } from '../../disk.ts';
import type { Store } from '../../journal/model/journal.ts';
import { openStore } from '../../journal/sqlite/store.ts';
import { openTeamFile } from '../../team/database.ts';
import type { TeamDb } from '../../team/tables.ts';
import { journalPath, teamPath } from '../home-folder.ts';
import type { Storage } from './storage.ts';

const NEW_HOME = '{"network": "practice"}';

const loadBackups = () => import('../../journal/backups/backups.ts');

/** config.json, journal.sqlite and team.sqlite. Touches nothing until it is asked to. */
export function storageInFiles(folder: string, now: () => Date): Storage {
  let store: Promise<Store> | undefined;
  let team: Promise<TeamDb> | undefined;

  return {
    config: {
      read: async () => readConfigText(folder),

      // Nothing is awaited between the check and the write, so no other call can come between them.
      async replace(before, after) {
        if (readConfigText(folder) !== before) return false;

        // config.json may be a symbolic link, which must not be replaced.
        const path = join(folder, 'config.json');
        writeAtomically(existsSync(path) ? realpathSync(path) : path, after);
        return true;
      },
    },

    open(network) {
      store ??= openStore(journalPath(folder), network, now);
      return store;
    },

    team() {
      team ??= openTeamFile(teamPath(folder));
      return team;
    },

    // These two do not open the store, so that they run even if the journal is damaged.
    backUp: async (file) => (await loadBackups()).backUp(journalPath(folder), now(), file),
    restore: async (file, network, by) =>
      (await loadBackups()).restore(journalPath(folder), file, { network, now: now(), by }),

    async close() {
      await (await store?.catch(() => undefined))?.close();
      await (await team?.catch(() => undefined))?.destroy();
    },
  };
}

function readConfigText(folder: string): string {
  try {
    return decodeFile('config.json', readFileSync(join(folder, 'config.json')), USUAL_CODE_PAGE);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return NEW_HOME;
    throw new RefusedError(`config.json cannot be read (${messageOf(error)}).`);
  }
}
