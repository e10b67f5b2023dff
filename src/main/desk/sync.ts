import { unique } from '../../shared/collections.ts';
import type { SyncReport } from '../../shared/views.ts';
import { batchesToSign } from '../journal/batches.ts';
import { type Batch, isHandover } from '../journal/records.ts';
import { waitingTransactions } from '../journal/transactions.ts';
import { unsignedIds } from '../journal/transfers.ts';
import type { Desk } from './desk.ts';
import { pushWaiting } from './publish/push.ts';
import { signWave } from './publish/wave.ts';
import { refundAutomatically } from './refund/automatic.ts';
import { refreshForPass } from './track/pace.ts';
import { troubleIn } from './trouble.ts';

/**
 * One pass over all that is open: look, send what is waiting, and sign what is approved. Any number
 * of processes may run it at once, and it may be cut off anywhere.
 *
 * Where `only` is given, no other batch has anything new signed, and nothing is refunded.
 */
export async function sync(desk: Desk, only?: readonly string[]): Promise<SyncReport> {
  const { db } = desk.journal;
  const concerns = (batch: string | null): boolean => !only || only.some((id) => id === batch);
  const toSign = async (): Promise<Batch[]> =>
    (await batchesToSign(db)).filter(({ id }) => concerns(id));

  const { ids, troubles } = await refreshForPass(desk, async () => (await toSign()).length > 0);
  troubles.push(...(await pushWaiting(desk)));

  const refunded = only ? null : await refundAutomatically(desk);
  troubles.push(...(refunded?.troubles ?? []));

  let signed = refunded?.signed ?? false;
  for (const batch of await toSign()) {
    for (const id of await unsignedIds(db, batch.id)) ids.push(id);

    const trouble = await troubleIn(async () => {
      if (!(await signWave(desk, batch))) return;
      signed = true;
      troubles.push(...(await pushWaiting(desk)));
    });
    if (trouble) troubles.push(trouble);
  }

  const unsent = (await waitingTransactions(db)).some(
    (each) =>
      concerns(each.batch) &&
      !(isHandover(each) && each.cancelWanted) &&
      each.attempts.at(-1)?.acceptedAt === null,
  );
  const sending = unsent || (await toSign()).length > 0;
  return { open: unique(ids), signed, sending, troubles: unique(troubles) };
}
