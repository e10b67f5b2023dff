import { messageOf } from '../../../shared/errors.ts';
import type { Log } from '../../../shared/log.ts';
import { updateBooks } from '../accounting/update.ts';
import type { Desk } from '../model/desk.ts';

const EVERY_MS = 15 * 60_000;

/** Keeps the books up to date while a desk is open. It is no job of a pass, so no payment waits for it. */
export function startBookkeeping(open: () => Promise<Desk>, log: Log): { stop(): void } {
  let isRunning = false;

  async function update(): Promise<void> {
    const desk = await open();
    if (!(await desk.journal.leases.take('books'))) return;

    const messages = await updateBooks(desk);
    if (messages.length > 0) log('warn', 'books not updated', { messages });
  }

  const timer = setInterval(() => {
    if (isRunning) return;
    isRunning = true;
    update()
      .catch((error) => log('warn', 'books not updated', { messages: [messageOf(error)] }))
      .finally(() => {
        isRunning = false;
      });
  }, EVERY_MS);

  // A scan resumes from its last page, so a long one is not waited for.
  return { stop: () => clearInterval(timer) };
}
