// A key is tied to a person by its name alone, so a name that is nobody's defeats that rule.
import { execFile } from 'node:child_process';
import { hostname } from 'node:os';
import { promisify } from 'node:util';
import type { Quorum } from '../../../../shared/policy.ts';
import { listed } from '../../../../shared/words.ts';
import type { Desk } from '../../model/desk.ts';
import { isSameName } from './approvers.ts';

/** A warning, or null if each approver with a key is a user: the team's, or else the system's. */
export async function unknownApprovers(desk: Desk, quorum: Quorum): Promise<string | null> {
  const members = await desk.members(desk.journal.db);
  const isTeam = members.length > 0;
  const unknown: string[] = [];

  for (const name of Object.keys(quorum.approvers)) {
    const isKnown = isTeam
      ? members.some((each) => isSameName(each.name, name))
      : await isSystemUser(name);
    if (!isKnown) unknown.push(JSON.stringify(name));
  }
  if (unknown.length === 0) return null;

  const [who, risk] = isTeam
    ? ['user', 'approve their own batch, or count twice']
    : ['system user of this computer', 'approve their own batch'];
  return `No ${who} is named ${listed(unknown).replace(/ and (?="[^"]*"$)/, ' or ')}. Somebody who works here under another name and holds such an approver's key could ${risk}.`;
}

/** `ann@laptop` names a user of another computer, which cannot be asked. */
async function isSystemUser(name: string): Promise<boolean> {
  const [user = '', host = hostname()] = name.toLowerCase().split('@');
  if (host.toLowerCase() !== hostname().toLowerCase()) return true;
  if (!/^[\p{L}_][\p{L}\p{N} ._-]*$/u.test(user)) return false;

  for (const spelling of new Set([user, name.slice(0, user.length)])) {
    const [command, ...args] =
      process.platform === 'win32' ? ['net', 'user', spelling] : ['id', '-u', spelling];
    const found = await promisify(execFile)(command, args, { timeout: 5_000 }).catch(() => null);
    if (found) return true;
  }
  return false;
}
