import type { Address } from 'viem';
import { type Group, must, picked, zip } from '../../../shared/collections.ts';
import { isArrival } from '../../../shared/standing.ts';
import { type Family, familyOf } from '../../../shared/transfer.ts';
import { play } from '../../chains/evm/scenes.ts';
import { readNonce, type Snapshot } from '../../chains/evm/snapshot.ts';
import type { Look } from '../../chains/look.ts';
import { readLog } from '../../journal/log.ts';
import { type AnyTransaction, isHandover, type Transfer } from '../../journal/records.ts';
import { transactionsById } from '../../journal/transactions.ts';
import { latestOf } from '../../journal/transfers.ts';
import { MOST_ASKED } from '../../rails/inquiry.ts';
import type { AnyRail, Lane } from '../../rails/rail.ts';
import type { Desk } from '../desk.ts';
import { byLane, openLane } from '../lanes.ts';
import { readTrackRecords } from '../overview/records.ts';
import { troubleIn } from '../trouble.ts';
import { viewTransfer } from '../views.ts';
import { type Case, stageNamed, type Waiting } from './case.ts';

type Open = { rail: AnyRail; lane: Lane<Family, Family> };

/** Takes a closer look at each transfer. What cannot be seen is left out, and holds up nothing else. */
export async function gatherCases(
  desk: Desk,
  transfers: readonly Transfer[],
  unseen: ReadonlyMap<string, string>,
): Promise<Case[]> {
  const look = desk.chains.look();
  const recordOf = await readTrackRecords(desk);
  const successors = await latestOf(desk.journal.db, transfers);

  const cases = new Map(
    transfers.map((transfer): [string, Case] => {
      const { id, batch, plan, standing } = transfer;
      const staleReason = unseen.get(id) ?? transfer.staleReason;
      const view = viewTransfer({ ...transfer, staleReason });

      const facts: Case = {
        ...picked(view, 'holdings', 'canResend', 'resendAdvice', 'dismissal', 'held'),
        id,
        batch,
        plan,
        standing: { ...standing, books: view.books, ...(view.stale && { summary: view.summary }) },
        successor: successors.get(id) ?? null,
        unseen: unseen.get(id) ?? null,
        now: null,
        usually: recordOf(plan.rail).medianSeconds,
      };
      return [id, facts];
    }),
  );

  for (const facts of cases.values()) {
    if (!stageNamed(facts, 'discarded')) continue;

    const [planned] = await readLog(desk.journal.db, {
      subject: facts.id,
      kind: 'transfer_planned',
    });
    facts.original = planned && 'predecessor' in planned.event ? planned.event.predecessor : null;
  }

  const signed = transfers.filter(({ funding }) => funding !== null);
  await Promise.all(
    byLane(signed).map(async (group) => {
      const own = group.map(({ id }) => must(cases.get(id)));
      const trouble = await troubleIn(() => lookCloser(desk, look, group, own));
      for (const each of own) each.unseen ??= trouble;
    }),
  );
  return [...cases.values()];
}

async function lookCloser(
  desk: Desk,
  look: Look,
  group: Group<Transfer>,
  cases: Case[],
): Promise<void> {
  const { rail, lane } = await openLane(desk, look, group);
  const fundings = await transactionsById(
    desk.journal.db,
    group.map(({ funding }) => must(funding)),
  );
  const outcomes = new Map(fundings.map(({ id, outcome }) => [id as string | null, outcome]));
  const waits = new Map<string | null, Waiting>();
  for (const funding of fundings)
    if (!funding.outcome) waits.set(funding.id, await waitOf(look, funding));

  for (const [{ funding }, each] of zip(group, cases)) {
    each.now = lane.origin.head.time;
    each.usually ??= rail.terms(each.plan).seconds;
    each.waiting = waits.get(funding);
    each.outcome = outcomes.get(funding) ?? undefined;
  }

  const mined = cases.filter(({ waiting }) => !waiting);
  const signs = mined.length > 0 ? await rail.examine?.(lane, mined) : undefined;
  if (signs) for (const [each, seen] of zip(mined, signs)) Object.assign(each, seen);

  const open = mined.filter(
    ({ standing }) => standing.status === 'in_flight' && !standing.stages.some(isArrival),
  );
  if (
    open.length === 0 ||
    familyOf(group[0].plan.from) !== 'evm' ||
    familyOf(group[0].plan.to) !== 'evm'
  )
    return;

  // Neither is needed to say where the money is, so a failure here is no reason to call it unknown.
  await troubleIn(() => tryFills({ rail, lane }, open));
  await troubleIn(() => askPrices({ rail, lane }, open.slice(0, MOST_ASKED)));
}

async function waitOf(look: Look, funding: AnyTransaction): Promise<Waiting> {
  const { account, nonce, attempts, rejection } = funding;
  if (isHandover(funding)) return { on: 'others' };

  const acceptedAt = attempts.find((attempt) => attempt.acceptedAt !== null)?.acceptedAt ?? null;
  if (acceptedAt === null) return { on: 'node', refusal: rejection };
  if (familyOf({ address: account }) === 'ton') return { on: 'block', overdue: false };

  const chain = await look(funding);
  const [mined, pooled] = await Promise.all([
    readNonce(chain, account as Address),
    readNonce(chain, account as Address, 'pending'),
  ]);
  if (pooled < nonce) return { on: 'nonce', nonce, behind: pooled };
  if (pooled === nonce) return { on: 'node', refusal: rejection };

  const overdue = chain.head.time > acceptedAt + chain.config.replaceAfterSeconds;
  return overdue && mined < nonce
    ? { on: 'nonce', nonce, behind: mined }
    : { on: 'block', overdue };
}

async function tryFills({ rail, lane }: Open, cases: Case[]): Promise<void> {
  const tried = zip(cases, await rail.rehearse(lane, cases)).flatMap(
    ([each, { destination: scene }]) =>
      scene && typeof scene === 'object' && 'call' in scene ? { each, scene } : [],
  );
  const outcomes = await play(
    lane.destination as Snapshot,
    tried.map(({ scene }) => scene),
    rail.reverts,
  );

  for (const [{ each }, played] of zip(tried, outcomes)) {
    if (played.state === 'reverted') each.fillReverts = played.reason;
  }
}

async function askPrices({ rail, lane }: Open, cases: Case[]): Promise<void> {
  const terms = { rewardBps: undefined, taken: async () => new Set<string>(), priced() {} };
  const offers = await rail.offer(
    lane,
    cases.map(({ plan }) => plan),
    terms,
  );

  for (const [each, offer] of zip(cases, offers))
    if ('value' in offer) each.priceToday = offer.value.spend;
}
