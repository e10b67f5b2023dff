import { formatMoney } from '../../../shared/amount.ts';
import type { Difference, Reconciliation } from '../../../shared/books.ts';
import { type Group, must, unique, zip } from '../../../shared/collections.ts';
import { isRefund } from '../../../shared/holdings.ts';
import type { Books, Stage, Standing } from '../../../shared/standing.ts';
import { DAY_MS } from '../../../shared/words.ts';
import { blockBefore } from '../../chains/evm/mined.ts';
import type { Look } from '../../chains/look.ts';
import { pageOfSigned } from '../../journal/books.ts';
import type { AnyTransaction, Transfer } from '../../journal/records.ts';
import { signedHashes, transactionsById } from '../../journal/transactions.ts';
import { transfersNamedBy } from '../../journal/transfers.ts';
import type { Desk } from '../desk.ts';
import { outflowsIn } from '../investigate/scan.ts';
import { byLane } from '../lanes.ts';
import { byOutbox, outboxOf } from '../senders/open.ts';
import { whereaboutsOf } from '../track/locate.ts';
import { refresh } from '../track/refresh.ts';
import { sightLane } from '../track/sight.ts';
import { orTrouble } from '../trouble.ts';

/**
 * Reads the last days' transfers afresh, as if nothing were known of them, and holds the journal
 * against that. Then looks for money that left an account in no transfer. It corrects nothing.
 */
export async function reconcile(desk: Desk, days: number): Promise<Reconciliation> {
  const { troubles } = await refresh(desk);
  const since = new Date(desk.now().getTime() - days * DAY_MS).toISOString().slice(0, 10);
  const result: Reconciliation = { transfers: 0, differences: [], paidElsewhere: [], troubles };
  const seen = new Set<string | null>();

  async function note(check: () => Promise<Difference[]>): Promise<void> {
    const found = await orTrouble(check);
    if ('trouble' in found) troubles.push(found.trouble);
    else result.differences.push(...found);
  }

  for (let after: number | null = 0; after !== null; ) {
    const page: Awaited<ReturnType<typeof pageOfSigned>> = await pageOfSigned(desk.journal.db, {
      since,
      after,
    });
    const look = desk.chains.look();

    for (const { standing } of page.transfers) for (const { tx } of standing.stages) seen.add(tx);
    const mined = page.transfers.filter(({ standing }) => standing.status !== 'sending');
    for (const group of byLane(mined)) await note(() => checkLane(desk, look, group, troubles));

    result.paidElsewhere.push(...page.transfers.flatMap(refundsElsewhere));
    result.transfers += page.transfers.length;
    after = page.next;
  }

  const look = desk.chains.look();
  for (const chain of Object.keys(desk.config.chains))
    await note(() => findUnbooked(desk, look, chain, days, seen));
  return { ...result, troubles: unique(troubles) };
}

function refundsElsewhere(transfer: Transfer): Reconciliation['paidElsewhere'] {
  return whereaboutsOf(transfer)
    .holdings.filter((holding) => isRefund(holding) && holding.role !== 'returned')
    .map((holding) => ({ transfer: transfer.id, ...holding }));
}

async function checkLane(
  desk: Desk,
  look: Look,
  group: Group<Transfer>,
  troubles: string[],
): Promise<Difference[]> {
  const stored = await transactionsById(
    desk.journal.db,
    group.map(({ funding }) => must(funding)),
  );
  const fundings = new Map<string | null, AnyTransaction>();

  for (const queue of byOutbox(stored.map((each) => ({ ...each, outcome: null })))) {
    for (const [funding, outcome] of zip(
      queue,
      await (await outboxOf(queue)).outcomes(look, queue),
    )) {
      if (outcome && 'trouble' in outcome) troubles.push(outcome.trouble);
      else fundings.set(funding.id, { ...funding, outcome });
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
    await sightLane(desk, look, [first, ...rest]),
  )) {
    if (stale) troubles.push(stale);
    else differences.push(...compare(stored, standing));
  }
  return differences;
}

/** One that is still watched may have moved on a moment ago, so only what the journal claims is checked against it. */
function compare(transfer: Transfer, found: Standing): Difference[] {
  const { id, plan, standing: booked } = transfer;
  const keyOf = ({ name, tx, amount }: Stage): string => [name, tx, amount].join();
  const lacking = (these: Standing, those: Standing): Stage[] =>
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
  // Until the destination has had time to show a delivery, a paid solver is no difference.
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
  look: Look,
  name: string,
  days: number,
  seen: ReadonlySet<string | null>,
): Promise<Difference[]> {
  const chain = await look({ chain: name });
  const after = await blockBefore(chain, chain.head.time - (days * DAY_MS) / 1000);
  const differences: Difference[] = [];

  for (const [label, { address: account }] of Object.entries(config.accounts)) {
    if (!account) continue;

    const signed = await signedHashes(db, { account, chainId: chain.config.id });
    for (const { tx } of await outflowsIn(chain, account, after, chain.head.number)) {
      if (signed.has(tx) || seen.has(tx) || (await transfersNamedBy(db, tx, 1)).length > 0)
        continue;
      differences.push({
        transfer: null,
        chain: name,
        tx,
        message: `Tokens left ${label} in a transaction that the journal does not hold.`,
      });
    }
  }
  return differences;
}
