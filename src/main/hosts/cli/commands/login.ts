import type { Command } from 'commander';
import { LOGIN_DAYS } from '../../../../shared/device.ts';
import { failureIn, RefusedError } from '../../../../shared/errors.ts';
import { serverAt } from '../../remote/address.ts';
import type { Invocation, Run } from '../invocation.ts';
import { readLogins, saveLogin } from '../logins.ts';
import { DONE, type ExitStatus, NEEDS_ATTENTION } from '../terminal.ts';

export function addLogin(program: Command, run: Run): void {
  program
    .command('login <url>')
    .description("sign in to a team's server in a browser, and save a token for --server")
    .action((url) => run((it) => login(it, url)));

  program
    .command('logout [url]')
    .description('revoke a saved token, and forget it')
    .action((url) => run((it) => logout(it, url)));
}

async function login({ terminal, home }: Invocation, url: string): Promise<ExitStatus> {
  const { revokeLogin, startLogin } = await import('../../remote/device-login.ts');
  const { apiOf, tokenInEnvironment } = await import('../remote.ts');
  const server = serverAt(url);
  const earlier = readLogins(home)[server];

  const started = await startLogin(server, 'Command line');
  terminal.say(`Open ${started.page}`, `and confirm the code ${started.code}. Waiting…`);
  const token = await started.token();
  saveLogin(home, server, token);
  if (earlier && (await failureIn(() => revokeLogin(server, earlier))))
    terminal.say('The token of your earlier login could not be revoked. An admin can revoke it.');

  const { name, roles } = await apiOf(server, token).me();
  terminal.result({ server, name, roles }, () => [
    `Signed in to ${server} as ${name}: ${roles.join(', ')}. This lasts ${LOGIN_DAYS} days.`,
    `A command goes there only with --server ${server}, or with WAYBILL_SERVER.`,
  ]);
  if (tokenInEnvironment(server)) terminal.say('WAYBILL_TOKEN is set, and is used in its place.');
  return DONE;
}

async function logout(invocation: Invocation, url: string | undefined): Promise<ExitStatus> {
  const { terminal, home } = invocation;
  const logins = readLogins(home);
  const saved = Object.keys(logins);
  const given = url ?? invocation.server;
  if (given === undefined && saved.length > 1)
    throw new RefusedError(`Say which server: ${saved.join(' or ')}.`);

  const server = given === undefined ? saved[0] : serverAt(given);
  const token = server && logins[server];
  if (!server || !token)
    throw new RefusedError(`No login is saved${server ? ` for ${server}` : ''}.`);

  const { revokeLogin } = await import('../../remote/device-login.ts');
  const failure = await failureIn(() => revokeLogin(server, token));
  saveLogin(home, server, undefined);

  terminal.result({ server, revoked: !failure }, () =>
    failure
      ? [failure, 'The token is forgotten here, but is valid until an admin revokes it.']
      : [`Signed out of ${server}. The token is revoked.`],
  );
  return failure ? NEEDS_ATTENTION : DONE;
}
