// These read and write the whole configuration, with the keys in its URLs and the libraries that it
// loads. So they have no procedure, and run only in the home itself.
import type { Command } from 'commander';
import { counted } from '../../../../shared/words.ts';
import { LOCAL_USER } from '../../../access/local.ts';
import { changedValues } from '../../../desk/controls/changed-values.ts';
import { configStoreOf } from '../../storage/config-store.ts';
import { parseConfigText } from '../../storage/config-text.ts';
import type { Invocation, Run } from '../invocation.ts';
import { readFile } from '../read-file.ts';
import { DONE, type ExitStatus } from '../terminal.ts';
import { changeLine } from '../text.ts';
import { writeNewFile } from '../write-file.ts';

export function addConfig(program: Command, run: Run): void {
  const config = program
    .command('config')
    .description('the configuration as a file, for a home in PostgreSQL');

  config
    .command('export [file]')
    .description('write it, with any keys that its URLs hold')
    .action((file) => run((it) => exportConfig(it, file)));

  config
    .command('import <file>')
    .description('check a file, show what it changes, and put it in its place')
    .action((file) => run((it) => importConfig(it, file)));
}

/** To a file, or else to standard output. */
async function exportConfig({ terminal, storage }: Invocation, path?: string): Promise<ExitStatus> {
  const text = await storage.config.read();
  if (path === undefined) {
    terminal.data(text);
    return DONE;
  }

  writeNewFile(path, text, 0o600);
  terminal.result({ file: path }, () => [`Wrote ${path}. Its URLs may hold keys.`]);
  return DONE;
}

async function importConfig({ terminal, storage }: Invocation, path: string): Promise<ExitStatus> {
  const { text } = readFile(path);
  parseConfigText(text);
  const given: object = JSON.parse(text);

  const store = configStoreOf(storage, LOCAL_USER.name, () => new Date());
  const { file, version } = await store.read();
  const changes = changedValues(file, given);

  if (changes.length > 0) {
    terminal.say(...changes.map(changeLine));
    await terminal.confirm(`Change ${counted(changes.length, 'value')}?`, 'Nothing was saved.');
    await store.edit(LOCAL_USER, version, (edited: Record<string, unknown>) => {
      for (const key of Object.keys(edited)) delete edited[key];
      Object.assign(edited, given);
    });
  }
  terminal.result({ changes }, () => [`Changed ${counted(changes.length, 'value')}.`]);
  return DONE;
}
