import type { Address } from 'viem';
import { DAY_MS } from '../../../../../shared/words.ts';
import { blockBefore, readMined } from '../../../../chains/evm/mined.ts';
import { findSentElsewhere } from '../../../../chains/evm/outbox/sent-elsewhere.ts';
import { latestSuspect } from '../../../../chains/evm/outbox/unknown-nonces.ts';
import { readCode, readNonce } from '../../../../chains/evm/snapshot.ts';
import type { ChainViews } from '../../../../chains/views.ts';
import { coinHistoryOf, provenUpTo } from '../../../../journal/queries/transactions.ts';
import type { Desk } from '../../../model/desk.ts';
import type { Finder, Scanned } from '../finder.ts';
import { aroundAddress, byHash } from './discover.ts';
import { adoptOutflows, outflowsIn, scanAccount } from './scan.ts';

export const evmFinder: Finder<'evm'> = {
  byTxId: byHash,
  byAddress: aroundAddress,
  scan: scanSince,
  scanUnit: 'block',

  async outflows(db, views, name, account, days) {
    const chain = await views({ chain: name });
    const after = await blockBefore(chain, chain.head.time - (days * DAY_MS) / 1000);
    const { payments, hasMissed, hasPaidCalls } = await findSentElsewhere(
      db,
      chain,
      account,
      after,
    );
    const tokens = await outflowsIn(chain, account, after, chain.head.number);
    return {
      sent: [
        ...tokens.map(({ tx }) => ({ tx, isCoin: false })),
        ...payments.flatMap(({ hash: tx, isCoin }) => (isCoin ? { tx, isCoin } : [])),
      ],
      blindSpot:
        (await readCode(chain, account)) !== '0x'
          ? 'the account has code, and what code sends leaves no log'
          : hasMissed
            ? 'Waybill cannot find every transaction that the account sent from elsewhere'
            : hasPaidCalls
              ? 'some went with calls of contracts, which are not read as payments'
              : null,
    };
  },

  async countPending(views, name, account) {
    const chain = await views({ chain: name });
    return (await readNonce(chain, account, 'pending')) - (await readNonce(chain, account));
  },
};

async function scanSince(
  desk: Desk,
  views: ChainViews,
  name: string,
  account: Address,
  days: number | undefined,
): Promise<Scanned> {
  const chain = await views({ chain: name });
  const after =
    days === undefined
      ? await provenUpTo(desk.journal.db, { account, chainId: chain.config.id })
      : await blockBefore(chain, chain.head.time - (days * DAY_MS) / 1000);
  const suspect = await latestSuspect(desk.journal.db, chain, account);
  const { payments, isWhole } = await findSentElsewhere(desk.journal.db, chain, account, after);
  const latest =
    [...(suspect?.kind === 'paying' ? [suspect] : []), ...payments].find(({ isCoin }) => !isCoin) ??
    null;

  const tokens = await scanAccount(desk, views, chain, account, { after, latest });
  const inCoin = payments.flatMap(({ hash: tx, block, isCoin }) => (isCoin ? { tx, block } : []));

  // A check kept these hashes, so they need no old state. One that a reorg dropped is left to a person.
  const sender = { account, chainId: chain.config.id };
  const seen: typeof inCoin = [];
  for (const each of (await coinHistoryOf(desk.journal.db, sender)).unrecovered)
    if (await readMined(chain, each.tx)) seen.push(each);

  const others = inCoin.filter(({ tx }) => !seen.some((each) => each.tx === tx)).reverse();
  const coins = await adoptOutflows(desk, views, chain, account, [...seen, ...others]);
  const unexplained = new Set(coins.unexplained.map(({ tx }) => tx));

  const scanned = {
    scan: tokens.scan,
    found: tokens.found + coins.found,
    coinRecovered: seen.flatMap(({ tx }) => (unexplained.has(tx) ? [] : tx)),
  };
  if (isWhole && unexplained.size === 0) return scanned;
  if (isWhole || suspect?.kind !== 'untraceable' || tokens.found > 0)
    return { ...scanned, coinUnread: true };

  // The logs may have been behind, so the next recovery reads these blocks again.
  const unread = { ...sender, after, block: after, unexplained: [] };
  await desk.journal.record([{ kind: 'history_scanned', scan: unread }]);
  return { ...scanned, isUnproven: true };
}
