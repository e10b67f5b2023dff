import type { Address } from 'viem';
import { type Group, must, picked, zip } from '../../../../shared/collections.ts';
import { failureIn } from '../../../../shared/errors.ts';
import type { Family } from '../../../../shared/families/family.ts';
import { FAMILIES } from '../../../../shared/families/registry.ts';
import { isArrival } from '../../../../shared/transfer-state.ts';
import { runSimulation } from '../../../chains/evm/simulate.ts';
import { readNonce, type Snapshot } from '../../../chains/evm/snapshot.ts';
import { adapterOf } from '../../../chains/registry.ts';
import type { ChainViews } from '../../../chains/views.ts';
import type { AnyTransaction, Transfer } from '../../../journal/model/records.ts';
import { readLog } from '../../../journal/queries/log.ts';
import { transactionsById } from '../../../journal/queries/transactions.ts';
import { latestOf } from '../../../journal/queries/transfers.ts';
import type { AnyRail, RailContext } from '../../../rails/kit/rail.ts';
import { MOST_ASKED } from '../../../rails/kit/search.ts';
import type { Desk } from '../../model/desk.ts';
import { byRoute, openRail } from '../../model/rail-context.ts';
import { readTrackRecords } from '../../views/overview/rail-records.ts';
import { viewTransfer } from '../../views/views.ts';
import { type Case, stageNamed, type Waiting } from './case.ts';

type Open = { rail: AnyRail; context: RailContext<Family, Family> };

/** Gathers diagnostics for each transfer. A failed look-up is left out, and blocks nothing else. */
export async function gatherCases(
  desk: Desk,
  transfers: readonly Transfer[],
  unseen: ReadonlyMap<string, string>,
): Promise<Case[]> {
  const views = desk.chains.views();
  const recordOf = await readTrackRecords(desk);
  const successors = await latestOf(desk.journal.db, transfers);

  const cases = new Map(
    transfers.map((transfer): [string, Case] => {
      const { id, batch, plan, standing } = transfer;
      const staleReason = unseen.get(id) ?? transfer.staleReason;
      const view = viewTransfer({ ...transfer, staleReason });

      const facts: Case = {
        ...picked(view, 'holdings', 'canResend', 'resendAdvice', 'dismissal', 'held'),
        awaits: view.part?.awaits,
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
    facts.original = planned?.event.predecessor ?? null;
  }

  const signed = transfers.filter(({ funding }) => funding !== null);
  await Promise.all(
    byRoute(signed).map(async (group) => {
      const own = group.map(({ id }) => must(cases.get(id)));
      const failure = await failureIn(() => gatherDiagnostics(desk, views, group, own));
      for (const each of own) each.unseen ??= failure;
    }),
  );
  return [...cases.values()];
}

async function gatherDiagnostics(
  desk: Desk,
  views: ChainViews,
  group: Group<Transfer>,
  cases: Case[],
): Promise<void> {
  const { rail, context } = await openRail(desk, views, group);
  const fundings = await transactionsById(
    desk.journal.db,
    group.map(({ funding }) => must(funding)),
  );
  const outcomes = new Map(fundings.map(({ id, outcome }) => [id as string | null, outcome]));
  const waits = new Map<string | null, Waiting>();
  for (const funding of fundings)
    if (!funding.outcome)
      waits.set(funding.id, await waitOf(views, funding, context.origin.config.kind));

  for (const [{ funding }, each] of zip(group, cases)) {
    each.now = context.origin.head.time;
    each.usually ??= rail.terms(each.plan).seconds;
    each.waiting = waits.get(funding);
    each.outcome = outcomes.get(funding) ?? undefined;
  }

  const mined = cases.filter(({ waiting }) => !waiting);
  const diagnostics = mined.length > 0 ? await rail.examine?.(context, mined) : undefined;
  if (diagnostics) for (const [each, seen] of zip(mined, diagnostics)) Object.assign(each, seen);

  const reverted = mined.filter((each) => stageNamed(each, 'reverted'));
  if (reverted.length > 0) await failureIn(() => askIfFrozen(views, reverted));

  const open = mined.filter(
    ({ standing }) =>
      (standing.status === 'in_flight' || standing.completable) && !standing.stages.some(isArrival),
  );
  if (open.length === 0) return;

  await failureIn(async () => {
    const obstacle = await rail.completion?.obstacle?.(context);
    if (obstacle) for (const each of open) each.fillReverts = obstacle;
  });
  if (group[0].plan.from.family !== 'evm' || group[0].plan.to.family !== 'evm') return;

  // Neither is needed to locate the money, so a failure here does not make the transfer unknown.
  await failureIn(() => tryFills({ rail, context }, open));
  await failureIn(() => askPrices({ rail, context }, open.slice(0, MOST_ASKED)));
}

async function waitOf(
  views: ChainViews,
  funding: AnyTransaction,
  family: Family,
): Promise<Waiting> {
  const { account, nonce, attempts, rejection, cancelWanted: isCancelled } = funding;
  if (funding.kind === 'authorization') return { on: 'others' };

  const acceptedAt = attempts.find((attempt) => attempt.acceptedAt !== null)?.acceptedAt ?? null;
  if (!FAMILIES[family].hasNonces && (isCancelled || acceptedAt !== null))
    return { on: 'expiry', isCancelled };
  if ('after' in funding && funding.after && rejection === null) return { on: 'earlier' };
  if (acceptedAt === null) return { on: 'node', refusal: rejection };

  const chain = await views(funding);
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

/** Tether's tokens give no reason when they refuse a frozen sender. The cases share an origin. */
async function askIfFrozen(views: ChainViews, cases: Case[]): Promise<void> {
  const { from } = must(cases[0]).plan;
  const { recipients } = await adapterOf(from.family);
  const holders = cases.map(({ plan }) => ({ token: plan.from.address, holder: plan.account }));
  const findings = await recipients(await views.any(from), holders);

  for (const [index, each] of cases.entries())
    each.isAccountFrozen = findings[index]?.kind === 'frozen';
}

async function tryFills({ rail, context }: Open, cases: Case[]): Promise<void> {
  const tried = zip(cases, await rail.planSimulation(context, cases)).flatMap(
    ([each, { destination: simulationCall }]) =>
      simulationCall && typeof simulationCall === 'object' && 'call' in simulationCall
        ? { each, simulationCall }
        : [],
  );
  const outcomes = await runSimulation(
    context.destination as Snapshot,
    tried.map(({ simulationCall }) => simulationCall),
    rail.reverts,
  );

  for (const [{ each }, result] of zip(tried, outcomes)) {
    if (result.state === 'reverted') each.fillReverts = result.reason;
  }
}

async function askPrices({ rail, context }: Open, cases: Case[]): Promise<void> {
  const terms = { rewardBps: undefined, taken: async () => new Set<string>(), priced() {} };
  const offers = await rail.offer(
    context,
    cases.map(({ plan }) => plan),
    terms,
  );

  for (const [each, offer] of zip(cases, offers))
    if ('value' in offer) each.priceToday = offer.value.spend;
}
