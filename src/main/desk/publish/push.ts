import { waitingTransactions } from '../../journal/transactions.ts';
import type { Desk } from '../desk.ts';
import { byOutbox, outboxOf } from '../senders/open.ts';
import { troubleIn } from '../trouble.ts';

/** Sends, replaces or cancels whatever is signed and in no block. Gives what stood in the way. */
export async function pushWaiting(desk: Desk): Promise<string[]> {
  const { journal, chains } = desk;
  const waiting = await waitingTransactions(journal.db);
  const look = chains.look();

  const pushes = byOutbox(waiting).map((queue) =>
    troubleIn(async () => (await outboxOf(queue)).push(desk, look, queue)),
  );
  return (await Promise.all(pushes)).filter((trouble) => trouble !== null);
}
