import type { Address } from 'viem';
import { shareOf } from '../../../../shared/amount.ts';
import { type Group, zip } from '../../../../shared/collections.ts';
import { readGasPrice } from '../../../chains/evm/gas-price.ts';
import type { JournalEvent } from '../../../journal/model/events.ts';
import type { Transfer } from '../../../journal/model/records.ts';
import type { Db } from '../../../journal/model/tables.ts';
import { readRemedies } from '../../../journal/queries/remedies.ts';
import { accountAt } from '../../../signers/open.ts';
import type { Desk } from '../../model/desk.ts';
import { pushWaiting } from '../../sending/push.ts';
import { sign } from '../../sending/sign.ts';
import { callerFor } from '../refund/caller.ts';
import { packRefunds } from '../refund/simulate.ts';
import { GasShortfall, simulateCancellations } from '../remedy/cancel-intent.ts';
import { orRefuse } from '../remedy/transactions.ts';

const STEP = 'cancel-intent';

/**
 * If a price feed covers the bridge's fee, it is paid automatically only up to this share of the
 * escrow.
 */
const MOST_FEE_BPS = 500;

/** The transfers whose intents the desk has signed a cancellation for. */
export async function cancelledBefore(db: Db): Promise<Set<string>> {
  return new Set((await readRemedies(db, { step: STEP })).map(({ subject }) => subject));
}

/**
 * Cancels one account's expired intents on one route, each in its own transaction, since the prover
 * returns the unused fee to its caller. Safes are skipped: they cannot take this step.
 */
export async function cancelIntents(
  desk: Desk,
  transfers: Group<Transfer>,
  reason: string,
): Promise<{ signed: boolean; failures: string[] }> {
  const account: Address = orRefuse(callerFor(desk.config, transfers[0].plan.account));
  const nothing = { signed: false, failures: [] };
  if (accountAt(desk.config, account).signer.kind === 'safe') return nothing;

  // The escrow opens at its deadline anyway, so a lack of gas here is not reported as a failure.
  const simulated = await simulateCancellations(desk, account, transfers).catch(
    (error: unknown) => {
      if (error instanceof GasShortfall) return null;
      throw error;
    },
  );
  if (!simulated) return nothing;

  const { chain, cancellations } = simulated;
  const all = zip(transfers, cancellations);
  const failures = all.flatMap(([{ id }, each]) =>
    'error' in each ? `${id} was not cancelled for an early refund. ${each.error}` : [],
  );

  const { inDollars } = await readGasPrice(chain);
  const ready = all.flatMap(([{ id, plan, standing }, each]) => {
    if ('error' in each) return [];
    const fee = inDollars?.(each.value.unsigned.value ?? 0n, plan.from.decimals) ?? 0n;
    return fee <= shareOf(standing.books.held, MOST_FEE_BPS) ? { id, ...each.value } : [];
  });
  if (ready.length === 0) return { signed: false, failures };

  const packed = await packRefunds(
    desk,
    chain,
    account,
    ready.map((each) => each.unsigned),
  );
  if ('error' in packed) return { signed: false, failures };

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
    if (ready.some(({ id }) => taken.has(id)) || !(await payload.isCurrent(db))) return false;

    await record([...events, ...remedies]);
    return true;
  });
  return { signed, failures: [...failures, ...(await pushWaiting(desk))] };
}
