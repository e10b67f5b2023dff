import { basename } from 'node:path';
import { z } from 'zod';
import { LOCAL_USER } from '../access/local.ts';
import { findBackup, listBackups } from '../journal/backups/folder.ts';
import { restoreMark } from '../journal/backups/restores.ts';
import type { Db } from '../journal/model/tables.ts';
import { basisOf, hold, needsSecondAdmin } from '../team/waiting.ts';
import { type Context, offline, procedure } from './procedure.ts';

/** A page chooses among the files of the home's `backups` folder, and never names a path. */
export const backups = {
  list: procedure('administer').handler(({ context }) => listBackups(context.folder)),

  create: offline('administer').handler(async ({ context }) => {
    const { file, ...contents } = await context.storage.backUp();
    return { name: basename(file), ...contents };
  }),

  restore: offline('administer')
    .input(z.object({ name: z.string() }))
    .handler(async ({ context, input: { name } }) => {
      const { principal, folder, desk } = context;
      const { path, at } = findBackup(folder, name);

      // A desk with no team is not given a team's database just to ask.
      if (principal.id !== LOCAL_USER.id) {
        const db = await context.openTeam();
        if (await needsSecondAdmin(db, principal)) {
          await hold({ db, journal: desk.journal, now: desk.realNow }, principal, {
            title: 'Restore a backup',
            reasons: [
              'A restore forgets what was spent against each limit since the backup, and brings back removed payees.',
              'It also takes off the screening lists whatever was added to them since.',
            ],
            changes: [{ key: 'journal', before: 'as it is', after: `${name}, saved at ${at}` }],
            request: { kind: 'restore', name },
            basis: await basisOfRestore(context, desk.journal.db, name),
          });
        }
      }

      const restored = await context.storage.restore(path, desk.config.network, principal);
      context.wake();
      const { events, transfers, replaced, wasDamaged } = restored;
      return { name, events, transfers, replaced: replaced && basename(replaced), wasDamaged };
    }),
};

/** The journal itself changes all the time, so only another restore or another file voids it. */
export async function basisOfRestore({ folder }: Context, db: Db, name: string): Promise<string> {
  return basisOf([listBackups(folder).find((each) => each.name === name), await restoreMark(db)]);
}
