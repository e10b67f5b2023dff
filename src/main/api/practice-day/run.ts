import { setTimeout as sleep } from 'node:timers/promises';
import { RefusedError, UnavailableError } from '../../../shared/errors.ts';
import {
  BLOCKED_RECIPIENT,
  type PracticeControls,
  UNSERVED_RECIPIENT,
} from '../../../shared/practice-network.ts';
import type { Desk } from '../../desk/model/desk.ts';
import { type PayoutFile, planFile } from '../../desk/payouts/plan/plan-file.ts';
import { approveBatch } from '../../desk/payouts/publish/approve.ts';
import { sync } from '../../desk/runner/sync.ts';
import { refresh } from '../../desk/tracking/refresh.ts';
import type { Transfer } from '../../journal/model/records.ts';
import { transfersOfBatch } from '../../journal/queries/transfers.ts';
import { railOf } from '../../rails/registry.ts';
import { fileOf, type Payment, strangerOn, type Way, waysByRail } from './files.ts';

const HOUR = 3_600;
const PATIENCE_MS = 120_000;

/** After each shift the clock moves on, so what no solver took is left at another stage each time. */
const SHIFTS = [
  { name: 'morning', thenSeconds: 25 * HOUR },
  { name: 'afternoon', thenSeconds: 3 * HOUR },
  { name: 'evening', thenSeconds: 0 },
];

/**
 * Pays three batches over every rail, each with a transfer that no solver takes, and leaves a draft
 * that cannot be sent. It uses the same code path as any file, so its results are real.
 */
export async function runPracticeDay(given: Desk, controls: PracticeControls): Promise<string[]> {
  const status = await controls.status();
  if (given.config.network !== 'practice' || !status.running) {
    throw new RefusedError('A practice day needs a home that runs its own practice network.');
  }

  const desk = { ...given, progress() {} };
  const report = (done: number): void =>
    given.progress('Running a practice day', done, SHIFTS.length + 1);
  const rails = waysByRail(desk.config);
  const batches: string[] = [];

  await controls.setSolver('normal');
  try {
    for (const [shift, { name, thenSeconds }] of SHIFTS.entries()) {
      report(shift);
      batches.push(await pay(desk, fileOf(name, paymentsOf(rails, shift))));
      if (thenSeconds > 0) await controls.advance(thenSeconds);
    }

    const usdc = rails.flat().filter(({ to }) => to.token === 'USDC');
    const blocked = usdc.slice(0, 1).map((way) => ({
      ...way,
      recipient: BLOCKED_RECIPIENT,
      memo: 'The token blocks this recipient',
    }));
    const { batch } = await planFile(desk, fileOf('late request', blocked), {});
    if (batch) batches.push(batch.id);

    await refresh(desk);
    return batches;
  } finally {
    report(SHIFTS.length + 1);
    await controls.setSolver(status.solver);
  }
}

/** Each shift takes its share of every rail's routes, so that the day covers them all. */
function paymentsOf(rails: readonly Way[][], shift: number): Payment[] {
  return rails.flatMap((ways) => {
    const share = ways.filter((_, index) => index % SHIFTS.length === shift % ways.length);
    const ordinary = [...share, ...share].map((way) => ({
      ...way,
      recipient: strangerOn(way.to),
      memo: 'Goes as planned',
    }));

    const crossing = share
      .filter(({ from, to }) => from.chain !== to.chain && to.family === 'evm')
      // A rail that anybody can complete has no solver.
      .filter((way) => !railOf(way).completion)
      .slice(0, 1);
    const unserved = crossing.map((way) => ({
      ...way,
      recipient: UNSERVED_RECIPIENT,
      memo: 'No solver takes this one',
    }));
    return [...ordinary, ...unserved];
  });
}

async function pay(desk: Desk, file: PayoutFile): Promise<string> {
  const { batch, errors } = await planFile(desk, file, {});
  if (!batch || errors.length > 0) {
    throw new RefusedError(`The practice day has stopped. ${errors[0]?.message}`);
  }
  await approveBatch(desk, batch.id, batch.review.digest);

  for (const giveUpAt = Date.now() + PATIENCE_MS; Date.now() < giveUpAt; await sleep(100)) {
    await sync(desk, { only: [batch.id] });
    if ((await transfersOfBatch(desk.journal.db, batch.id)).every(hasGoneItsWay)) return batch.id;
  }
  throw new UnavailableError(
    `The practice day has stopped, since ${file.name} is taking too long.`,
  );
}

function hasGoneItsWay({ row, plan, standing: { status } }: Transfer): boolean {
  // What TAC does not take comes back by itself.
  if (plan.from.family === 'ton') return status === 'delivered' || status === 'refunded';
  if (status === 'in_flight') return row.recipient === UNSERVED_RECIPIENT;
  return status !== 'planned' && status !== 'sending';
}
