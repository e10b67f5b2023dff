import { type Command, InvalidArgumentError, Option } from 'commander';
import { INVITATION_DAYS, ROLES, type Role, type User } from '../../../../shared/team.ts';
import type { Invocation, Run } from '../invocation.ts';
import { DONE, type ExitStatus } from '../terminal.ts';
import { table } from '../text.ts';

export function addUsers(program: Command, run: Run): void {
  const users = program.command('users').description("the people who may use this home's server");

  users
    .command('list', { isDefault: true })
    .description('list them, with their roles')
    .action(() => run(listUsers));

  users
    .command('add <name>')
    .description('add a user, and print their invitation')
    .addOption(roleOption('their roles').makeOptionMandatory())
    .option('--email <address>', "by which the company's identity provider knows them")
    .action((name, { role, email }) =>
      run(async (it) => sayInvited(it, await it.api.users.add({ name, email, roles: role }))),
    );

  users
    .command('roles <name>')
    .description("replace a user's roles")
    .addOption(roleOption('all their roles').makeOptionMandatory())
    .action((name, { role }) => run((it) => setRoles(it, name, role)));

  users
    .command('invite <name>')
    .description("end a user's sessions and ways to sign in, and print a new invitation")
    .action((name) => run(async (it) => sayInvited(it, await it.api.users.invite({ name }))));

  users
    .command('remove <name>')
    .description('remove a user and their tokens, which ends their access at once')
    .action((name) => run((it) => removeUser(it, name)));
}

export function roleOption(description: string): Option {
  return new Option('--role <role...>', `${description}: ${ROLES.join(', ')}`).argParser(
    (text, earlier: readonly Role[] = []) => [...earlier, ...text.split(',').map(parseRole)],
  );
}

function parseRole(name: string): Role {
  const role = ROLES.find((each) => each === name.trim());
  if (!role) throw new InvalidArgumentError(`Choose from ${ROLES.join(', ')}.`);
  return role;
}

async function listUsers({ api, terminal }: Invocation): Promise<ExitStatus> {
  const users = await api.users.list();
  const rows = users.map(({ name, roles, email, invited }) => [
    name,
    roles.join(', '),
    email ?? '',
    invited ? 'invited' : '',
  ]);
  terminal.result({ users }, () => (users.length > 0 ? table(rows) : ['There are no users.']));
  return DONE;
}

function sayInvited(
  { terminal }: Invocation,
  invited: { user: User; invitation: string },
): ExitStatus {
  const { user, invitation } = invited;
  terminal.result(invited, () => [
    `Give this to ${user.name} alone. It works once, within ${INVITATION_DAYS} days.`,
    invitation,
  ]);
  if (!URL.canParse(invitation))
    terminal.say('No server has run yet, so it is no link. They paste it on the sign-in page.');
  return DONE;
}

async function setRoles(
  { api, terminal }: Invocation,
  name: string,
  roles: Role[],
): Promise<ExitStatus> {
  const user = await api.users.setRoles({ name, roles });
  terminal.result({ user }, () => [`${user.name} is now: ${user.roles.join(', ')}.`]);
  return DONE;
}

async function removeUser({ api, terminal }: Invocation, name: string): Promise<ExitStatus> {
  const user = await api.users.remove({ name });
  terminal.result({ user }, () => [
    `${user.name} is removed. Their sessions and tokens have ended.`,
  ]);
  return DONE;
}
