import { isOverLimit } from '../../../../shared/batch.ts';
import { type Group, grouped, must, unique, zip } from '../../../../shared/collections.ts';
import { addressesOf } from '../../../../shared/config.ts';
import type { Draft } from '../../../../shared/draft.ts';
import {
  DeclinedError,
  isSignaturePending,
  orFailure,
  SignaturePendingError,
} from '../../../../shared/errors.ts';
import { GasPriceError } from '../../../chains/evm/outbox/fees.ts';
import { requireCurrent } from '../../../chains/lag.ts';
import { WAVE_SIZE } from '../../../chains/outbox.ts';
import type { ChainViews } from '../../../chains/views.ts';
import type { JournalEvent } from '../../../journal/model/events.ts';
import type { Batch, Transfer } from '../../../journal/model/records.ts';
import { withKind } from '../../../journal/model/records.ts';
import type { Db } from '../../../journal/model/tables.ts';
import { nextToSign } from '../../../journal/queries/open-transfers.ts';
import { changedSince } from '../../../journal/queries/revisions.ts';
import { transfersById } from '../../../journal/queries/transfers.ts';
import { railOf } from '../../../rails/registry.ts';
import { accountAt } from '../../../signers/open.ts';
import { lackOfApprovals } from '../../controls/approvals/quorum.ts';
import { evaluatePolicy } from '../../controls/policy/evaluate.ts';
import { screenedEvents, withFreezes } from '../../controls/screening/screen.ts';
import type { Desk } from '../../model/desk.ts';
import { byRoute, bySender, openRail } from '../../model/rail-context.ts';
import { payerOf } from '../../sending/senders/open.ts';
import { payloadsAreCurrent, sign } from '../../sending/sign.ts';
import { sendingState } from '../../tracking/unsent.ts';
import { type Assessment, assess } from '../plan/assess.ts';
import { rescreened, returnToDraft } from './approve.ts';
import { type Hold, holdOn, holdsAmong, keyOfRoute, recordHolds, routeOf } from './holds.ts';
import { holdsOnUnquoted, requote } from './requote.ts';
import { setApproval } from './stop.ts';
import { reviewOfRest } from './stopped-review.ts';

type Attempt = { signed: boolean; holds: Hold[] };

/**
 * Checks an approved batch's next wave once more and signs it, or takes the approval back. Transfers
 * whose node or service is down are left out, and `failures` says why.
 */
export async function signWave(
  desk: Desk,
  batch: Batch,
): Promise<{ signed: boolean; failures: string[] }> {
  const holds = new Map<string, Hold>();
  const passed = new Set<string>();
  // Services ration their quotes, so those that were renewed are kept for the next attempt.
  const renewed = new Map<string, Draft>();
  let signed = false;

  for (let isOver = false; !isOver; ) {
    const next = await nextWave(desk, batch, [...holds.values()]);
    const attempt: Attempt =
      next.wave.length > 0 && next.holds.length === 0
        ? await attemptWave({ ...desk, signsFor: batch.id }, batch, next.wave, renewed)
        : { signed: false, holds: next.holds };

    const known = holds.size;
    for (const hold of attempt.holds) holds.set(hold.id ?? keyOfRoute(hold), hold);
    [signed, isOver] = [attempt.signed, attempt.signed || holds.size === known];
    if (signed) for (const each of next.wave) passed.add(keyOfRoute(routeOf(each)));
  }

  await recordHolds(desk, batch.id, holds, passed);
  return { signed, failures: unique([...holds.values()].map(({ reason }) => reason)) };
}

async function nextWave(
  desk: Desk,
  batch: Batch,
  held: readonly Hold[],
): Promise<{ wave: Transfer[]; holds: Hold[] }> {
  const waiting = bySender(await nextToSign(desk.journal.db, batch.id, WAVE_SIZE, held));
  const waves = new Map<Group<Transfer>, Transfer[]>();

  const holds = await holdsAmong(waiting, async (own) => {
    waves.set(own, await payerOf(desk.config, own[0].plan.account).nextWave(desk, own));
  });
  const ready = waiting.flatMap((own) => waves.get(own) ?? []);
  const wave = grouped(ready, ({ plan }) => plan.rail).flatMap((alike) =>
    alike.slice(0, railOf(alike[0].plan).waveSize?.(desk.config)),
  );
  return { wave, holds };
}

async function attemptWave(
  desk: Desk,
  batch: Batch,
  wave: readonly Transfer[],
  renewals: Map<string, Draft>,
): Promise<Attempt> {
  const before = desk.chains.views();
  const holding = (holds: Hold[]): Attempt => ({ signed: false, holds });

  const unreachable = await holdsAmong(byRoute(wave), async (group) => {
    const { context } = await openRail(desk, before, group);
    requireCurrent([context.origin, context.destination], desk.realNow());
  });
  if (unreachable.length > 0) return holding(unreachable);

  // One that was moved to another rail meanwhile has a new revision, and its old quote is void.
  const keys = new Map(wave.map(({ id, revision }) => [id, `${id} ${revision}`]));
  const offers = wave.map((transfer) => renewals.get(must(keys.get(transfer.id))) ?? transfer);
  const asked = new Set(
    wave.flatMap(({ plan, staleReason }) => (isSignaturePending(staleReason ?? '') ? plan : [])),
  );
  const requoted = await orFailure(() => requote(desk, before, offers, batch.options, asked));
  if ('failure' in requoted) return holding(wave.map((each) => holdOn(each, requoted.failure)));

  const { drafts, errors, unquoted, views } = requoted;
  for (const draft of drafts) renewals.set(must(keys.get(draft.id)), draft);
  if (unquoted.length > 0) return holding(holdsOnUnquoted(wave, unquoted));

  const assessment = await orFailure(() => assess(desk, views, drafts));
  if ('failure' in assessment)
    return holding(await failingRoutes(desk, views, drafts, assessment.failure));

  const problems = errors.length > 0 ? errors : assessment.review.errors;
  if (problems.length > 0) {
    const review = await reviewOfRest(desk, views, batch, assessment, problems);
    await write(desk, batch, wave, assessment, [
      returnToDraft({ ...batch, review }, review.errors),
    ]);
    return holding([]);
  }

  const unready = await holdsBeforeSigning(desk, views, wave, assessment);
  if (unready.length > 0) return holding(unready);

  const { events, holds } = await signAssessed(desk, batch, wave, assessment).catch((error) =>
    pauseIfDeclined(desk, batch, error),
  );
  return { signed: await write(desk, batch, wave, assessment, events), holds };
}

/** Finds the routes that fail when assessed alone. If none does, it holds all of them. */
async function failingRoutes(
  desk: Desk,
  views: ChainViews,
  drafts: readonly Draft[],
  failure: string,
): Promise<Hold[]> {
  const routes = byRoute(drafts);
  const holds =
    routes.length > 1 ? await holdsAmong(routes, (some) => assess(desk, views, some)) : [];
  return holds.length > 0 ? holds : drafts.map((draft) => holdOn(draft, failure));
}

async function holdsBeforeSigning(
  desk: Desk,
  views: ChainViews,
  wave: readonly Transfer[],
  { drafts }: Assessment,
): Promise<Hold[]> {
  // A transfer that was approved with a passing simulation is not signed without one.
  const simulated = new Set(wave.flatMap(({ id, simulation }) => (simulation.ok ? id : [])));
  const blind = drafts.filter(({ id, simulation }) => simulated.has(id) && !simulation.ok);
  if (blind.length > 0) return blind.map((each) => holdOn(each, must(each.simulation.reason)));

  return holdsAmong(byRoute(drafts), async (group) => {
    const { rail, context } = await openRail(desk, views, group);
    await rail.commit?.(context, group);
  });
}

/**
 * Returns whether anything was signed. If another process wrote first, the signatures are dropped.
 */
function write(
  desk: Desk,
  batch: Batch,
  wave: readonly Transfer[],
  assessment: Assessment,
  events: readonly JournalEvent[],
): Promise<boolean> {
  const parts = wave.flatMap(({ id, row }) => (row.part ? id : []));

  return desk.journal.transact(async ({ db, record }) => {
    const isCurrent =
      (await changedSince(db, 'batches', [batch])).size === 0 &&
      (await changedSince(db, 'transfers', wave)).size === 0 &&
      (await payloadsAreCurrent(db, assessment.payloads)) &&
      // A reorg may have taken back the delivery that released a part.
      !(await transfersById(db, parts)).some(({ awaits }) => awaits);

    if (!isCurrent) return false;

    const admitted = await admit(desk, db, batch, assessment, events);
    await record(admitted);
    return admitted.some(({ kind }) => kind === 'transaction_signed');
  });
}

/** If the batch stayed approved, every later pass would prompt on the device again. */
async function pauseIfDeclined(desk: Desk, { id }: Batch, error: unknown): Promise<never> {
  if (!(error instanceof DeclinedError)) throw error;

  await setApproval(desk, id, 'paused');
  throw new DeclinedError(`${error.message} Batch ${id} is paused. Publish it again to go on.`);
}

/**
 * Another process may have used up a policy limit, or loaded a list, since the wave was checked. If
 * so, the signatures are dropped.
 */
async function admit(
  desk: Desk,
  db: Db,
  batch: Batch,
  { drafts, recipients }: Assessment,
  events: readonly JournalEvent[],
): Promise<JournalEvent[]> {
  const ids = new Set(
    events.flatMap((event) => (event.kind === 'transfer_signed' ? event.transfer : [])),
  );
  const signed = drafts.filter(({ id }) => ids.has(id));

  const { errors, usages, screening } = await evaluatePolicy(desk, db, signed, {
    otherAddresses: recipients.otherAddresses,
    liftable: isOverLimit(batch.review),
  });
  errors.push(...(await lackOfApprovals(desk, db, batch, signed)));
  if (errors.length > 0)
    return [returnToDraft({ ...batch, review: rescreened(batch.review, screening) }, errors)];

  const uses = signed.flatMap(({ id, plan }): JournalEvent[] => {
    const used = usages.get(id) ?? [];
    return used.length > 0
      ? [
          {
            kind: 'permissions_used',
            account: addressesOf(accountAt(desk.config, plan.account))[0],
            usages: used,
          },
        ]
      : [];
  });
  const screened =
    signed.length > 0 ? screenedEvents(batch.id, withFreezes(screening, recipients.found)) : [];
  return [...screened, ...events, ...uses];
}

/** Each chain is signed separately, so that high gas on one does not block the others. */
async function signAssessed(
  desk: Desk,
  batch: Batch,
  wave: readonly Transfer[],
  { drafts, payloads }: Assessment,
): Promise<{ events: JournalEvent[]; holds: Hold[] }> {
  const approved = new Map(wave.map((transfer) => [transfer.id, transfer]));
  const events: JournalEvent[] = [];
  const holds: Hold[] = [];

  for (const [own, payload] of zip(bySender(drafts), payloads)) {
    const renewals = own.flatMap(({ id, plan, simulation }): JournalEvent[] =>
      plan === must(approved.get(id)).plan
        ? []
        : [{ kind: 'transfer_replanned', transfer: id, plan, simulation }],
    );

    try {
      const signatures = await sign(desk, [payload], batch.id, (id, signed) => ({
        kind: 'transfer_signed',
        transfer: id,
        transaction: signed.id,
        standing: sendingState(must(approved.get(id)), withKind(signed)),
      }));
      events.push(...renewals, ...signatures);
    } catch (error) {
      // Otherwise the paused batch would not say why, or would still say that it waits for them.
      if (error instanceof DeclinedError) {
        const declined = own.map((draft) => holdOn(draft, error.message));
        await recordHolds(
          desk,
          batch.id,
          new Map(declined.map((each) => [keyOfRoute(each), each])),
          new Set(),
        );
      }
      // The next pass must build the same call, so it needs the quotes that this one used.
      if (error instanceof SignaturePendingError) events.push(...renewals);
      else if (!(error instanceof GasPriceError)) throw error;
      holds.push(...own.map((draft) => holdOn(draft, error.message)));
    }
  }
  return { events, holds };
}
