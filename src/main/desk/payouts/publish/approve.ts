import { type Debit, isOverLimit, type Review } from '../../../../shared/batch.ts';
import type { Draft } from '../../../../shared/draft.ts';
import { orFailure, RefusedError } from '../../../../shared/errors.ts';
import type { Funds } from '../../../../shared/funds.ts';
import { quoted } from '../../../../shared/parsed.ts';
import type { Problem } from '../../../../shared/problem.ts';
import type { Screening } from '../../../../shared/screening/lists.ts';
import { isTotalOf, totalToType } from '../../../../shared/typed-total.ts';
import type { EventOf, JournalEvent } from '../../../journal/model/events.ts';
import type { Batch } from '../../../journal/model/records.ts';
import type { Db } from '../../../journal/model/tables.ts';
import { requireBatch } from '../../../journal/queries/batches.ts';
import { changedSince } from '../../../journal/queries/revisions.ts';
import { transfersOfBatch } from '../../../journal/queries/transfers.ts';
import { refuseUnlessSignable } from '../../../signers/open.ts';
import { lackOfApprovals } from '../../controls/approvals/quorum.ts';
import { evaluatePolicy } from '../../controls/policy/evaluate.ts';
import { screenedEvents } from '../../controls/screening/screen.ts';
import type { Desk } from '../../model/desk.ts';
import { digestOfPlan } from '../../model/draft.ts';
import { failedChecksAmong } from '../../model/failed-checks.ts';
import { OVERTAKEN, untilWritten } from '../../model/optimistic-lock.ts';
import { bySender } from '../../model/rail-context.ts';
import { payerOf } from '../../sending/senders/open.ts';
import { movedNames } from '../plan/payees.ts';
import { overtakenByOtherReading } from '../plan/recognise.ts';

/** Called under the write lock that publishes a batch. It refuses, or gives events for the same write. */
export type Guard = (db: Db) => Promise<JournalEvent[]>;

/**
 * Approves the plan that `digest` names, for signing. It is idempotent. `total` is what a person
 * typed: mainnet requires it, and on any network it must be right if it is given. With
 * `revision`, nothing is done if the batch has changed since that one.
 */
export async function approveBatch(
  desk: Desk,
  id: string,
  digest: string,
  total?: string,
  revision?: number,
  guard?: Guard,
): Promise<void> {
  const { journal } = desk;

  const [obstacle] = await untilWritten(async () => {
    const batch = await requireBatch(journal.db, id);
    const drafts = await transfersOfBatch(journal.db, id, 'planned');
    if ((await changedSince(journal.db, 'batches', [batch])).size > 0) return OVERTAKEN;

    if (batch.approval !== 'draft' && batch.review.digest === digest) return [];
    if (revision !== undefined && revision !== batch.revision) return [];
    refuseUnlessPublishable(desk, batch, drafts, digest, total);

    const [lack] = await lackOfApprovals(desk, journal.db, batch, drafts);
    if (lack) throw new RefusedError(lack.message);

    // Check the whole batch now. Each wave is checked again, but by then earlier waves are paid.
    const funds = await fundsNow(desk, drafts);
    const policy = await evaluatePolicy(desk, journal.db, drafts, {
      liftable: isOverLimit(batch.review),
    });
    const errors = [
      ...(await failedChecksAmong(desk, drafts)),
      ...(await movedNames(desk, drafts)),
      ...policy.errors,
      ...funds.flatMap(({ errors }) => errors),
    ];
    const review = withDebits(
      rescreened(batch.review, policy.screening),
      funds.flatMap(({ outflows }) => outflows),
    );
    const approval = { kind: 'batch_approval', batch: id, approval: 'approved' } as const;

    return journal.transact(async ({ db, record }) => {
      if ((await changedSince(db, 'batches', [batch])).size > 0) return OVERTAKEN;

      errors.push(...(await overtakenByOtherReading(db, batch)));
      await record(
        errors.length > 0
          ? [returnToDraft({ ...batch, review }, errors)]
          : [...screenedEvents(id, policy.screening), ...((await guard?.(db)) ?? []), approval],
      );
      return errors;
    });
  });

  if (obstacle) throw new RefusedError(`${obstacle.message} Nothing was signed.`);
}

/** Takes a batch's approval back, and says why. */
export function returnToDraft(
  { id, options, review }: Batch,
  errors: Problem[],
): EventOf<'batch_reviewed'> {
  return { kind: 'batch_reviewed', batch: id, options, review: { ...review, errors } };
}

/** The lists alone do not make a review clear, since the tokens were asked for it too. */
export function rescreened(review: Review, screening: Screening): Review {
  return screening.state === 'clear' ? review : { ...review, screening };
}

/** The checks that need no chain and no approver. */
export function refuseUnlessPublishable(
  { config }: Desk,
  batch: Batch,
  drafts: readonly Draft[],
  digest: string,
  total: string | undefined,
): void {
  if (drafts.length === 0) throw new RefusedError(`Batch ${batch.id} has nothing left to sign.`);

  const [error] = batch.review.errors;
  if (error) throw new RefusedError(`Batch ${batch.id} has errors. The first: ${error.message}`);

  if (digest !== batch.review.digest || digest !== digestOfPlan(drafts)) {
    throw new RefusedError('The plan has changed since it was shown. Look it over again.');
  }

  if (total !== undefined || config.network === 'mainnet') refuseUnlessTotal(batch, total);
  refuseUnlessSignable(
    config,
    drafts.map(({ plan }) => plan.account),
  );
}

function refuseUnlessTotal({ id, review: { payouts } }: Batch, total = ''): void {
  if (isTotalOf(payouts, total)) return;

  const error = total === '' ? 'No total was typed' : `The total was typed as ${quoted(total)}`;
  throw new RefusedError(
    `${error}, and batch ${id} pays ${totalToType(payouts)} before fees. Nothing was signed.`,
  );
}

/** A chain that is down is skipped here. Its transfers are checked before they are signed. */
async function fundsNow(desk: Desk, drafts: readonly Draft[]): Promise<Funds[]> {
  const senders = bySender(drafts);
  const views = (senders.length > 1 ? desk.chains.failFast() : desk.chains).views();

  const checks = senders.map((own) =>
    orFailure(async () => payerOf(desk.config, own[0].plan.account).funds(desk, views, own)),
  );
  return (await Promise.all(checks)).flatMap((funds) => ('failure' in funds ? [] : funds));
}

/** A shortfall is shown beside the balance that caused it. */
function withDebits(review: Review, fresh: readonly Debit[]): Review {
  const outflows = review.outflows.map(
    (old) => fresh.find(({ chain, token }) => chain === old.chain && token === old.token) ?? old,
  );
  return { ...review, outflows };
}
