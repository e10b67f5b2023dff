// Sends a run under its rule's standing authority, or leaves it to a person and says why.
import { formatMoney, rescaleUp, sum } from '../../../shared/amount.ts';
import type { Run, Sending } from '../../../shared/automation.ts';
import { cautionsAmong, isDangerous } from '../../../shared/cautions.ts';
import { RefusedError } from '../../../shared/errors.ts';
import { mostSpentBy } from '../../../shared/transfer.ts';
import { totalToType } from '../../../shared/typed-total.ts';
import type { JournalEvent } from '../../journal/model/events.ts';
import type { Db } from '../../journal/model/tables.ts';
import { requireBatch } from '../../journal/queries/batches.ts';
import { findRule, runOfBatch, usedUnder } from '../../journal/queries/rules.ts';
import { readAnswers } from '../../journal/queries/submissions.ts';
import { transfersOfBatch } from '../../journal/queries/transfers.ts';
import type { Desk } from '../model/desk.ts';
import { publishWhenAllowed } from '../payouts/publish/submit.ts';
import { isLate, unitOf, whyLapsed } from './authority.ts';

const TAKEN_OVER = 'A person has taken it over.';

/** A failure that may pass is thrown, and the run stays pending. */
export async function sendRun(desk: Desk, rule: string, run: Run): Promise<void> {
  const { journal } = desk;
  const decided = (sending: Sending): JournalEvent[] => [
    { kind: 'rule_decided', rule, run: { ...run, sending } },
  ];
  let why = TAKEN_OVER;

  try {
    await charge(desk, journal.db, rule, run.batch);
    const { digest, payouts } = (await requireBatch(journal.db, run.batch)).review;
    await publishWhenAllowed(desk, run.batch, digest, totalToType(payouts), async (db) =>
      decided(await charge(desk, db, rule, run.batch)),
    );
  } catch (error) {
    if (!(error instanceof RefusedError)) throw error;
    why = error.message;
  }

  await journal.transact(async ({ db, record }) => {
    if ((await runOfBatch(db, run.batch))?.sending.state === 'pending')
      await record(decided({ state: 'left', why }));
  });
}

/** What the run takes of the cap. Refuses unless the authority covers it now. */
async function charge(desk: Desk, db: Db, id: string, batch: string): Promise<Sending> {
  const run = await runOfBatch(db, batch);
  const { approval, review } = await requireBatch(db, batch);
  const { submitters } = await readAnswers(db, batch);
  const isUntouched = approval === 'draft' && submitters.length === 0;
  if (run?.sending.state !== 'pending' || !isUntouched || review.digest !== run.sending.plan)
    throw new RefusedError(TAKEN_OVER);

  const rule = (await findRule(db, id))?.rule;
  if (!rule?.authority || rule.paused)
    throw new RefusedError('Its rule was paused, changed or removed before it was sent.');

  const { authority } = rule;
  const lapsed = await whyLapsed(desk, db, rule, authority);
  if (lapsed) throw new RefusedError(lapsed);
  if (run.sending.digest !== authority.digest)
    throw new RefusedError('It was planned on other terms than its authority covers.');
  if (isLate(run.due, desk.now())) throw new RefusedError('It is late, so a person decides.');

  const [error] = review.errors;
  if (error) throw new RefusedError(`It has an error. ${error.message}`);
  // Somebody may have paid a schedule's rows by hand. A float has counted such a payment.
  const caution = cautionsAmong(review.warnings).find(
    (kind) =>
      isDangerous(kind) || (kind.code === 'recent_payment' && rule.terms.kind === 'schedule'),
  );
  if (caution) throw new RefusedError(`A person must check it. ${caution.title}.`);

  const { cap } = authority;
  const plans = (await transfersOfBatch(db, batch, 'planned')).map(({ plan }) => plan);
  if (plans.some(({ from }) => unitOf(from) !== cap.token))
    throw new RefusedError(`It spends a token that a cap in ${cap.token} does not count.`);

  const amount = sum(
    plans.map((plan) => rescaleUp(mostSpentBy(plan), plan.from.decimals, cap.decimals)),
  );
  const left = cap.amount - (await usedUnder(db, id, authority.id));
  if (amount > left)
    throw new RefusedError(
      `It may cost ${formatMoney({ ...cap, amount })}, and ${formatMoney({ ...cap, amount: left })} is left of the cap.`,
    );
  return { state: 'sent', authority: authority.id, amount };
}
