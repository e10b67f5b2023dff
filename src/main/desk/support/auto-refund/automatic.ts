import { grouped } from '../../../../shared/collections.ts';
import { orFailure } from '../../../../shared/errors.ts';
import { isOurs } from '../../../../shared/transfer-state.ts';
import type { Transfer } from '../../../journal/model/records.ts';
import { reclaimableTransfers } from '../../../journal/queries/open-transfers.ts';
import { findAccount } from '../../../signers/open.ts';
import type { Desk } from '../../model/desk.ts';
import { byRoute } from '../../model/rail-context.ts';
import { sendRefunds } from '../refund/refund.ts';
import { cancelIntents, cancelledBefore } from './early.ts';

const REASON = 'The account has automatic refunds on.';

const REST_MS = 5 * 60_000;

type Outcome = { signed: boolean; failures: string[] };

/**
 * Refunds what is due to accounts that have opted in, and cancels their expired intents where that
 * opens an escrow early. Each step is signed only once. If it fails on chain it waits for a person,
 * so that no retry loop can burn gas.
 */
export async function refundAutomatically(desk: Desk): Promise<Outcome> {
  const { config, journal } = desk;
  const result: Outcome = { signed: false, failures: [] };
  if (!Object.values(config.accounts).some(({ autoRefund }) => autoRefund)) return result;

  const times = desk.memory.automaticTries;
  const now = desk.now().getTime();
  for (const [key, at] of times) if (now - at >= REST_MS) times.delete(key);

  /** Account by account, so that one locked key holds up no other. */
  function due(step: string, transfers: readonly Transfer[]) {
    const wanted = transfers.filter(
      ({ id, plan }) =>
        findAccount(config, plan.account)?.autoRefund && !times.has(`${step} ${id}`),
    );
    for (const { id } of wanted) times.set(`${step} ${id}`, now);
    return grouped(wanted, ({ plan }) => plan.account);
  }

  async function attempt(work: () => Promise<Outcome>): Promise<void> {
    const done = await orFailure(work);
    result.failures.push(...('failure' in done ? [done.failure] : done.failures));
    if ('signed' in done && done.signed) result.signed = true;
  }

  const open = await reclaimableTransfers(journal.db, 'now');
  const untried = open.filter(({ refunding }) => refunding === null);
  for (const own of due('refund', untried)) {
    const ids = own.map(({ id }) => id);
    await attempt(async () => {
      const sent = await sendRefunds(desk, ids, { reason: REASON, firstTry: true });
      return { signed: sent.refunds.length > 0, failures: sent.troubles };
    });
  }

  const cancelled = await cancelledBefore(journal.db);
  // Anybody can publish an intent in an account's name, and each cancellation costs a fee.
  const locked = (await reclaimableTransfers(journal.db, 'later')).filter(
    ({ id, standing, staleReason }) =>
      standing.reclaim?.early === 'possible' &&
      isOurs(standing) &&
      staleReason === null &&
      !cancelled.has(id),
  );
  for (const context of due('cancel', locked).flatMap((own) => byRoute(own))) {
    await attempt(() => cancelIntents(desk, context, REASON));
  }
  return result;
}
