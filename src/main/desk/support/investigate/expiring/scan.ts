import { sum } from '../../../../../shared/amount.ts';
import { payableOn } from '../../../../../shared/assets.ts';
import { UnavailableError } from '../../../../../shared/errors.ts';
import type { ExpiringFamily } from '../../../../../shared/families/family.ts';
import { SEARCH_DAYS } from '../../../../../shared/investigation.ts';
import { unknownMovements } from '../../../../chains/expiring/history.ts';
import type { ChainViews } from '../../../../chains/views.ts';
import { provenUpTo } from '../../../../journal/queries/transactions.ts';
import type { Landed } from '../../../../rails/kit/search.ts';
import type { Desk } from '../../../model/desk.ts';
import { adopt } from '../adopt.ts';
import type { Scanned } from '../finder.ts';
import { type Found, startSearch } from '../search.ts';
import { blockOfDaysAgo, inReceipt, type Reader, readLanded } from './discover.ts';

/** Journals every transfer that took listed tokens from an account, the latest first. */
export async function scanAccount<F extends ExpiringFamily>(
  reader: Reader<F>,
  desk: Desk,
  views: ChainViews,
  name: string,
  account: string,
  days: number | undefined,
): Promise<Scanned> {
  const { db } = desk.journal;
  const chain = await views.on(reader.family, { chain: name });
  const sender = { account, chainId: chain.config.id };
  const after =
    days === undefined ? await provenUpTo(db, sender) : await blockOfDaysAgo(chain, days);

  const search = startSearch(desk, views, SEARCH_DAYS);
  const scanned: Scanned = { scan: { after, unexplained: [] }, found: 0 };

  for await (const page of unknownMovements(reader, db, chain, sender, { after, firstNonce: 0 })) {
    const found: Found[] = [];
    const explained: { tx: string; block: number }[] = [];

    for (const landed of await readLanded(reader, chain, page.map(({ id }) => id).reverse())) {
      const { id: tx, block } = landed.receipt;
      const own = (await inReceipt(search, landed)).filter(
        ({ plan, funding }) => plan.account === account && funding.hash === tx,
      );
      const [silent] = search.coverage().unreached;
      if (silent) throw new UnavailableError(`Could not look in ${silent.place}. ${silent.reason}`);

      found.push(...own);
      (explains(own, landed, account) ? explained : scanned.scan.unexplained).push({ tx, block });
    }

    const { added, unaddressed } = await adopt(desk, views, found, `Recovered from ${name}`);
    scanned.found += added;
    scanned.scan.unexplained.push(...explained.filter(({ tx }) => unaddressed.includes(tx)));
    desk.progress(
      `Reading ${name}`,
      chain.head.number - (page.at(-1)?.block ?? after),
      chain.head.number - after,
    );
  }
  return scanned;
}

/** Whether every listed token, and all of the coin, that left the account has a known recipient. */
function explains(found: readonly Found[], { chain, receipt }: Landed, account: string): boolean {
  return payableOn(chain.name, chain.config).every(({ address }) => {
    const left = receipt.moves.filter(({ token, from }) => token === address && from === account);
    const told = found.filter(
      ({ plan, opaque, addressed, inexact }) =>
        plan.from.address === address && (addressed || !opaque) && !inexact,
    );
    return sum(left.map(({ amount }) => amount)) <= sum(told.map(({ plan }) => plan.spend));
  });
}
