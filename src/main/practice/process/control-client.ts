import { once } from 'node:events';
import { realpathSync } from 'node:fs';
import type { IncomingMessage } from 'node:http';
import { text } from 'node:stream/consumers';
import type { Address } from 'viem';
import { messageOf, UnavailableError } from '../../../shared/errors.ts';
import type { Conduct, PracticeStatus, SolverMode } from '../../../shared/practice-network.ts';
import { readRecord } from '../folder.ts';
import { errorOf } from './fault.ts';
import { isAlive } from './pid.ts';

export type Command =
  | { name: 'status' }
  | { name: 'up'; blockTime?: number }
  | { name: 'down' }
  | { name: 'solver'; mode: SolverMode }
  | { name: 'service'; rail: string; conduct: Conduct }
  | { name: 'deposit'; recipient: Address }
  | { name: 'advance'; seconds: number };

/** How to reach the running network. A crash leaves this record behind, and a copy takes it along. */
export type ControlRecord = { home: string; pid: number; port: number; secret: string };

/** The status of an answer that carries a Fault. */
export const COMMAND_FAILED = 422;

const PATIENCE_MS = 120_000;

/** Gives the status after the command, or nothing where no network is there to carry it out. */
export async function sendCommand(
  home: string,
  command: Command,
): Promise<PracticeStatus | undefined> {
  const control = readRecord<ControlRecord>(home, 'control');
  if (!control || control.home !== realpathSync(home) || !isAlive(control.pid)) return undefined;

  const answer = await post(control, command).catch((error: NodeJS.ErrnoException) => {
    // A network that stops may cut a command short. Only an advance is unsafe to send again.
    const cutShort = error.code === 'ECONNRESET' || error.code === 'EPIPE';
    if (error.code === 'ECONNREFUSED' || (cutShort && command.name !== 'advance')) return undefined;

    throw new UnavailableError(`The practice network did not answer: ${messageOf(error)}`);
  });

  if (answer?.status === COMMAND_FAILED) throw errorOf(JSON.parse(answer.body));
  return answer?.status === 200 ? JSON.parse(answer.body) : undefined;
}

async function post(
  { port, secret }: ControlRecord,
  command: Command,
): Promise<{ status?: number; body: string }> {
  // Importing it loads Node's WebSocket client too, which takes as long as Node takes to start.
  const { request } = await import('node:http');
  const sent = request({
    host: '127.0.0.1',
    port,
    method: 'POST',
    headers: { authorization: `Bearer ${secret}` },
    agent: false,
    signal: AbortSignal.timeout(PATIENCE_MS),
  }).end(JSON.stringify(command));

  const [response] = (await once(sent, 'response')) as [IncomingMessage];
  return { status: response.statusCode, body: await text(response) };
}
