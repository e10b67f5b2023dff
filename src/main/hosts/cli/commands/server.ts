import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import type { Command } from 'commander';
import { messageOf, RefusedError } from '../../../../shared/errors.ts';
import { wholeNumber } from '../arguments.ts';
import { onInterrupt } from '../interrupt.ts';
import type { Invocation, Run } from '../invocation.ts';
import { DONE, type ExitStatus } from '../terminal.ts';

type Options = { port: number; host?: string; url?: string; cert?: string; key?: string };

export function addServer(program: Command, run: Run): void {
  program
    .command('server')
    .description('serve this home to a team, and keep it sending and tracking')
    .option(
      '--port <number>',
      'the port to listen on; 0 is any free one',
      wholeNumber(0, 65_535),
      8720,
    )
    .option('--host <address>', 'the address to listen on; any but loopback needs an https --url')
    .option('--url <url>', 'where people reach it; https with no --cert means behind a TLS proxy')
    .option('--cert <file>', 'its TLS certificate chain, in PEM')
    .option('--key <file>', "that certificate's private key, in PEM")
    .action((options) => run((it) => serveTeam(it, options)));
}

async function serveTeam({ folder, terminal }: Invocation, options: Options): Promise<ExitStatus> {
  const signal = onInterrupt();
  const { startServer } = await import('../../server/server.ts');
  const { listUsers } = await import('../../../team/users.ts');
  const server = await startServer(
    folder,
    { ...options, tls: readTls(options) },
    { say: terminal.say },
  );

  try {
    const { url } = server;
    const users = await listUsers(await server.context.openTeam());
    terminal.result({ url }, () => [`The team's desk is at ${url}`]);
    if (users.length === 0)
      terminal.say('Nobody can sign in yet. Run: waybill users add NAME --role admin');

    if (!signal.aborted) await once(signal, 'abort');
    terminal.say('Stopping, once the work under way is done.');
  } finally {
    await server.close();
  }
  return DONE;
}

function readTls({ cert, key }: Options): { cert: string; key: string } | undefined {
  if (cert === undefined && key === undefined) return undefined;
  if (!cert || !key) throw new RefusedError('Give both --cert and --key.');

  try {
    return { cert: readFileSync(cert, 'utf8'), key: readFileSync(key, 'utf8') };
  } catch (error) {
    throw new RefusedError(`The certificate or its key cannot be read (${messageOf(error)}).`);
  }
}
