import { type Group, must, own } from '../../../../shared/collections.ts';
import { DeclinedError, orFailure } from '../../../../shared/errors.ts';
import { attestedIdsOf, isOurs } from '../../../../shared/transfer-state.ts';
import { WAVE_SIZE } from '../../../chains/outbox.ts';
import type { JournalEvent } from '../../../journal/model/events.ts';
import type { Transfer } from '../../../journal/model/records.ts';
import type { Db } from '../../../journal/model/tables.ts';
import { completableTransfers } from '../../../journal/queries/open-transfers.ts';
import { readRemedies } from '../../../journal/queries/remedies.ts';
import { transactionsById } from '../../../journal/queries/transactions.ts';
import { RAILS } from '../../../rails/registry.ts';
import { openLists, screenedEvents, whyPlanListed } from '../../controls/screening/screen.ts';
import type { Desk } from '../../model/desk.ts';
import { byRoute } from '../../model/rail-context.ts';
import { sign } from '../../sending/sign.ts';
import { callerFor } from '../refund/caller.ts';
import { prepareCompletions, summaryOf } from './prepare.ts';

type Done = { signed: boolean; failures: string[] };
type Due = Transfer & { tries: number };

const STEP = 'complete';
const REASON = 'Its rail leaves this step to the sender.';

/** After this many have failed on chain it waits for a person, so that no loop can burn gas. */
const MOST_TRIES = 3;

/** Or each pass would prompt on the device again. */
const REST_AFTER_DECLINE_MS = 5 * 60_000;

/** Signs the completion of the desk's own transfers, where their rail leaves that to the sender. It sends nothing. */
export async function completeAutomatically(
  desk: Desk,
  batches: readonly string[] | undefined,
): Promise<Done> {
  const { config, journal, memory } = desk;
  const result: Done = { signed: false, failures: [] };
  const rails = RAILS.flatMap(({ name, completion }) =>
    completion?.isAutomatic && own(config.rails, name) ? name : [],
  );
  if (rails.length === 0) return result;

  const isResting = ({ id }: Transfer): boolean =>
    desk.now().getTime() <
    (memory.automaticTries.get(`${STEP} ${id}`) ?? 0) + REST_AFTER_DECLINE_MS;
  const wanted = (await completableTransfers(journal.db, rails)).filter(
    (each) =>
      isOurs(each.standing) &&
      each.staleReason === null &&
      (batches?.includes(each.batch) ?? true) &&
      !isResting(each),
  );

  for (const route of byRoute(await dueAmong(journal.db, wanted))) {
    const done = await orFailure(() => complete(desk, route.slice(0, WAVE_SIZE) as Group<Due>));
    result.failures.push(...('failure' in done ? [done.failure] : done.failures));
    if ('signed' in done && done.signed) result.signed = true;
  }
  return result;
}

/** Those with no completion that waits for a block, each with the number signed so far. */
async function dueAmong(db: Db, transfers: readonly Transfer[]): Promise<Due[]> {
  const due: Due[] = [];

  for (const transfer of transfers) {
    const earlier = await readRemedies(db, { subject: transfer.id, step: STEP });
    const signed = await transactionsById(
      db,
      earlier.map(({ transaction }) => transaction),
    );
    // An earlier try may have been for another id, and then the chain would not refuse a repeat.
    const most = attestedIdsOf(transfer.standing.stages).length > 1 ? 1 : MOST_TRIES;
    if (earlier.length < most && signed.every(({ outcome }) => outcome))
      due.push({ ...transfer, tries: earlier.length });
  }
  return due;
}

async function complete(desk: Desk, transfers: Group<Due>): Promise<Done> {
  const [{ plan }] = transfers;
  const caller = callerFor(desk.config, plan.account, undefined, plan.to.family);
  if ('error' in caller)
    return {
      signed: false,
      failures: [`Transfers to ${plan.to.chain} cannot be completed. ${caller.error}`],
    };

  const { refusals, ready } = await prepareCompletions(desk, transfers, caller.value);
  const failures = [...Map.groupBy(refusals, ([, reason]) => reason)].map(
    ([reason, [first, ...others]]) =>
      `${first?.[0]}${others.length > 0 ? ` and ${others.length} more` : ''} cannot be completed yet. ${reason}`,
  );
  if (!ready) return { signed: false, failures };

  const byId = new Map(transfers.map((each) => [each.id, each]));
  const remedyFor = (id: string, { id: transaction }: { id: string }): JournalEvent => {
    const { tries, plan } = must(byId.get(id));
    const about = { subject: id, step: STEP, summary: summaryOf(plan), reason: REASON } as const;
    return {
      kind: 'remedy_taken',
      remedy: { ...about, digest: `${STEP} ${id} ${tries}`, account: caller.value, transaction },
    };
  };
  const events = await sign(desk, [ready.payload], null, remedyFor).catch((error: unknown) => {
    if (error instanceof DeclinedError)
      for (const { id } of transfers)
        desk.memory.automaticTries.set(`${STEP} ${id}`, desk.now().getTime());
    throw error;
  });

  const signed = await desk.journal.transact(async ({ db, record }) => {
    const still = await dueAmong(db, transfers);
    const lists = await openLists(desk, db);
    const completed = transfers.filter(({ id }) => !refusals.has(id));
    const isUnchanged =
      !completed.some(({ plan }) => whyPlanListed(lists, plan)) &&
      still.length === transfers.length &&
      still.every(({ id, tries }) => tries === byId.get(id)?.tries);
    if (!isUnchanged || !(await ready.payload.isCurrent(db))) return false;

    await record([
      ...completed.flatMap(({ id }) => screenedEvents(id, lists.screening)),
      ...events,
    ]);
    return events.length > 0;
  });
  return { signed, failures };
}
