import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { RefusedError } from '../../../shared/errors.ts';
import { quoted } from '../../../shared/parsed.ts';
import type { BackupFile } from '../../../shared/settings.ts';

/** Copies that a backup or a restore is still working on, and journals that were found damaged. */
const NO_BACKUP = /Z-(restoring|copying-.*|damaged)\.sqlite$/;

/** The backups in a home's own folder, newest first. A symbolic link is none, since it may lead anywhere. */
export function listBackups(home: string): BackupFile[] {
  const folder = join(home, 'backups');
  if (!existsSync(folder)) return [];

  return readdirSync(folder, { withFileTypes: true })
    .filter((file) => file.isFile() && file.name.endsWith('.sqlite') && !NO_BACKUP.test(file.name))
    .flatMap(({ name }) => {
      const stats = statSync(join(folder, name), { throwIfNoEntry: false });
      return stats ? { name, at: stats.mtime.toISOString(), bytes: stats.size } : [];
    })
    .sort((a, b) => b.at.localeCompare(a.at));
}

export function findBackup(home: string, name: string): BackupFile & { path: string } {
  const backup = listBackups(home).find((each) => each.name === name);
  if (!backup) throw new RefusedError(`The home's backups folder has no ${quoted(name)}.`);
  return { ...backup, path: join(home, 'backups', name) };
}
