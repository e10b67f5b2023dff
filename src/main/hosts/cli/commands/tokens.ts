import type { Command } from 'commander';
import type { Role } from '../../../../shared/team.ts';
import type { Invocation, Run } from '../invocation.ts';
import { DONE, type ExitStatus } from '../terminal.ts';
import { table } from '../text.ts';
import { roleOption } from './users.ts';

export function addTokens(program: Command, run: Run): void {
  const tokens = program.command('tokens').description("API tokens for this home's server");

  tokens
    .command('list', { isDefault: true })
    .description('list them, with their users and roles')
    .action(() => run(listTokens));

  tokens
    .command('create <name>')
    .description('create a token, and print it once')
    .requiredOption('--user <name>', 'the user that it acts for')
    .addOption(roleOption("only these of its user's roles"))
    .action((name, options) => run((it) => createToken(it, name, options)));

  tokens
    .command('revoke <name>')
    .description("end a token's access at once")
    .action((name) => run((it) => revokeToken(it, name)));
}

async function listTokens({ api, terminal }: Invocation): Promise<ExitStatus> {
  const tokens = await api.tokens.list();
  const rows = tokens.map(({ name, user, roles, createdAt }) => [
    name,
    user,
    roles.join(', '),
    createdAt,
  ]);
  terminal.result({ tokens }, () => (tokens.length > 0 ? table(rows) : ['There are no tokens.']));
  return DONE;
}

async function createToken(
  { api, terminal }: Invocation,
  name: string,
  { user, role }: { user: string; role?: Role[] },
): Promise<ExitStatus> {
  const token = await api.tokens.create({ name, user, roles: role });
  terminal.result({ token }, () => [token]);
  terminal.say('Keep it secret. It cannot be shown again.');
  return DONE;
}

async function revokeToken({ api, terminal }: Invocation, name: string): Promise<ExitStatus> {
  const revoked = await api.tokens.revoke({ name });
  terminal.result({ revoked }, () => [`The token ${revoked.name} is revoked.`]);
  return DONE;
}
