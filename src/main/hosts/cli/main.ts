import { CommanderError } from 'commander';
import { RefusedError } from '../../../shared/errors.ts';
import { toApiError } from '../../api/procedure.ts';
import { homeFolder } from '../home-folder.ts';
import { invoke } from './invocation.ts';
import { createProgram, type GlobalOptions } from './program.ts';
import { createTerminal, DONE, type ExitStatus, NEEDS_ATTENTION, REFUSED } from './terminal.ts';

// bin/waybill.js may stand between us and the shell. If it is killed, this must not live on unseen.
process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
process.channel?.unref();

// `waybill list | head` closes the pipe early, and that is no reason to stop halfway. Nor is a full
// disk under `> FILE`, but then the caller must not take what was written for the whole.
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
  const { home, json = false, yes = false } = program.opts<GlobalOptions>();
  process.exitCode = await invoke(homeFolder(home), createTerminal({ json, yes }), command);
});

await program.parseAsync().catch((error: unknown) => {
  process.exitCode = report(error);
});

function report(error: unknown): ExitStatus {
  // Commander has printed its own help, version or complaint.
  const usage = error instanceof CommanderError;
  if (usage && error.exitCode === 0) return DONE;

  const { code, message, cause } = toApiError(usage ? new RefusedError(error.message) : error);
  const terminal = createTerminal({ json: process.argv.includes('--json'), yes: false });

  if (!usage) terminal.say(`error: ${message}`);
  if (cause instanceof Error && cause.stack) terminal.say(...cause.stack.split('\n').slice(1));
  terminal.result({ error: { code, message } }, () => []);

  return code === 'REFUSED' ? REFUSED : NEEDS_ATTENTION;
}
