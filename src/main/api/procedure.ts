import { ORPCError, os, ValidationError } from '@orpc/server';
import type { Network } from '../../shared/config.ts';
import type { DeskEvent } from '../../shared/desk-event.ts';
import { KeyLockedError, messageOf, RefusedError, UnavailableError } from '../../shared/errors.ts';
import type { Log } from '../../shared/log.ts';
import type { PracticeControls } from '../../shared/practice-network.ts';
import { WaitingError } from '../../shared/waiting.ts';
import { StepUpError } from '../access/fresh.ts';
import { ForbiddenError, type Principal, requirePermission } from '../access/principal.ts';
import type { Permission } from '../access/roles.ts';
import type { Desk } from '../desk/model/desk.ts';
import type { ConfigStore } from '../desk/setup/settings/config-store.ts';
import type { Backup, Restored, Restorer } from '../journal/backups/backups.ts';
import { explainFileError } from '../journal/sqlite/file.ts';
import type { Vault } from '../signers/vault.ts';
import type { TeamDb } from '../team/tables.ts';
import type { Team } from '../team/team.ts';

/** What a host hands to the API. */
export type Context = {
  /** Who makes the call. */
  principal: Principal;
  /** On a server: throws unless it is an unused code from the caller's authenticator app. */
  requireCode?(code: string): Promise<void>;
  /** The home. */
  folder: string;
  configStore: ConfigStore;
  storage: {
    backUp(): Promise<Backup>;
    restore(file: string, network: Network, by: Restorer): Promise<Restored>;
  };
  /** The desk, with the current config.json. Its events name `by` as their author. */
  open(by: Principal): Promise<Desk>;
  /** Starts the home's own network, if it has one and that is down. */
  connect(): Promise<void>;
  /** Makes the team's database, if the home has none. */
  openTeam(): Promise<TeamDb>;
  hasTeam(): boolean;
  practice: PracticeControls;
  vault: Vault;
  log: Log;
  events(signal: AbortSignal | undefined): AsyncIterable<DeskEvent>;
  /** Says that there may be work to do. */
  wake(): void;
};

const base = os.$context<Context>();

/** Every error leaves with its message, and a code that says whether trying again can help. */
const explainErrors = base.middleware(async ({ context, path, next }) => {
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

/** Routes whose procedures all name a permission. One that is built some other way does not fit. */
export type GuardedRoutes = {
  [name: string]: { '~orpc': { meta: { permission: Permission } } } | GuardedRoutes;
};

/** Refuses a caller without the permission before the input is read or the home is opened. */
export function procedure(permission: Permission) {
  return base
    .$meta({ permission })
    .use(explainErrors)
    .use(({ context, next }) => {
      requirePermission(context.principal, permission);
      return next();
    });
}

/** Needs the journal alone. */
export function offline(permission: Permission) {
  return procedure(permission).use(async ({ context, next }) =>
    next({ context: { desk: await context.open(context.principal) } }),
  );
}

/** Needs the team's database too. */
export function withTeam(permission: Permission) {
  return offline(permission).use(async ({ context, next }) => {
    const { journal, realNow: now } = context.desk;
    return next({
      context: { team: { db: await context.openTeam(), journal, now } satisfies Team },
    });
  });
}

/** Needs the chains too. */
export function online(permission: Permission) {
  return procedure(permission).use(async ({ context, next }) => {
    await context.connect();
    return next({ context: { desk: await context.open(context.principal) } });
  });
}

export function toApiError(thrown: unknown): ORPCError<string, unknown> {
  const error = explainFileError(thrown);
  const message = messageOf(error);

  if (error instanceof ForbiddenError) return new ORPCError('REFUSED', { status: 403, message });
  if (error instanceof StepUpError)
    return new ORPCError('REFUSED', { status: 400, message, data: { stepUp: true } });
  if (error instanceof WaitingError)
    return new ORPCError('REFUSED', { status: 400, message, data: { waiting: error.id } });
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
