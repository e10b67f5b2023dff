import type { Address, Hex } from 'viem';
import { sum } from '../../../../../shared/amount.ts';
import { chunked, grouped, must } from '../../../../../shared/collections.ts';
import { UnavailableError } from '../../../../../shared/errors.ts';
import { SEARCH_DAYS } from '../../../../../shared/investigation.ts';
import { tokenAmountsOf } from '../../../../../shared/transfer.ts';
import { coinPaidIn } from '../../../../chains/evm/coin.ts';
import { readTokenTransfers } from '../../../../chains/evm/logs.ts';
import { type Mined, readMined } from '../../../../chains/evm/mined.ts';
import { asOf, type Snapshot } from '../../../../chains/evm/snapshot.ts';
import { behind } from '../../../../chains/node-errors.ts';
import type { ChainViews } from '../../../../chains/views.ts';
import type { Scan } from '../../../../journal/model/records.ts';
import { latestScan, signedHashes } from '../../../../journal/queries/transactions.ts';
import type { Desk } from '../../../model/desk.ts';
import { adopt } from '../adopt.ts';
import type { Scanned } from '../finder.ts';
import { type Found, startSearch } from '../search.ts';
import { inTransaction } from './discover.ts';

/** Progress is saved after each stretch of blocks, and after so many transactions within one. */
const STRETCHES = 200;
const SHORTEST_STRETCH = 10_000;
const TRANSACTIONS_AT_ONCE = 25;

/**
 * Journals every transfer that took tokens from an account after a block, resuming an earlier scan.
 * `latest` is a payment known from its receipt: logs that lack it are not trusted.
 */
export async function scanAccount(
  desk: Desk,
  views: ChainViews,
  chain: Snapshot,
  account: Address,
  { after, latest }: { after: number; latest: { hash: Hex; block: number } | null },
): Promise<Scanned> {
  const { journal, progress } = desk;
  const sender = { account, chainId: chain.config.id };
  const saved = await latestScan(journal.db, sender);
  const signed = await signedHashes(journal.db, sender);

  let scan: Scan =
    saved && saved.after <= after && saved.block >= after
      ? saved
      : { ...sender, after, block: after, unexplained: [] };
  let found = 0;
  const unexplained = [...scan.unexplained];

  async function reach(block: number): Promise<void> {
    // What is not final is read again next time, since a reorg may have changed it.
    const settled = Math.min(block, chain.final.number);
    if (settled > scan.block) {
      scan = {
        ...scan,
        block: settled,
        unexplained: unexplained.filter((each) => each.block <= settled),
      };
      await journal.record([{ kind: 'history_scanned', scan }]);
    }
    progress(`Reading ${chain.name}`, block - after, chain.head.number - after);
  }

  const stretch = Math.max(SHORTEST_STRETCH, Math.ceil((chain.head.number - after) / STRETCHES));
  for (let start = scan.block; start < chain.head.number; start += stretch) {
    const end = Math.min(start + stretch, chain.head.number);
    const unknown = (await outflowsIn(chain, account, start, end)).filter(
      ({ tx }) => !signed.has(tx),
    );
    const isDue = latest && latest.block > start && latest.block <= end;
    if (isDue && !unknown.some(({ tx }) => tx === latest.hash)) {
      throw new UnavailableError(
        `The node of ${chain.name} has yet to give the logs of block ${latest.block}, in which the account paid.`,
      );
    }

    for (const some of chunked(unknown, TRANSACTIONS_AT_ONCE)) {
      const rebuilt = await adoptOutflows(desk, views, chain, account, some);
      found += rebuilt.found;
      unexplained.push(
        ...rebuilt.unexplained.filter(({ tx }) => !unexplained.some((each) => each.tx === tx)),
      );
      await reach(must(some.at(-1)).block - 1);
    }
    await reach(end);
  }
  return { scan: { ...scan, unexplained }, found };
}

/** The transactions in which a configured token left the account, after one block and up to another. */
export async function outflowsIn(
  chain: Snapshot,
  account: Address,
  after: number,
  last: number,
): Promise<{ tx: Hex; block: number }[]> {
  const moves = await readTokenTransfers(asOf(chain, last), {
    tokens: Object.values(chain.config.tokens).map(({ address }) => address),
    side: 'from',
    holders: [account],
    after,
  });
  // Anyone can make a token log a transfer of nothing from any address.
  return grouped(
    moves.filter(({ amount }) => amount > 0n),
    ({ tx }) => tx,
  ).map(([{ tx, block }]) => ({ tx, block }));
}

/** Journals the transfers in some transactions. `found` counts those that are new. */
export async function adoptOutflows(
  desk: Desk,
  views: ChainViews,
  chain: Snapshot,
  account: Address,
  outflows: readonly { tx: Hex; block: number }[],
): Promise<{ found: number; unexplained: Scan['unexplained'] }> {
  if (outflows.length === 0) return { found: 0, unexplained: [] };

  const search = startSearch(desk, views, SEARCH_DAYS);
  const found: Found[] = [];
  const unexplained: Scan['unexplained'] = [];

  for (const outflow of outflows) {
    const tx = await readMined(chain, outflow.tx);
    if (!tx) throw behind(chain.name);

    const own = (await inTransaction(search, tx)).filter(
      ({ plan, funding }) => plan.account === account && funding.hash === outflow.tx,
    );
    const [silent] = search.coverage().unreached;
    if (silent) throw new UnavailableError(`Could not look in ${silent.place}. ${silent.reason}`);

    found.push(...own);
    if (!explains(own, tx, account) || (own.length === 0 && (await coinPaidIn(tx))))
      unexplained.push(outflow);
  }
  const { added, unaddressed } = await adopt(desk, views, found, `Recovered from ${chain.name}`);
  return {
    found: added,
    unexplained: outflows.filter(
      (each) => unexplained.includes(each) || unaddressed.includes(each.tx),
    ),
  };
}

/** Whether every token that left the account has a known recipient. */
function explains(found: readonly Found[], { chain, moves }: Mined, account: Address): boolean {
  const told = found.flatMap(({ plan, opaque, addressed, inexact }) =>
    (opaque && !addressed) || inexact ? [] : tokenAmountsOf({ ...plan, amount: plan.spend }),
  );

  return Object.values(chain.config.tokens).every(({ address }) => {
    const own = moves.filter((move) => move.address === address);
    const left = sum(
      own.map(
        ({ from, to, amount }) => (from === account ? amount : 0n) - (to === account ? amount : 0n),
      ),
    );
    return left <= sum(told.map(({ from, amount }) => (from.address === address ? amount : 0n)));
  });
}
