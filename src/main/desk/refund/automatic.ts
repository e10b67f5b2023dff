import { grouped } from '../../../shared/collections.ts';
import { isOurs } from '../../../shared/standing.ts';
import type { Journal } from '../../journal/journal.ts';
import type { Transfer } from '../../journal/records.ts';
import { reclaimableTransfers } from '../../journal/transfers.ts';
import { findAccount } from '../../signers/open.ts';
import type { Desk } from '../desk.ts';
import { byLane } from '../lanes.ts';
import { orTrouble } from '../trouble.ts';
import { cancelIntents, cancelledBefore } from './early.ts';
import { sendRefunds } from './refund.ts';

const REASON = 'The account has automatic refunds on.';

/** When each step was last tried, so that one that cannot be signed is not asked for on every pass. */
const tried = new WeakMap<Journal, Map<string, number>>();
const REST_MS = 5 * 60_000;

type Outcome = { signed: boolean; troubles: string[] };

/**
 * Refunds what is due to the accounts that have opted in, and cancels their expired intents where
 * that opens an escrow early. It signs each step once: one that then fails on the chain waits for a
 * person, so that no loop can burn gas.
 */
export async function refundAutomatically(desk: Desk): Promise<Outcome> {
  const { config, journal } = desk;
  const result: Outcome = { signed: false, troubles: [] };
  if (!Object.values(config.accounts).some(({ autoRefund }) => autoRefund)) return result;

  const times = tried.get(journal) ?? new Map<string, number>();
  tried.set(journal, times);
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
    const done = await orTrouble(work);
    result.troubles.push(...('trouble' in done ? [done.trouble] : done.troubles));
    if ('signed' in done && done.signed) result.signed = true;
  }

  const open = await reclaimableTransfers(journal.db, 'now');
  const untried = open.filter(({ refunding }) => refunding === null);
  for (const own of due('refund', untried)) {
    const ids = own.map(({ id }) => id);
    await attempt(async () => {
      const sent = await sendRefunds(desk, ids, { reason: REASON, firstTry: true });
      return { signed: sent.refunds.length > 0, troubles: sent.troubles };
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
  for (const lane of due('cancel', locked).flatMap((own) => byLane(own))) {
    await attempt(() => cancelIntents(desk, lane, REASON));
  }
  return result;
}
