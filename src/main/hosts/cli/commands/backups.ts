// These commands work on the home's files directly, so that they run even if its journal will not
// open.
import { resolve } from 'node:path';
import type { Command } from 'commander';
import { counted } from '../../../../shared/words.ts';
import { type Backup, backUp, restore } from '../../../journal/backups/backups.ts';
import { parseConfigText, readConfigText } from '../../config-file.ts';
import { journalPath } from '../../home-folder.ts';
import type { Invocation, Run } from '../invocation.ts';
import { DONE, type ExitStatus } from '../terminal.ts';

export function addBackups(program: Command, run: Run): void {
  program
    .command('backup [file]')
    .description('copy the journal, even while it is in use; by default, to backups/ in the home')
    .action((file) => run((it) => saveBackup(it, file)));

  program
    .command('restore <file>')
    .description("put a backup in the journal's place, and keep what was there")
    .action((file) => run((it) => restoreBackup(it, file)));
}

async function saveBackup({ terminal, folder }: Invocation, file?: string): Promise<ExitStatus> {
  const backup = await backUp(journalPath(folder), new Date(), file && resolve(file));
  terminal.result(backup, () => [`Saved ${describeBackup(backup)}.`]);
  return DONE;
}

async function restoreBackup({ terminal, folder }: Invocation, file: string): Promise<ExitStatus> {
  const { network } = parseConfigText(readConfigText(folder));
  await terminal.confirm(`Replace the journal of ${folder}?`, 'Nothing was restored.');

  const restored = await restore(journalPath(folder), resolve(file), network, new Date());
  terminal.result(restored, () => [
    `Restored ${describeBackup(restored)}.`,
    ...(restored.replaced ? [`The journal that was there is kept as ${restored.replaced}.`] : []),
    ...(restored.wasDamaged ? ['It was damaged, so start any open desk again.'] : []),
    'Run `waybill recover` to find what was paid since.',
  ]);
  return DONE;
}

function describeBackup({ file, transfers }: Backup): string {
  return `${file}, with ${counted(transfers, 'transfer')}`;
}
