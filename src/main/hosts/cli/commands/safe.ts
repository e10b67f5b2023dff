import { mkdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Command } from 'commander';
import type { SafeFile } from '../../../../shared/safe.ts';
import { counted, spokenTime } from '../../../../shared/words.ts';
import { writeAtomically } from '../../../disk.ts';
import type { Invocation, Run } from '../invocation.ts';
import { DONE, type ExitStatus } from '../terminal.ts';

export type Saved = Omit<SafeFile, 'text' | 'name'> & { path: string };

export function addSafe(program: Command, run: Run): void {
  program
    .command('safe')
    .description("files for Safe's Transaction Builder")
    .command('files [folder]')
    .description('write each file that a Safe has yet to execute; by default, to safe/ in the home')
    .action((folder) => run((it) => safeFiles(it, folder)));
}

async function safeFiles(invocation: Invocation, into: string | undefined): Promise<ExitStatus> {
  const files = await saveSafeFiles(invocation, () => true, into);

  invocation.terminal.result({ files }, () =>
    files.length > 0 ? savedLines(files) : ['No file waits for a Safe.'],
  );
  return DONE;
}

/** Writes the files that wait for a Safe. Writing one again changes nothing. */
export async function saveSafeFiles(
  { api, home, server }: Invocation,
  wanted: (file: SafeFile) => boolean,
  into = join(server ? '.' : home, 'safe'),
): Promise<Saved[]> {
  return (await api.safe.files()).filter(wanted).map(({ name, text, ...file }) => {
    const path = resolve(into, name);

    mkdirSync(into, { recursive: true });
    writeAtomically(path, text);
    return { path, ...file };
  });
}

export function savedLines(files: readonly Saved[]): string[] {
  return files.flatMap(({ path, chain, batch, transfers, expiresAt }) => [
    `Load this into Safe's Transaction Builder on ${chain}, and execute it by ${spokenTime(expiresAt)} ` +
      `(${counted(transfers, batch ? 'transfer' : 'refund')}):`,
    `  ${path}`,
  ]);
}
