// With the faults over, an operator does what the desk leaves to a person, until every outcome is final.
import type { Api } from '../../../src/main/api/client.ts';
import { ruleOfReference } from '../../../src/shared/automation.ts';
import { UNSERVED_RECIPIENT } from '../../../src/shared/practice-network.ts';
import type { PlanResult, TransferView } from '../../../src/shared/views.ts';
import { PAST_REWARD, type TestDesk } from '../../support/desk.ts';
import { type Count, practiceTime, type Rules } from './rules.ts';

/** Passes in which nothing changes, before the clock is moved on. */
const PATIENCE = 4;

const JUMPS = [300, 300, PAST_REWARD, 300, 300, PAST_REWARD, 300, 7 * PAST_REWARD, 300, 300];

/** Makes the runs that are due, and pauses the schedules. Gives the time up to which runs are owed. */
export async function endSchedules(desk: TestDesk, api: Api, rules: Rules): Promise<number> {
  const until = practiceTime(desk);
  await api.sync({});
  for (const { id } of rules.schedules) await api.automation.pause({ id, paused: true });
  return until;
}

export async function settle(desk: TestDesk, api: Api, rules: Rules, count: Count): Promise<void> {
  async function send({ batch }: PlanResult, what: string): Promise<void> {
    if (!batch || batch.review.errors.length > 0) return;
    await api.batches.approve({ batch: batch.id, digest: batch.review.digest });
    count(what);
  }

  async function attend(transfers: TransferView[]): Promise<void> {
    const unsigned = transfers.filter(({ status }) => status === 'planned');
    for (const batch of new Set(unsigned.map(({ batch }) => batch))) {
      if ((await api.batches.get({ batch })).approval !== 'draft') continue;
      // A run that is pending belongs to its authority, which may just have sent it.
      await api.batches
        .replan({ batch })
        .then((planned) => send(planned, 'drafts sent by a person'))
        .catch(() => count('drafts that a person could not send at once'));
    }

    for (const transfer of transfers) {
      // The float makes its own next top-up.
      if (ruleOfReference(transfer.reference) === rules.float) continue;
      if (transfer.status === 'failed' && transfer.canResend)
        await send(await api.transfers.resend(transfer), 'failed, and resent by a person');
    }

    const ids = transfers.filter(({ status }) => status === 'refundable').map(({ id }) => id);
    if (ids.length > 0) await api.refunds.send({ ids });
  }

  async function untilQuiet(): Promise<TransferView[]> {
    for (let [before, unchanged] = ['', 0]; ; ) {
      await api.sync({});
      const { transfers } = await api.transfers.list({});
      await attend(transfers);

      const now = transfers.map(({ status, stages }) => `${status} ${stages.length}`).join();
      [before, unchanged] = [now, now === before ? unchanged + 1 : 0];
      const isBusy = transfers.some(
        ({ status, recipient }) =>
          ['planned', 'sending', 'refund_pending'].includes(status) ||
          (status === 'in_flight' && recipient !== UNSERVED_RECIPIENT),
      );
      if (unchanged >= (isBusy ? PATIENCE : 1)) return transfers;
    }
  }

  for (const seconds of JUMPS) {
    if ((await untilQuiet()).every(({ final, reclaim }) => final && !reclaim)) return;
    await desk.practice.controls.advance(seconds);
  }
  await untilQuiet();
}
