import { ORPCError, os, ValidationError } from '@orpc/server';
import type { DeskEvent } from '../../shared/desk-event.ts';
import { KeyLockedError, messageOf, RefusedError, UnavailableError } from '../../shared/errors.ts';
import type { Log } from '../../shared/log.ts';
import type { PracticeControls } from '../../shared/practice-network.ts';
import type { Desk } from '../desk/model/desk.ts';
import type { ConfigEdit } from '../desk/setup/settings/change.ts';
import { explainFileError } from '../journal/sqlite/file.ts';
import type { Vault } from '../signers/vault.ts';

/** What a host hands to the API. */
export type Context = {
  /** The home. */
  folder: string;
  /** Saves the edit whole, or refuses it and leaves config.json as it was. */
  editConfig(edit: ConfigEdit): void;
  /** The desk, as config.json now stands. */
  open(): Promise<Desk>;
  /** Starts the home's own network, if it has one and that is down. */
  connect(): Promise<void>;
  practice: PracticeControls;
  vault: Vault;
  log: Log;
  events(signal: AbortSignal | undefined): AsyncIterable<DeskEvent>;
  /** Says that there may be work to do. */
  wake(): void;
};

/** Every error leaves with its message, and a code that says whether trying again can help. */
export const procedure = os.$context<Context>().use(async ({ context, path, next }) => {
  try {
    return await next();
  } catch (error) {
    const failure = toApiError(error);
    const { code, message, cause } = failure;
    const stack = cause instanceof Error ? cause.stack : undefined;

    // Never the input, which may be a passphrase or a key.
    context.log(stack ? 'error' : 'warn', 'call failed', {
      call: path.join('.'),
      code,
      message,
      stack,
    });
    throw failure;
  }
});

/** Needs the journal alone. */
export const offline = procedure.use(async ({ context, next }) =>
  next({ context: { desk: await context.open() } }),
);

/** Needs the chains too. */
export const online = procedure.use(async ({ context, next }) => {
  await context.connect();
  return next({ context: { desk: await context.open() } });
});

export function toApiError(thrown: unknown): ORPCError<string, unknown> {
  const error = explainFileError(thrown);
  const message = messageOf(error);

  if (error instanceof RefusedError) return new ORPCError('REFUSED', { status: 400, message });
  if (error instanceof UnavailableError) {
    const data = error instanceof KeyLockedError ? { locked: error.account } : undefined;
    return new ORPCError('UNAVAILABLE', { status: 503, message, data });
  }
  if (!(error instanceof ORPCError)) {
    return new ORPCError('INTERNAL_SERVER_ERROR', { message, cause: error });
  }
  if (!(error.cause instanceof ValidationError)) return error;

  const errors = error.cause.issues.map(
    ({ path = [], message }) => `${path.join('.')}: ${message}`,
  );
  return new ORPCError('REFUSED', { status: 400, message: errors.join('; ') });
}
