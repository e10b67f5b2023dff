import { messageOf } from '../../../shared/errors.ts';
import type { Log } from '../../../shared/log.ts';
import { readListState } from '../controls/screening/load.ts';
import { updateList } from '../controls/screening/update.ts';
import type { Desk } from '../model/desk.ts';
import type { Worker } from './worker.ts';

const GLANCE_MS = 60_000;
const RETRY_MS = 3_600_000;
const UPDATE_MS = 6 * RETRY_MS;

/** Keeps OFAC's list fresh, if the settings say so. It is no job of a pass, so no payment waits for it. */
export function startListUpdates(open: () => Promise<Desk>, log: Log): Worker {
  const stopping = new AbortController();
  let dueAt = 0;
  let running: Promise<void> | null = null;

  async function update(): Promise<void> {
    const desk = await open();
    if (!desk.config.screening.autoUpdate || !(await readListState(desk.journal.db, 'ofac')))
      return;

    dueAt = Date.now() + RETRY_MS;
    await updateList(desk, stopping.signal);
    dueAt = Date.now() + UPDATE_MS;
  }

  function wake(): void {
    if (Date.now() < dueAt || stopping.signal.aborted) return;
    running ??= update()
      .catch((error) => log('warn', 'list not updated', { message: messageOf(error) }))
      .finally(() => {
        running = null;
      });
  }

  const timer = setInterval(wake, GLANCE_MS);
  return {
    wake,
    async stop() {
      clearInterval(timer);
      stopping.abort();
      await running;
    },
  };
}
