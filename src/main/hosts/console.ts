import { EventPublisher } from '@orpc/server';
import manifest from '../../../package.json' with { type: 'json' };
import { type DeskEvent, NO_TROUBLE } from '../../shared/desk-event.ts';
import { messageOf } from '../../shared/errors.ts';
import { LOCAL_USER, LOCAL_WORKER } from '../access/local.ts';
import type { Context } from '../api/procedure.ts';
import { PRICING } from '../desk/payouts/plan/ask.ts';
import { startBookkeeping } from '../desk/runner/bookkeeping.ts';
import { startListUpdates } from '../desk/runner/list-updates.ts';
import { startWorker } from '../desk/runner/worker.ts';
import type { Dispatcher } from '../webhooks/dispatcher.ts';
import { fitHeapTo } from './heap.ts';
import { createHome, type Services } from './home.ts';

export type Console = { context: Context; publish(event: DeskEvent): void; close(): Promise<void> };

const PROGRESS_EVERY_MS = 100;

/** A home that is open on a screen: its network is up, and it sends and tracks by itself. */
export async function openConsole(
  folder: string,
  services: Omit<Services, 'progress'>,
): Promise<Console> {
  const publisher = new EventPublisher<{ desk: DeskEvent }>();
  let trouble: DeskEvent = { kind: 'trouble', ...NO_TROUBLE };
  let progressAt = 0;
  let dispatcher: Promise<Dispatcher> | undefined;

  const openAsWorker = (): ReturnType<Context['open']> =>
    home.open(services.worker ?? LOCAL_WORKER);

  /** Adding a webhook changes the journal, so a home that has none never has to look for one. */
  async function wakeWebhooks(): Promise<void> {
    if (!dispatcher && !home.hasTeam()) return;
    dispatcher ??= import('../webhooks/dispatcher.ts').then(({ startDispatcher }) =>
      startDispatcher({ ...home, open: openAsWorker }),
    );
    (await dispatcher).wake();
  }

  function publish(event: DeskEvent): void {
    if (event.kind === 'trouble') {
      trouble = event;
      const { messages } = event;
      if (messages.length > 0) home.log('warn', 'trouble', { messages });
      else home.log('info', 'trouble over', {});
    }
    if (event.kind === 'changed')
      wakeWebhooks().catch((error) => {
        dispatcher = undefined;
        home.log('error', 'webhooks held up', { message: messageOf(error) });
      });
    if (event.kind === 'changed') listUpdates.wake();
    publisher.publish('desk', event);
  }

  const home = createHome(folder, {
    ...services,
    progress(task, done, total) {
      if (task === PRICING) fitHeapTo(total);
      if (done < total && Date.now() < progressAt + PROGRESS_EVERY_MS) return;
      progressAt = Date.now();
      publish({ kind: 'progress', task, done, total });
    },
  });

  await home.connect();
  await home.open();
  home.log('info', 'desk opened', { version: manifest.version });
  const listUpdates = startListUpdates(openAsWorker, home.log);
  const bookkeeping = startBookkeeping(openAsWorker, home.log);
  const worker = startWorker(openAsWorker, publish);

  return {
    context: {
      ...home,
      principal: LOCAL_USER,
      wake: worker.wake,
      async *events(signal) {
        const events = publisher.subscribe('desk', { signal });
        // A new or reconnected subscriber has missed the earlier events.
        yield { kind: 'changed' };
        yield trouble;
        yield* events;
      },
    },

    publish,

    async close() {
      await worker.stop();
      bookkeeping.stop();
      await listUpdates.stop();
      await (await dispatcher)?.stop();
      await home.close();
    },
  };
}
