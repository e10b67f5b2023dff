import { formatMoney } from '../../../shared/amount.ts';
import type { Difference, Reconciliation } from '../../../shared/books.ts';
import { type Group, must, unique, zip } from '../../../shared/collections.ts';
import { addressOn, requireChain } from '../../../shared/config.ts';
import { orFailure } from '../../../shared/errors.ts';
import { isRefund } from '../../../shared/holdings.ts';
import type { LineView } from '../../../shared/statement.ts';
import type { Books, Stage, TransferState } from '../../../shared/transfer-state.ts';
import { DAY_MS } from '../../../shared/words.ts';
import type { ChainViews } from '../../chains/views.ts';
import type { AnyTransaction, Transfer } from '../../journal/model/records.ts';
import { readLines } from '../../journal/queries/book-lines.ts';
import { pageOfSigned } from '../../journal/queries/books.ts';
import { signedHashes, transactionsById } from '../../journal/queries/transactions.ts';
import { transfersNamedBy } from '../../journal/queries/transfers.ts';
import type { Desk } from '../model/desk.ts';
import { byRoute } from '../model/rail-context.ts';
import { broadcasterOf, byOutbox } from '../sending/senders/open.ts';
import { finderOf } from '../support/investigate/finders.ts';
import { whereaboutsOf } from '../tracking/locate.ts';
import { observeRoute } from '../tracking/observe.ts';
import { lineNamer } from './statement.ts';
import { updateBooks } from './update.ts';

/**
 * Reads the last days' transfers from the chains again, from scratch, and compares them with the
 * journal. Then looks for money that left an account outside any transfer, and for what the
 * statements do not explain. It corrects nothing.
 */
export async function reconcile(desk: Desk, days: number): Promise<Reconciliation> {
  const failures = await updateBooks(desk);
  const since = new Date(desk.now().getTime() - days * DAY_MS).toISOString().slice(0, 10);
  const result: Reconciliation = { transfers: 0, differences: [], paidElsewhere: [], troubles: [] };
  const seen = new Set<string | null>();

  async function note(check: () => Promise<Difference[]>): Promise<void> {
    const found = await orFailure(check);
    if ('failure' in found) failures.push(found.failure);
    else result.differences.push(...found);
  }

  for (let after: number | null = 0; after !== null; ) {
    const page: Awaited<ReturnType<typeof pageOfSigned>> = await pageOfSigned(desk.journal.db, {
      since,
      after,
    });
    const views = desk.chains.views();

    for (const { standing } of page.transfers) for (const { tx } of standing.stages) seen.add(tx);
    const mined = page.transfers.filter(({ standing }) => standing.status !== 'sending');
    for (const group of byRoute(mined)) await note(() => checkRoute(desk, views, group, failures));

    result.paidElsewhere.push(...page.transfers.flatMap(refundsElsewhere));
    result.transfers += page.transfers.length;
    after = page.next;
  }

  const views = desk.chains.views();
  const blindSpots: string[] = [];
  for (const chain of Object.keys(desk.config.chains))
    await note(() => findUnbooked(desk, views, chain, days, seen, blindSpots));

  const waiting = await readLines(desk.journal.db, { waiting: true, since });
  const lines = waiting.map(await lineNamer(desk.journal.db));
  const unclassified = lines.filter(({ kind }) => kind === 'receipt');
  result.differences.push(...lines.filter(({ kind }) => kind === 'unexplained').map(asDifference));

  return {
    ...result,
    troubles: unique(failures),
    ...(blindSpots.length > 0 && { blindSpots }),
    ...(unclassified.length > 0 && { unclassified }),
  };
}

function asDifference({ account, chain, ...line }: LineView): Difference {
  const [verb, amount] = line.amount > 0n ? ['gained', line.amount] : ['lost', -line.amount];
  const message = `${account} ${verb} ${formatMoney({ ...line, amount })}, and no movement explains it.`;
  return { transfer: null, chain, tx: null, message };
}

function refundsElsewhere(transfer: Transfer): Reconciliation['paidElsewhere'] {
  return whereaboutsOf(transfer)
    .holdings.filter((holding) => isRefund(holding) && holding.role !== 'returned')
    .map((holding) => ({ transfer: transfer.id, ...holding }));
}

async function checkRoute(
  desk: Desk,
  views: ChainViews,
  group: Group<Transfer>,
  failures: string[],
): Promise<Difference[]> {
  const stored = await transactionsById(
    desk.journal.db,
    group.map(({ funding }) => must(funding)),
  );
  const fundings = new Map<string | null, AnyTransaction>();
  // On Tron and Solana, one that expired unsent is rightly in no block.
  const expired = new Map(
    stored.flatMap((each) =>
      'payments' in each && !each.outcome?.moves ? [[each.id, each.outcome]] : [],
    ),
  );

  for (const queue of byOutbox(stored.map((each) => ({ ...each, outcome: null })))) {
    for (const [funding, outcome] of zip(
      queue,
      await broadcasterOf(queue).outcomes(views, queue),
    )) {
      if (outcome && 'failure' in outcome) failures.push(outcome.failure);
      else
        fundings.set(funding.id, {
          ...funding,
          outcome: outcome ?? expired.get(funding.id) ?? null,
        });
    }
  }

  const differences: Difference[] = group
    .filter(({ funding }) => fundings.get(funding)?.outcome === null)
    .map(({ id, plan, standing }) => ({
      transfer: id,
      chain: plan.from.chain,
      tx: standing.originTx,
      message: 'The journal has its transaction in a block, and the chain has it in none.',
    }));

  const [first, ...rest] = group.flatMap((transfer) => {
    const funded = fundings.get(transfer.funding);
    const stages = transfer.standing.stages.filter(({ chain }) => chain === null);
    const blank = { ...transfer, cursor: null, standing: { ...transfer.standing, stages } };
    return funded?.outcome ? { ...blank, funded, reclaiming: false, stored: transfer } : [];
  });
  if (!first) return differences;

  for (const [{ stored }, { standing, stale }] of zip(
    [first, ...rest],
    await observeRoute(desk, views, [first, ...rest]),
  )) {
    if (stale) failures.push(stale);
    else differences.push(...compare(stored, standing));
  }
  return differences;
}

/**
 * A watched transfer may have just progressed, so only what the journal records is checked. Extra
 * stages on chain are not a difference.
 */
function compare(transfer: Transfer, found: TransferState): Difference[] {
  const { id, plan, standing: booked } = transfer;
  const keyOf = ({ name, tx, amount }: Stage): string => [name, tx, amount].join();
  const lacking = (these: TransferState, those: TransferState): Stage[] =>
    these.stages.filter(
      (stage) => stage.tx && !those.stages.some((other) => keyOf(other) === keyOf(stage)),
    );
  const about = (message: string, stage?: Stage): Difference => ({
    transfer: id,
    chain: stage?.chain ?? plan.from.chain,
    tx: stage?.tx ?? null,
    message,
  });
  const money = (amount: bigint): string => formatMoney({ ...plan.from, amount });

  const claimed = lacking(booked, found).map((stage) =>
    about(`The journal has it ${stage.name} there, and the chain does not show that.`, stage),
  );
  const { unaccounted } = found.books;
  // A paid solver is not a difference until the destination has had time to show the delivery.
  if (unaccounted > 0n && found.status !== 'in_flight')
    claimed.push(about(`${money(unaccounted)} left the account, and is not seen anywhere.`));
  if (booked.watched) return claimed;

  const { books } = whereaboutsOf(transfer);
  return [
    ...claimed,
    ...lacking(found, booked).map((stage) =>
      about(`The chain shows it ${stage.name} there, and the journal does not.`, stage),
    ),
    ...(booked.status === found.status
      ? []
      : [about(`The journal has it as ${booked.status}, and the chains as ${found.status}.`)]),
    ...(Object.keys(books) as (keyof Books)[]).flatMap((name) =>
      books[name] === found.books[name]
        ? []
        : about(
            `The journal has ${money(books[name])} ${name}, and the chains show ${money(found.books[name])}.`,
          ),
    ),
  ];
}

async function findUnbooked(
  { config, journal: { db } }: Desk,
  views: ChainViews,
  name: string,
  days: number,
  seen: ReadonlySet<string | null>,
  blindSpots: string[],
): Promise<Difference[]> {
  const { kind, id: chainId, gasToken } = requireChain(config, name);
  const { outflows } = await finderOf(kind);
  const differences: Difference[] = [];

  for (const [label, settings] of Object.entries(config.accounts)) {
    const account = addressOn(settings, kind);
    if (!account || !outflows) continue;

    const signed = await signedHashes(db, { account, chainId });
    const { sent, blindSpot } = await outflows(db, views, name, account, days);
    if (blindSpot)
      blindSpots.push(
        `${gasToken} that left ${label} on ${name} in no transfer may be missing, because ${blindSpot}.`,
      );

    for (const { tx, isCoin } of sent) {
      if (signed.has(tx) || seen.has(tx) || (await transfersNamedBy(db, tx, 1)).length > 0)
        continue;
      differences.push({
        transfer: null,
        chain: name,
        tx,
        message: `${isCoin ? gasToken : 'Tokens'} left ${label} in a transaction that the journal does not hold.`,
      });
    }
  }
  return differences;
}
