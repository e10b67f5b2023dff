import type { Command } from 'commander';
import type { Role } from '../../../../shared/team.ts';
import type { Invocation, Run } from '../invocation.ts';
import { DONE, type ExitStatus } from '../terminal.ts';
import { table } from '../text.ts';
import { CODE_OPTION, codeFor } from './inbox.ts';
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
    .option(...CODE_OPTION)
    .action((name, options) => run((it) => createToken(it, name, options)));

  tokens
    .command('revoke <name>')
    .description("end a token's access at once")
    .action((name) => run((it) => revokeToken(it, name)));
}

async function listTokens({ api, terminal }: Invocation): Promise<ExitStatus> {
  const tokens = await api.tokens.list();
  const rows = tokens.map(({ name, user, roles, createdAt, expiresAt }) => [
    name,
    user,
    roles.join(', '),
    createdAt,
    expiresAt ? `expires ${expiresAt}` : 'never expires',
  ]);
  terminal.result({ tokens }, () => (tokens.length > 0 ? table(rows) : ['There are no tokens.']));
  return DONE;
}

async function createToken(
  invocation: Invocation,
  name: string,
  options: { user: string; role?: Role[]; code?: string },
): Promise<ExitStatus> {
  const { api, terminal } = invocation;
  const code = await codeFor(invocation, options.code);
  const token = await api.tokens.create({ name, user: options.user, roles: options.role, code });
  terminal.result({ token }, () => [token]);
  terminal.say('Keep it secret. It cannot be shown again.');
  return DONE;
}

async function revokeToken({ api, terminal }: Invocation, name: string): Promise<ExitStatus> {
  const revoked = await api.tokens.revoke({ name });
  terminal.result({ revoked }, () => [`The token ${revoked.name} is revoked.`]);
  return DONE;
}
