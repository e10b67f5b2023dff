// Changes that wait for a second admin. They are kept beside the users, so no restore brings one back.
import { createHash, randomBytes } from 'node:crypto';
import type { ChangedValue } from '../../shared/audit.ts';
import { RefusedError } from '../../shared/errors.ts';
import { quoted } from '../../shared/parsed.ts';
import type { ListName } from '../../shared/screening/lists.ts';
import { WaitingError } from '../../shared/waiting.ts';
import { LOCAL_USER } from '../access/local.ts';
import type { Principal } from '../access/principal.ts';
import { sidesOf } from '../desk/controls/changed-values.ts';
import type { Part } from '../desk/setup/settings/parts.ts';
import type { TeamDb } from './tables.ts';
import { type Change, change, type Team } from './team.ts';
import type { NewToken } from './tokens.ts';
import { listUsers, type NewUser } from './users.ts';

export type UserRequest =
  | ({ kind: 'add-user' } & NewUser)
  | ({ kind: 'set-roles' } & Omit<NewUser, 'email'>)
  | { kind: 'invite' | 'remove-user'; name: string }
  | ({ kind: 'create-token' } & NewToken);

type Request =
  | UserRequest
  | { kind: 'settings'; parts: Part[] }
  | { kind: 'restore'; name: string }
  | { kind: 'prune-list'; list: ListName; digest: string };

export type Proposal = {
  title: string;
  reasons: string[];
  changes: ChangedValue[];
  /** It may hold a secret, such as a node's URL, and is never shown. */
  request: Request;
  /** A digest of what the request changes, as it was then. */
  basis: string;
};

export type Waiting = Proposal & {
  id: string;
  at: string;
  proposer: Pick<Principal, 'id' | 'name'>;
};

export const CHANGED_MEANWHILE = 'What it changes has changed since it was proposed.';

export function basisOf(state: unknown): string {
  return createHash('sha256')
    .update(JSON.stringify([state]))
    .digest('hex');
}

/** An admin who is only invited counts, or a fresh invitation would take them out of the count. */
export async function adminIds(db: TeamDb): Promise<string[]> {
  return (await listUsers(db)).filter(({ roles }) => roles.includes('admin')).map(({ id }) => id);
}

/** Whoever has a shell in the home can edit its files anyway. */
export async function needsSecondAdmin(db: TeamDb, by: Principal): Promise<boolean> {
  return by.id !== LOCAL_USER.id && (await adminIds(db)).length > 1;
}

/** Oldest first. */
export async function listWaiting(db: TeamDb): Promise<Waiting[]> {
  const rows = await db
    .selectFrom('waiting_changes')
    .selectAll()
    .orderBy('at')
    .orderBy('id')
    .execute();
  return rows.map(({ id, at, data }) => ({ id, at, ...JSON.parse(data) }));
}

export async function requireWaiting(db: TeamDb, id: string): Promise<Waiting> {
  const waiting = (await listWaiting(db)).find((each) => each.id === id);
  if (!waiting) throw new RefusedError(`No change waits under the id ${quoted(id)}.`);
  return waiting;
}

/** Keeps the proposal, and throws to say so. A repeat of one that still waits adds nothing. */
export async function hold(team: Team, by: Principal, proposal: Proposal): Promise<never> {
  const data = JSON.stringify({ ...proposal, proposer: { id: by.id, name: by.name } });
  const same = team.db.selectFrom('waiting_changes').select('id').where('data', '=', data);

  const id =
    (await same.executeTakeFirst())?.id ??
    (await change(team, async (db) => {
      const row = { id: `c_${randomBytes(5).toString('hex')}`, at: team.now().toISOString(), data };
      await db.insertInto('waiting_changes').values(row).execute();
      const step = stepOf({ ...proposal, ...row }, 'proposed a change', proposal.reasons.join(' '));
      return { change: step, result: row.id };
    }));
  throw new WaitingError(id, proposal.reasons);
}

/** Ends its wait. Of two admins who decide at once, the second is refused. */
export function decide(team: Team, id: string, act: string, reason?: string): Promise<void> {
  return change(team, async (db) => {
    const waiting = await requireWaiting(db, id);
    await db.deleteFrom('waiting_changes').where('id', '=', id).execute();
    return { change: stepOf(waiting, act, reason), result: undefined };
  });
}

export function stepOf(
  { id, title, changes }: Pick<Waiting, 'id' | 'title' | 'changes'>,
  act: string,
  reason?: string,
): Change {
  return { area: 'changes', subject: `${title} (${id})`, ...sidesOf(changes), act, reason };
}
