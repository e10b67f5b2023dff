import { type Group, must } from '../../../shared/collections.ts';
import { failureIn } from '../../../shared/errors.ts';
import type { AnyTransaction } from '../../journal/model/records.ts';
import { transactionsById, waitingTransactions } from '../../journal/queries/transactions.ts';
import type { Desk } from '../model/desk.ts';
import { cancelListed } from './listed.ts';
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

    const failures: string[] = [];
    const failure = await failureIn(async () => {
      failures.push(...(await cancelListed(desk, queue)));
      const current = failures.length > 0 ? await readAgain(desk, queue) : queue;
      await broadcasterOf(current).push(desk, views, current);
    });
    if (failure !== null) failures.push(failure);
    return failures.map((each) => ({ failure: each, queue }));
  });
  return (await Promise.all(pushes)).flat();
}

async function readAgain(
  { journal }: Desk,
  queue: Group<AnyTransaction>,
): Promise<Group<AnyTransaction>> {
  const current = await transactionsById(
    journal.db,
    queue.map(({ id }) => id),
  );
  return must(byOutbox(current.sort((a, b) => a.nonce - b.nonce))[0]);
}
