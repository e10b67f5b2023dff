import { CommanderError } from 'commander';
import { RefusedError } from '../../../shared/errors.ts';
import { waitingIn } from '../../../shared/waiting.ts';
import { toApiError } from '../../api/procedure.ts';
import { DONE, type ExitStatus, NEEDS_ATTENTION, REFUSED, type Terminal } from './terminal.ts';

/** Prints why a command failed, and gives its exit status. */
export function reportError(error: unknown, terminal: Terminal): ExitStatus {
  // Commander has printed its own help, version or complaint.
  const usage = error instanceof CommanderError;
  if (usage && error.exitCode === 0) return DONE;

  const failure = toApiError(usage ? new RefusedError(error.message) : error);
  const { code, message, cause } = failure;

  const id = waitingIn(failure);
  if (id) {
    terminal.say(`${message} It waits as ${id}.`);
    terminal.result({ waiting: { id, message } }, () => []);
    return NEEDS_ATTENTION;
  }

  if (!usage) terminal.say(`error: ${message}`);
  if (cause instanceof Error && cause.stack) terminal.say(...cause.stack.split('\n').slice(1));
  terminal.result({ error: { code, message } }, () => []);

  return code === 'REFUSED' ? REFUSED : NEEDS_ATTENTION;
}
