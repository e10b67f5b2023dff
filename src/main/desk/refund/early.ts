import type { Address } from 'viem';
import { type Group, zip } from '../../../shared/collections.ts';
import { RefusedError } from '../../../shared/errors.ts';
import type { JournalEvent } from '../../journal/events.ts';
import type { Transfer } from '../../journal/records.ts';
import { readRemedies } from '../../journal/remedies.ts';
import type { Db } from '../../journal/tables.ts';
import { accountAt } from '../../signers/open.ts';
import type { Desk } from '../desk.ts';
import { pushWaiting } from '../publish/push.ts';
import { sign } from '../publish/sign.ts';
import { simulateCancellations } from '../remedy/cancel-intent.ts';
import { orRefuse } from '../remedy/errand.ts';
import { callerFor } from './caller.ts';
import { packRefunds } from './simulate.ts';

const STEP = 'cancel-intent';

/** The transfers whose intents the desk has signed a cancellation for. */
export async function cancelledBefore(db: Db): Promise<Set<string>> {
  return new Set((await readRemedies(db, { step: STEP })).map(({ subject }) => subject));
}

/**
 * Cancels one account's expired intents on one lane, each in a transaction of its own, since the
 * prover returns the unused fee to its caller. A Safe is left alone: it cannot take this step.
 */
export async function cancelIntents(
  desk: Desk,
  transfers: Group<Transfer>,
  reason: string,
): Promise<{ signed: boolean; troubles: string[] }> {
  const account: Address = orRefuse(callerFor(desk.config, transfers[0].plan.account));
  if (accountAt(desk.config, account).signer.kind === 'safe')
    return { signed: false, troubles: [] };

  const { chain, cancellations } = await simulateCancellations(desk, account, transfers);
  const all = zip(transfers, cancellations);
  const ready = all.flatMap(([{ id }, each]) => ('value' in each ? { id, ...each.value } : []));
  const troubles = all.flatMap(([{ id }, each]) =>
    'error' in each ? `${id} was not cancelled for an early refund. ${each.error}` : [],
  );
  if (ready.length === 0) return { signed: false, troubles };

  const unsigned = ready.map((each) => each.unsigned);
  const packed = await packRefunds(desk, chain, account, unsigned);
  if ('error' in packed) throw new RefusedError(`No early refund was begun. ${packed.error}`);

  const { payload } = packed.value;
  const events = await sign(desk, [payload], null, () => []);
  const signatures = events.filter((event) => event.kind === 'transaction_signed');
  const remedies = zip(ready, signatures).map(
    ([{ id, summary }, { transaction }]): JournalEvent => {
      const digest = `${STEP} ${id}`;
      const remedy = {
        digest,
        subject: id,
        step: STEP,
        account,
        summary,
        reason,
        transaction,
      } as const;
      return { kind: 'remedy_taken', remedy };
    },
  );

  const signed = await desk.journal.transact(async ({ db, record }) => {
    const taken = await cancelledBefore(db);
    if (ready.some(({ id }) => taken.has(id)) || !(await payload.stands(db))) return false;

    await record([...events, ...remedies]);
    return true;
  });
  return { signed, troubles: [...troubles, ...(await pushWaiting(desk))] };
}
