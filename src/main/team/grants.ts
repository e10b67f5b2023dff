// Which changes of users and tokens need a second admin.
import { foldName } from '../../shared/contact.ts';
import { RefusedError } from '../../shared/errors.ts';
import type { Role, User } from '../../shared/team.ts';
import { listed } from '../../shared/words.ts';
import type { Principal } from '../access/principal.ts';
import { PERMISSIONS } from '../access/roles.ts';
import { changedValues } from '../desk/controls/changed-values.ts';
import type { TeamDb } from './tables.ts';
import type { Team } from './team.ts';
import { listUsers } from './users.ts';
import {
  basisOf,
  CHANGED_MEANWHILE,
  hold,
  needsSecondAdmin,
  type Proposal,
  type UserRequest,
} from './waiting.ts';

/** Rolls back a change that was made only to check it. */
class Rehearsed extends Error {}

/** Makes the change, or else checks that it could be made and holds it for a second admin. */
export async function makeOrHold<T>(
  team: Team,
  by: Principal,
  request: UserRequest,
  make: (team: Team) => Promise<T>,
): Promise<T> {
  let proposal: Proposal | undefined;

  const review: Team['review'] = async (db, go) => {
    const user = await subjectOf(db, request);
    const reason = (await needsSecondAdmin(db, by)) && whyItWaits(by, request, user);
    const made = await go();
    if (!reason) return made;

    const { subject, before, after } = made.change;
    proposal = {
      title: `${TITLES[request.kind]} ${subject}`,
      reasons: [reason],
      // A new user is given their id when they are added.
      changes: changedValues(before, after).filter(({ key }) => key !== 'id'),
      request,
      basis: basisOfUser(user),
    };
    throw new Rehearsed();
  };

  return make({ ...team, review }).catch((error: unknown) => {
    if (error instanceof Rehearsed && proposal) return hold(team, by, proposal);
    throw error;
  });
}

/** The same team, refusing the change if its user is no longer as they were. */
export function heldToBasis(team: Team, request: UserRequest, basis: string): Team {
  return {
    ...team,
    async review(db, go) {
      if ((await currentBasis(db, request)) !== basis) throw new RefusedError(CHANGED_MEANWHILE);
      return go();
    },
  };
}

export async function currentBasis(db: TeamDb, request: UserRequest): Promise<string> {
  return basisOfUser(await subjectOf(db, request));
}

const TITLES: Record<UserRequest['kind'], string> = {
  'add-user': 'Add the user',
  'set-roles': 'Change the roles of',
  invite: 'Send a new invitation to',
  'remove-user': 'Remove the user',
  'create-token': 'Create the token',
};

function basisOfUser(user: User | undefined): string {
  return basisOf([user?.id, user?.roles]);
}

async function subjectOf(db: TeamDb, request: UserRequest): Promise<User | undefined> {
  const name = foldName(request.kind === 'create-token' ? request.user : request.name);
  return (await listUsers(db)).find((each) => foldName(each.name) === name);
}

function whyItWaits(by: Principal, request: UserRequest, user: User | undefined): string | null {
  if (request.kind === 'add-user')
    return `It grants ${request.name} ${named(request.roles)}. ${shownTo('invitation')}`;
  // The change itself refuses a name that is no user's.
  if (!user) return null;

  const isOther = user.id !== by.id;
  const dethrones =
    isOther && user.roles.includes('admin') ? `It ends ${user.name}'s role as an admin.` : null;
  // A token may have fewer roles than its user, and must not give itself the rest.
  const takesOver = (what: string, roles: readonly Role[]): string | null =>
    isOther || roles.some((role) => !by.roles.includes(role))
      ? `Whoever holds the ${what} can act as ${user.name}, with ${named(roles)}. ${shownTo(what)}`
      : null;

  switch (request.kind) {
    case 'set-roles': {
      const gained = request.roles.filter((role) => addsPermission(role, user.roles));
      const loss = request.roles.includes('admin') ? null : dethrones;
      const gain = gained.length > 0 ? `It grants ${user.name} ${named(gained)}.` : null;
      return [gain, loss].filter(Boolean).join(' ') || null;
    }
    case 'remove-user':
      return dethrones;
    case 'create-token':
      return takesOver('token', request.roles ?? user.roles);
    case 'invite':
      // A token cannot give a fresh passkey, and an invitation would let it make one.
      return by.kind === 'token' && !isOther
        ? `A token asks for a new way to sign in as ${user.name}.`
        : takesOver('invitation', user.roles);
  }
}

/** Demoting an operator to a viewer grants nothing, and must not leave them paying meanwhile. */
function addsPermission(role: Role, held: readonly Role[]): boolean {
  return Object.values<{ roles: readonly Role[] }>(PERMISSIONS).some(
    ({ roles }) => roles.includes(role) && !held.some((each) => roles.includes(each)),
  );
}

function shownTo(what: string): string {
  return `The ${what} is shown only to the admin who approves.`;
}

function named(roles: readonly Role[]): string {
  return `the ${roles.length > 1 ? 'roles' : 'role'} ${listed(roles)}`;
}
