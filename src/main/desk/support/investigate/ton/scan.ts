import { SEARCH_DAYS } from '../../../../../shared/investigation.ts';
import { DAY_MS } from '../../../../../shared/words.ts';
import { latestWhere } from '../../../../chains/ton/history.ts';
import type { ChainViews } from '../../../../chains/views.ts';
import { transfersBegunIn } from '../../../../journal/queries/transfers.ts';
import type { Desk } from '../../../model/desk.ts';
import { adopt } from '../adopt.ts';
import type { Scanned } from '../finder.ts';
import { startSearch } from '../search.ts';
import { begunAfter } from './discover.ts';

/** As `scanAccount`, for a TON wallet. It uses logical times in place of block numbers. */
export async function scanWallet(
  desk: Desk,
  views: ChainViews,
  name: string,
  wallet: string,
  days: number | undefined,
): Promise<Scanned> {
  const chain = await views.on('ton', { chain: name });
  const horizon = chain.head.time - ((days ?? 0) * DAY_MS) / 1000;
  const before =
    days === undefined ? undefined : await latestWhere(chain, wallet, ({ time }) => time < horizon);
  const after = before?.lt ?? 0n;

  desk.progress(`Reading ${name}`, 0, 1);
  const search = startSearch(desk, views, SEARCH_DAYS);
  const { found, sent } = await begunAfter(search, chain, wallet, after);
  const { added, unaddressed } = await adopt(desk, views, found, `Recovered from ${name}`);
  desk.progress(`Reading ${name}`, 1, 1);

  const unexplained = sent.filter(
    ({ tx, isExplained }) => !isExplained || unaddressed.includes(tx),
  );

  // The journal already knows the payees of its own transactions, including those with calls.
  const begun = await transfersBegunIn(
    desk.journal.db,
    unexplained.map(({ tx }) => tx),
  );
  const signed = new Set(
    begun.flatMap(({ plan, standing }) => (plan.found ? [] : standing.originTx)),
  );
  const unknown = unexplained
    .filter(({ tx }) => !signed.has(tx))
    .map(({ tx, lt }) => ({ tx, block: Number(lt) }));

  return { scan: { after: Number(after), unexplained: unknown }, found: added };
}
