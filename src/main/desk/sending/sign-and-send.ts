import { UnavailableError } from '../../../shared/errors.ts';
import type { Payload } from '../../chains/outbox.ts';
import type { JournalEvent } from '../../journal/model/events.ts';
import type { Desk } from '../model/desk.ts';
import { pushWaiting } from './push.ts';
import { payloadsAreCurrent, sign } from './sign.ts';

/**
 * Signs, journals and sends transactions that carry no transfer, and gives their ids. Like any other,
 * they are sent again and followed by each later pass.
 */
export async function signAndSend(
  desk: Desk,
  payload: Payload,
  alongside: (transaction: string) => JournalEvent[] = () => [],
): Promise<string[]> {
  const events = await sign(desk, [payload], null, () => []);
  const ids = events.flatMap((event) =>
    event.kind === 'transaction_signed' ? event.transaction : [],
  );

  await desk.journal.transact(async ({ db, record }) => {
    if (!(await payloadsAreCurrent(db, [payload]))) {
      throw new UnavailableError(
        'Another process signed for this account meanwhile, so this was not sent. Look again.',
      );
    }
    await record([...events, ...ids.flatMap(alongside)]);
  });

  await pushWaiting(desk);
  return ids;
}
