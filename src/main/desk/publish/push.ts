import type { AnyTransaction } from '../../journal/records.ts';
import { waitingTransactions } from '../../journal/transactions.ts';
import type { Desk } from '../desk.ts';
import { byOutbox, outboxOf } from '../senders/open.ts';
import { troubleIn } from '../trouble.ts';

/** Sends, replaces or cancels whatever is signed and in no block. Gives what stood in the way. */
export async function pushWaiting(desk: Desk): Promise<string[]> {
  return (await pushQueues(desk)).map(({ trouble }) => trouble);
}

/** As `pushWaiting`, with the transactions that each trouble holds up. */
export async function pushQueues(
  desk: Desk,
): Promise<{ trouble: string; queue: AnyTransaction[] }[]> {
  const waiting = await waitingTransactions(desk.journal.db);
  const look = desk.chains.look();

  const pushes = byOutbox(waiting).map(async (queue) => {
    const trouble = await troubleIn(async () => (await outboxOf(queue)).push(desk, look, queue));
    return trouble === null ? [] : { trouble, queue };
  });
  return (await Promise.all(pushes)).flat();
}
