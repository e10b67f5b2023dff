// A team's server in this process, and its clients.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createORPCClient } from '@orpc/client';
import { RPCLink } from '@orpc/client/fetch';
import { createRouterClient } from '@orpc/server';
import { LOCAL_USER } from '../../src/main/access/local.ts';
import type { Api } from '../../src/main/api/client.ts';
import { router } from '../../src/main/api/router.ts';
import { type ServerOptions, startServer } from '../../src/main/hosts/server/server.ts';
import { createToken } from '../../src/main/team/tokens.ts';
import { addUser } from '../../src/main/team/users.ts';
import type { Role } from '../../src/shared/team.ts';
import { visitorOf } from './sign-in.ts';

export type TestServer = Awaited<ReturnType<typeof startTestServer>>;

type Options = Partial<ServerOptions> & {
  /** Left out, it is a new home with no chains, which `close` deletes. */
  folder?: string;
  databaseUrl?: string;
};

export function clientOf(url: string, headers: Record<string, string>): Api {
  return createORPCClient(new RPCLink({ url: `${url}/rpc`, headers }));
}

/** The caller closes it: `onTestFinished(server.close)`, before the home's own clean-up. */
export async function startTestServer({ folder: given, databaseUrl, ...options }: Options = {}) {
  const folder = given ?? mkdtempSync(join(tmpdir(), 'waybill-'));
  // A practice home with no chains would start a network.
  if (!given) writeFileSync(join(folder, 'config.json'), '{"network": "testnet"}');

  const services = { say() {}, ...(databaseUrl && { databaseUrl }) };
  const server = await startServer(folder, { port: 0, ...options }, services);
  const direct = `http://127.0.0.1:${server.port}`;
  let closing: Promise<void> | undefined;

  async function team() {
    const { journal, now } = await server.context.open(LOCAL_USER);
    return { db: await server.context.openTeam(), journal, now };
  }

  /** Adds the user, with a token of the same name. */
  async function addMember(name: string, ...roles: Role[]) {
    const { user, invitation } = await addUser(await team(), { name, roles });
    const token = await createToken(await team(), { name, user: name });
    return { user, invitation, token, api: clientOf(direct, { authorization: `Bearer ${token}` }) };
  }

  return {
    url: server.url,
    /** Where it listens, whatever `url` says. */
    direct,
    folder,
    context: server.context,
    team,
    /** As a command in the server's home. */
    local: createRouterClient(router, { context: { ...server.context, principal: LOCAL_USER } }),
    addUser: addMember,
    /** A client over HTTP, as a new user with a token. */
    as: async (name: string, ...roles: Role[]) => (await addMember(name, ...roles)).api,

    /** A new user with a session, which is fresh. `key` is their authenticator app's. */
    async signIn(name: string, ...roles: Role[]) {
      const { user, invitation } = await addUser(await team(), { name, roles });
      const visitor = visitorOf(server.url, direct);
      const { key } = await visitor.accept(invitation);
      return { user, visitor, key, api: clientOf(direct, visitor.headers()) };
    },

    close(): Promise<void> {
      closing ??= server.close().then(() => {
        if (!given) rmSync(folder, { recursive: true, force: true });
      });
      return closing;
    },
  };
}
