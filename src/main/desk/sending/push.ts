import { failureIn } from '../../../shared/errors.ts';
import type { AnyTransaction } from '../../journal/model/records.ts';
import { waitingTransactions } from '../../journal/queries/transactions.ts';
import type { Desk } from '../model/desk.ts';
import { broadcasterOf, byOutbox } from './senders/open.ts';

/** Sends, replaces or cancels whatever is signed but not mined. Returns any failures. */
export async function pushWaiting(desk: Desk): Promise<string[]> {
  return (await pushQueues(desk)).map(({ failure }) => failure);
}

/** As `pushWaiting`, for the accounts that `isOwn` picks, with the transactions that each failure holds up. */
export async function pushQueues(
  desk: Desk,
  isOwn = async (_account: string): Promise<boolean> => true,
): Promise<{ failure: string; queue: AnyTransaction[] }[]> {
  const waiting = await waitingTransactions(desk.journal.db);
  const views = desk.chains.views();

  const pushes = byOutbox(waiting).map(async (queue) => {
    if (!(await isOwn(queue[0].account))) return [];

    const failure = await failureIn(async () => broadcasterOf(queue).push(desk, views, queue));
    return failure === null ? [] : { failure, queue };
  });
  return (await Promise.all(pushes)).flat();
}
