import { homeFolder } from '../home-folder.ts';
import { invoke } from './invocation.ts';
import { createProgram, type GlobalOptions } from './program.ts';
import { reportError } from './report-error.ts';
import { createTerminal, NEEDS_ATTENTION } from './terminal.ts';

// bin/waybill.js may be the parent process. If it is killed, this process must not live on unseen.
process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
process.channel?.unref();

// `waybill list | head` closes the pipe early, which is no reason to stop halfway. Nor is a full
// disk under `> FILE`, but then the caller must be told that the output is incomplete.
let unwritten: Error | undefined;
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') unwritten ??= error;
  });
}
process.on('exit', () => {
  if (!unwritten) return;
  process.exitCode ||= NEEDS_ATTENTION;
  process.stderr.write(`error: The output could not be written in full (${unwritten.message}).\n`);
});

const program = createProgram(async (command) => {
  const { home, server, json = false, yes = false } = program.opts<GlobalOptions>();
  const terminal = createTerminal({ json, yes });
  const url = server ?? (process.env.WAYBILL_SERVER || undefined);
  if (home && url && !server) terminal.say('WAYBILL_SERVER is set, so this runs on that server.');

  process.exitCode = await invoke(homeFolder(home), terminal, command, url);
});

await program.parseAsync().catch((error: unknown) => {
  const terminal = createTerminal({ json: process.argv.includes('--json'), yes: false });
  process.exitCode = reportError(error, terminal);
});
