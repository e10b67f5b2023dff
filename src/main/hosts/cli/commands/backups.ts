import { basename, resolve } from 'node:path';
import type { Command } from 'commander';
import { counted } from '../../../../shared/words.ts';
import { LOCAL_USER } from '../../../access/local.ts';
import type { Backup, Restored } from '../../../journal/backups/backups.ts';
import { parseConfigText } from '../../storage/config-text.ts';
import type { Invocation, Run } from '../invocation.ts';
import { DONE, type ExitStatus, type Terminal } from '../terminal.ts';

export function addBackups(program: Command, run: Run): void {
  program
    .command('backup [file]')
    .description('copy the journal, even while it is in use; by default, to backups/ in the home')
    .action((file) => run((it) => (it.server && !file ? saveOnServer(it) : saveBackup(it, file))));

  program
    .command('restore <file>')
    .description("put a backup in the journal's place, and keep what was there")
    .action((file) =>
      run((it) =>
        (it.server && basename(file) === file ? restoreOnServer : restoreBackup)(it, file),
      ),
    );

  program
    .command('journal')
    .description('change where the journal is kept')
    .command('move')
    .description('move the journal, the configuration and the users to PostgreSQL')
    .requiredOption('--database <url>', 'an empty database, as postgres://USER@HOST/NAME')
    .action(({ database }) => run((it) => move(it, database)));
}

async function saveBackup({ terminal, storage }: Invocation, file?: string): Promise<ExitStatus> {
  const backup = await storage.backUp(file && resolve(file));
  terminal.result(backup, () => [`Saved ${describeBackup(backup)}.`]);
  return DONE;
}

async function restoreBackup(
  { terminal, folder, storage }: Invocation,
  file: string,
): Promise<ExitStatus> {
  const { network } = parseConfigText(await storage.config.read());
  await terminal.confirm(`Replace the journal of ${folder}?`, 'Nothing was restored.');

  return sayRestored(terminal, await storage.restore(resolve(file), network, LOCAL_USER));
}

function sayRestored(terminal: Terminal, restored: Restored): ExitStatus {
  terminal.result(restored, () => [
    `Restored ${describeBackup(restored)}.`,
    ...(restored.replaced ? [`The journal that was there is kept as ${restored.replaced}.`] : []),
    ...(restored.wasDamaged ? ['It was damaged, so start any open desk again.'] : []),
    'Run `waybill recover` to find what was paid since.',
  ]);
  return DONE;
}

async function saveOnServer({ api, terminal }: Invocation): Promise<ExitStatus> {
  const { name: file, ...contents } = await api.backups.create();
  const backup = { file, ...contents };
  terminal.result(backup, () => [
    `Saved ${describeBackup(backup)}, in the server's backups folder.`,
  ]);
  return DONE;
}

/** `name` is that of a file in the server's backups folder. */
async function restoreOnServer(
  { api, terminal, server }: Invocation,
  name: string,
): Promise<ExitStatus> {
  await terminal.confirm(`Replace the journal of ${server}?`, 'Nothing was restored.');
  const { name: file, ...contents } = await api.backups.restore({ name });
  return sayRestored(terminal, { file, ...contents });
}

async function move({ terminal, folder }: Invocation, url: string): Promise<ExitStatus> {
  const [{ moveHome }, { databaseAt }] = await Promise.all([
    import('../../storage/move.ts'),
    import('../../../journal/postgres/connection.ts'),
  ]);
  const database = databaseAt(url);

  try {
    await terminal.confirm(
      `Move the journal of ${folder} to ${database.name}? Its file can then no longer pay.`,
      'Nothing was moved.',
    );
    const moved = await moveHome(folder, database, () => new Date());
    terminal.result(moved, () => [
      `Moved ${counted(moved.events, 'event')} to ${database.name}. The head hash is ${moved.head || 'empty'}.`,
      'Set WAYBILL_DATABASE_URL to that database, and start Waybill again.',
    ]);
  } finally {
    await database.db.destroy();
  }
  return DONE;
}

function describeBackup({ file, transfers }: Backup): string {
  return `${file}, with ${counted(transfers, 'transfer')}`;
}
