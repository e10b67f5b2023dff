// Who may approve. A person is one approver, whether they approve on a screen, with a key or both.
import type { Address } from 'viem';
import { foldName } from '../../../../shared/contact.ts';
import type { Quorum } from '../../../../shared/policy.ts';
import type { Member } from '../../../../shared/team.ts';
import { LOCAL_USER } from '../../../access/local.ts';
import type { Principal } from '../../../access/principal.ts';
import type { Authors } from '../../../journal/queries/approvals.ts';

export type Approver = {
  name: string;
  /** The id of the user who has that name. */
  user?: string | undefined;
  key?: Address;
  onScreen: boolean;
};

/** As things stand now. A removed user's key no longer counts. */
export function approversUnder(
  { approvers, users = [] }: Quorum,
  members: readonly Member[],
): Approver[] {
  const byName = new Map<string, Approver>();

  for (const { id, name, roles } of members) {
    const isNamed = users === 'any' || users.some((each) => isSameName(each, name));
    if (isNamed && roles.includes('approver'))
      byName.set(foldName(name), { name, user: id, onScreen: true });
  }

  const keyholders: Approver[] = [];
  for (const [name, key] of Object.entries(approvers)) {
    const member = members.find((each) => isSameName(each.name, name));
    if (member?.removed) continue;
    if (member && keyholders.some(({ user }) => user === member.id)) continue;

    keyholders.push({ name, user: member?.id, key, onScreen: byName.delete(foldName(name)) });
  }
  return [...keyholders, ...byName.values()];
}

export function isSameName(a: string, b: string): boolean {
  return foldName(a) === foldName(b);
}

/** The local desk has no users, so there a name is all that tells two people apart. */
export function isCaller({ name, user }: Approver, principal: Principal): boolean {
  return principal.id === LOCAL_USER.id ? isAmong(name, [principal.name]) : user === principal.id;
}

/** Names are compared too: older events have no id, nor has a command run in the server's home. */
export function isAuthor({ name, user }: Approver, { names, ids }: Authors): boolean {
  return (user !== undefined && ids.includes(user)) || isAmong(name, names);
}

/** An author's name may end in `@host`. */
function isAmong(name: string, authors: readonly string[]): boolean {
  return authors
    .flatMap((author) => [author, author.replace(/@[^@]*$/, '')])
    .some((each) => each.toLowerCase() === name.toLowerCase());
}
