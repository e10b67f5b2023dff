import { createORPCClient } from '@orpc/client';
import { RefusedError } from '../../../shared/errors.ts';
import type { Api } from '../../api/client.ts';
import { serverAt } from '../remote/address.ts';
import { linkTo } from '../remote/link.ts';
import type { Invocation } from './invocation.ts';
import { readLogins } from './logins.ts';
import type { Terminal } from './terminal.ts';

export function apiOf(server: string, token: string): Api {
  const advice = `Run \`waybill login ${server}\`, or set WAYBILL_TOKEN to a token that is valid.`;
  return createORPCClient(linkTo(server, token, advice));
}

/** Where WAYBILL_SERVER says whose it is, `--server` cannot send it to another. */
export function tokenInEnvironment(server: string): string | undefined {
  const { WAYBILL_SERVER: own, WAYBILL_TOKEN: token } = process.env;
  return own && URL.parse(own)?.origin !== server ? undefined : token?.trim() || undefined;
}

/** For a command that runs against a server. The home gives it a saved token, and nothing else. */
export function remoteInvocation(home: string, url: string, terminal: Terminal): Invocation {
  const server = serverAt(url);
  let api: Api | undefined;

  function connect(): Api {
    const token = tokenInEnvironment(server) ?? readLogins(home)[server];
    if (token) return apiOf(server, token);

    const otherwise = process.env.WAYBILL_TOKEN?.trim()
      ? '. WAYBILL_TOKEN is for WAYBILL_SERVER alone'
      : ', or set WAYBILL_TOKEN';
    throw new RefusedError(
      `You are not signed in to ${server}. Run \`waybill login ${server}\`${otherwise}.`,
    );
  }

  // A command that reaches for the home is refused, so none can act on the wrong desk.
  function refuse(): never {
    throw new RefusedError(
      `This command works on a home's own files, so it cannot run against ${server}. Run it in the server's home, without --server or WAYBILL_SERVER.`,
    );
  }

  return {
    terminal,
    server,
    home,
    get api() {
      api ??= connect();
      return api;
    },
    get reads() {
      return this.api.transfers;
    },
    get folder() {
      return refuse();
    },
    get storage() {
      return refuse();
    },
  };
}
