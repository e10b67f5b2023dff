import { createWriteStream } from 'node:fs';
import { createORPCClient } from '@orpc/client';
import { RPCLink } from '@orpc/client/message-port';
import { MessageChannelMain, type MessagePortMain, utilityProcess } from 'electron';
import type { ShellCommand } from '../../../shared/desk-event.ts';
import { messageOf } from '../../../shared/errors.ts';
import { withoutSecrets } from '../../../shared/secrets.ts';
import type { Api } from '../../api/client.ts';
import type { Started, Starter } from '../../practice/process/launch.ts';
import { builtFile } from '../pages.ts';
import type { FromDesk, ToDesk } from './processes/messages.ts';
import { systemStore } from './system-store.ts';

/** The main process's end of the desk's process. */
export type DeskLink = {
  /** The same API that the page has. */
  api: Api;
  serve(port: MessagePortMain): void;
  command(command: ShellCommand): void;
  stop(): Promise<void>;
};

/** The desk can be killed at any point without harm, so a slow node does not delay quitting. */
const STOP_PATIENCE_MS = 10_000;

export function startDesk(home: string, onFailure: (message: string) => void): DeskLink {
  const child = utilityProcess.fork(builtFile('main/electron-desk.js'), [home], {
    serviceName: 'Waybill desk',
  });
  const send = (message: ToDesk, ports: MessagePortMain[] = []): void =>
    child.postMessage(message, ports);

  let ending = false;
  function fail(message: string): void {
    if (!ending) onFailure(message);
    ending = true;
  }

  const exited = new Promise<void>((resolve) => child.once('exit', () => resolve()));
  child.once('exit', (code) => fail(`The desk stopped unexpectedly (exit status ${code}).`));
  child.on('message', async (message: FromDesk) => {
    switch (message.kind) {
      case 'failed':
        return fail(message.message);

      case 'start-practice':
        return send({ kind: 'practice-started', started: await startPractice(message.paths) });

      case 'ask-store': {
        const answer = await systemStore[message.method](message.text).then(
          (value) => ({ value }),
          (error: unknown) => ({ error: messageOf(error) }),
        );
        return send({ kind: 'store-answer', id: message.id, answer });
      }
    }
  });

  const { port1, port2 } = new MessageChannelMain();
  send({ kind: 'connect' }, [port2]);
  port1.start();

  return {
    api: createORPCClient(new RPCLink({ port: port1 })),
    serve: (port) => send({ kind: 'connect' }, [port]),
    command: (command) => send({ kind: 'command', command }),

    async stop() {
      ending = true;
      send({ kind: 'stop' });

      const timer = setTimeout(() => child.kill(), STOP_PATIENCE_MS);
      await exited;
      clearTimeout(timer);
    },
  };
}

const startPractice: Starter = ({ home, log }) => {
  const child = utilityProcess.fork(builtFile('main/electron-practice.js'), [home], {
    serviceName: 'Waybill practice network',
    env: withoutSecrets(process.env),
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  child.stderr?.pipe(createWriteStream(log, { flags: 'a', mode: 0o600 }));

  return new Promise((resolve) => {
    child.once('exit', () => resolve(null));
    child.once('message', (started: Started) => {
      resolve(started);
      if (!started.running) child.kill();
    });
  });
};
