// A transaction that is too large for the nodes is cancelled at its own nonce. Only once a final block
// shows that it can never land are its transfers signed again, in transactions cut to the new limit.

import { type Group, grouped, must, unique, zip } from '../../../../shared/collections.ts';
import { failureIn, RefusedError } from '../../../../shared/errors.ts';
import { totalToType } from '../../../../shared/typed-total.ts';
import { counted } from '../../../../shared/words.ts';
import type { JournalEvent } from '../../../journal/model/events.ts';
import type { Transfer } from '../../../journal/model/records.ts';
import type { Db } from '../../../journal/model/tables.ts';
import { requireBatch } from '../../../journal/queries/batches.ts';
import { paymentsSince } from '../../../journal/queries/recipients.ts';
import { changedSince } from '../../../journal/queries/revisions.ts';
import { transactionsById } from '../../../journal/queries/transactions.ts';
import type { Desk } from '../../model/desk.ts';
import { newTransferId } from '../../model/draft.ts';
import { OVERTAKEN } from '../../model/optimistic-lock.ts';
import { awaitingSplit, isToBeSplit } from '../../tracking/refused.ts';
import { whyNoResend } from '../../views/refusals.ts';
import { howWorse, priceRows, withinBoundOf } from '../plan/price.ts';
import { storeProposal } from '../plan/store.ts';
import { refuseIfFoundResent } from '../resend/duplicates.ts';
import { refuseIfDismissed, sameOptions } from '../resend/resend.ts';
import { approveBatch } from './approve.ts';

/** Resends what is due, under its batch's approval and within its plan. Returns any failures. */
export async function splitRefused(desk: Desk): Promise<string[]> {
  const failures: string[] = [];

  for (const together of grouped(await awaitingSplit(desk.journal.db), ({ funding }) =>
    must(funding),
  )) {
    const isDue = together.every(
      (each) => whyNoResend(each, each.staleReason ?? undefined) === null,
    );
    const failure = isDue ? await failureIn(() => resend(desk, together)) : null;
    if (failure) failures.push(failure);
  }
  return failures;
}

/** The events that stop a cancelled or discarded batch from being resent. */
export async function callOffSplits(db: Db, batch: string): Promise<JournalEvent[]> {
  return callOff(await awaitingSplit(db, batch));
}

function callOff(transfers: readonly Transfer[]): JournalEvent[] {
  const transactions = unique(transfers.map(({ funding }) => must(funding)));
  return transactions.map((transaction) => ({ kind: 'transaction_cancel_wanted', transaction }));
}

async function resend(desk: Desk, transfers: Group<Transfer>): Promise<void> {
  const { journal } = desk;
  const original = await requireBatch(journal.db, transfers[0].batch);
  if (original.approval === 'paused') return;

  const views = desk.chains.views();
  const options = await sameOptions(desk, transfers[0]);
  const rows = transfers.map(({ row, plan }) => ({
    id: newTransferId(),
    row: { ...row, rail: plan.rail },
  }));
  const { drafts, errors } = await priceRows(desk, views, rows, options);

  const these = `${counted(transfers.length, 'transfer')} of batch ${original.id}`;
  const stop = (why: string): RefusedError =>
    new RefusedError(`The desk did not send ${these} again. ${why}`);
  const pairs = errors.length > 0 ? [] : zip(transfers, drafts);

  // A refusal ends the attempts, so that no loop can burn gas. A node that is down only delays
  // them.
  let id: string | typeof OVERTAKEN;
  try {
    if (errors[0]) throw new RefusedError(errors[0].message);
    for (const transfer of transfers) {
      refuseIfDismissed(transfer);
      await refuseIfFoundResent(desk, journal.db, transfer);
    }

    id = await storeProposal(desk, views, {
      batch: { name: `${original.name}, sent again`, source: 'resend', file: null },
      options,
      drafts: pairs.map(([{ row, plan }, draft]) => ({
        ...draft,
        row,
        plan: withinBoundOf(plan, draft.plan),
      })),
      stored: [],
      predecessors: new Map(transfers.map((each) => [each.row, each.id])),
      superseded: [],
      errors: [],
      warnings: [],
      // So that a draft which a person discards does not come back.
      alongside: callOff(transfers),
      holds: async (db) =>
        (await changedSince(db, 'transfers', transfers)).size === 0 &&
        (await transactionsById(db, [must(transfers[0].funding)])).every(isToBeSplit),
    });
  } catch (error) {
    if (!(error instanceof RefusedError)) throw error;
    await journal.record(callOff(transfers));
    throw stop(error.message);
  }
  if (id === OVERTAKEN) return;

  const [worse] = pairs.flatMap(([before, now]) => howWorse(now.plan, before.plan) ?? []);
  if (worse) throw stop(`Their quotes have expired, and ${worse}. Review batch ${id}.`);

  const { review } = await requireBatch(journal.db, id);
  // Somebody who read "failed" may have paid one of them by hand meanwhile.
  const twin = await paidMeanwhile(journal.db, transfers, id);
  if (twin)
    throw stop(
      `Transfer ${twin} has since been planned for one of their recipients. Review batch ${id}.`,
    );

  await approveBatch(desk, id, review.digest, totalToType(review.payouts));
}

/** A transfer of a later batch to any of the same recipients, whatever its amount. */
async function paidMeanwhile(
  db: Db,
  transfers: Group<Transfer>,
  resend: string,
): Promise<string | undefined> {
  const [{ batch, createdAt }] = transfers;
  const since = await paymentsSince(
    db,
    transfers.map(({ plan }) => plan.recipient),
    createdAt,
  );
  return since.find((payment) => payment.batch !== batch && payment.batch !== resend)?.id;
}
