// Brings a round's transfers to their ends, once the faults are over.
import { UNSERVED_RECIPIENT } from '../../src/shared/practice-network.ts';
import type { TransferView } from '../../src/shared/views.ts';
import { PAST_REWARD } from '../support/desk.ts';
import type { TonDesk } from '../support/ton-desk.ts';
import { type Home, ownTransfers } from './second-home.ts';

/** Passes in which nothing changes, before the clock is moved on. */
const PATIENCE = 8;

const STEPS = [300, 300, PAST_REWARD, 300, PAST_REWARD, 300, 7 * PAST_REWARD, 300, 300];

async function everyTransfer(homes: Home[]): Promise<TransferView[]> {
  return (await Promise.all(homes.map(ownTransfers))).flat();
}

/** Runs passes until nothing is under way that anybody will deliver, or nothing changes any more. */
export async function untilQuiet(homes: Home[]): Promise<void> {
  for (let [before, unchanged] = ['', 0]; ; ) {
    const reports = [];
    for (const { api } of homes) reports.push(await api.sync({}));
    if (reports.some(({ signed }) => signed)) continue;

    const lists = homes.map(({ api }) =>
      api.transfers.list({ status: ['sending', 'refund_pending', 'in_flight'] }),
    );
    const open = (await Promise.all(lists)).flatMap(({ transfers }) => transfers);

    const now = open.map(({ id, status, stages }) => `${id} ${status} ${stages.length}`).join();
    [before, unchanged] = [now, now === before ? unchanged + 1 : 0];
    const isBusy = open.some(
      ({ status, recipient }) => status !== 'in_flight' || recipient !== UNSERVED_RECIPIENT,
    );
    if (!isBusy || unchanged === PATIENCE) return;
  }
}

/** Refunds what can be, and moves the clock on, until every outcome is final. */
export async function settle(
  desk: TonDesk,
  homes: Home[],
  executeFiles?: () => Promise<void>,
): Promise<void> {
  for (const seconds of STEPS) {
    await untilQuiet(homes);
    if ((await everyTransfer(homes)).every(({ final, resending }) => final && !resending)) return;

    for (const { api } of homes) {
      const { transfers } = await api.transfers.list({ status: ['refundable'] });
      const ids = transfers.filter(({ found }) => !found).map(({ id }) => id);
      if (ids.length > 0) await api.refunds.send({ ids });
    }
    await executeFiles?.();
    await desk.practice.controls.advance(seconds);
  }
  await untilQuiet(homes);
}
