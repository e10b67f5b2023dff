import { createRouterClient, lazy, type RouterClient } from '@orpc/server';
import { LOCAL_USER } from '../../access/local.ts';
import type { Api } from '../../api/client.ts';
import { transferReads } from '../../api/transfer-reads.ts';
import { contextOf, createHome } from '../home.ts';
import type { Storage } from '../storage/storage.ts';
import type { ExitStatus, Terminal } from './terminal.ts';

/** What a command works with. Like the other hosts, it reaches the desk through the API alone. */
export type Invocation = {
  /** Loaded by its first call. */
  api: Api;
  /** The part of `api.transfers` that needs nothing more loaded. */
  reads: RouterClient<typeof transferReads>;
  terminal: Terminal;
  /** The origin of the server that the command runs against, if it does. */
  server?: string;
  /** This computer's home, for its saved logins. It is not the desk's if there is a server. */
  home: string;
  /** The desk's home. With a server, reading this or `storage` refuses the command. */
  folder: string;
  /** For the few commands that must run even if the journal will not open. */
  storage: Storage;
};

export type Run = (command: (invocation: Invocation) => Promise<ExitStatus>) => Promise<void>;

const router = lazy(async () => ({ default: (await import('../../api/router.ts')).router }));

export async function invoke<T>(
  folder: string,
  terminal: Terminal,
  command: (invocation: Invocation) => Promise<T>,
  server?: string,
): Promise<T> {
  if (server !== undefined)
    return command((await import('./remote.ts')).remoteInvocation(folder, server, terminal));

  const home = createHome(folder, terminal);
  const context = contextOf(home, LOCAL_USER);

  try {
    const api = createRouterClient(router, { context });
    const reads = createRouterClient(transferReads, { context, path: ['transfers'] });
    return await command({ api, reads, terminal, home: folder, folder, storage: home.storage });
  } finally {
    await home.close();
  }
}
