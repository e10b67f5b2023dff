import type { Member } from '../../shared/team.ts';
import type { TeamDb } from './tables.ts';
import { splitRoles } from './users.ts';

/** Everyone who is or was a user, by name. */
export async function listMembers(db: TeamDb): Promise<Member[]> {
  const members = await db
    .selectFrom('members')
    .select(['id', 'name', 'roles', 'removed_at'])
    .orderBy('folded')
    .execute();

  return members.map(({ id, name, roles, removed_at }) => ({
    id,
    name,
    roles: removed_at ? [] : splitRoles(roles),
    removed: removed_at !== null,
  }));
}
