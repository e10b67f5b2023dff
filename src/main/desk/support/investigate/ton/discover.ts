// Transfers that begin on TON, rebuilt from their wallet's own transactions.

import type { Hex } from 'viem';
import { z } from 'zod';
import { chainsOf } from '../../../../../shared/config.ts';
import { UnavailableError } from '../../../../../shared/errors.ts';
import { parseTonAddress, type TonAddress } from '../../../../../shared/families/ton-address.ts';
import { DIRECT } from '../../../../../shared/rails.ts';
import { type Entry, historyOf } from '../../../../chains/ton/history.ts';
import type { TonSnapshot } from '../../../../chains/ton/snapshot.ts';
import { arrivalOf, pathTo, sentBy } from '../../../../chains/ton/trace.ts';
import { paymentBy } from '../../../../rails/direct/find-on-ton.ts';
import type { Search } from '../../../../rails/kit/search.ts';
import type { BridgeReader } from '../../../../rails/kit/ton/bridge-reader.ts';
import type { TonOrder } from '../../../../rails/kit/ton/order.ts';
import { readDispatch, recentAmong, recentOf } from '../../../../rails/kit/ton/sendings.ts';
import { RAILS } from '../../../../rails/registry.ts';
import { type Found, MOST_TRANSACTIONS } from '../search.ts';

/** A transaction is not explained if it has a message whose payee cannot be determined. */
export type Begun = { found: Found[]; sent: { tx: Hex; lt: bigint; isExplained: boolean }[] };

const indexSchema = z.object({
  transactions: z.array(z.object({ account: z.string(), lt: z.string().regex(/^\d{1,20}$/) })),
});

/**
 * All transfers that a wallet sent after a logical time, oldest first. It throws rather than leave
 * a gap.
 */
export async function begunAfter(
  search: Search,
  chain: TonSnapshot,
  wallet: TonAddress,
  after: bigint,
): Promise<Begun> {
  return begunInAll(search, chain, (await historyOf(chain, wallet, after)).toReversed());
}

export function byTonWallet(search: Search, wallet: TonAddress): Promise<Found[]> {
  return onTon(search, async (chain) => {
    const all = (await recentOf(search, chain, wallet)).filter(sendsAny).toReversed();
    if (all.length > MOST_TRANSACTIONS)
      search.remark(
        `Only its latest ${MOST_TRANSACTIONS} of ${all.length} transactions on ${chain.name} were followed.`,
      );

    return (await begunInAll(search, chain, all.slice(-MOST_TRANSACTIONS))).found;
  });
}

/** Any transaction in a transfer's trace will do, since each names the message that caused it. */
export function byTonHash(search: Search, hash: Hex): Promise<Found[]> {
  return onTon(search, async (chain) => {
    const entry = await locate(search, chain, hash);
    if (!entry) return [];

    const found = await onPath(search, chain, await pathTo(chain, entry));
    if (found.length === 0)
      search.remark(`${hash} on ${chain.name} is no transfer that could be rebuilt.`);
    return found;
  });
}

async function onTon(
  search: Search,
  work: (chain: TonSnapshot) => Promise<Found[]>,
): Promise<Found[]> {
  const found = Object.keys(chainsOf(search.config, 'ton')).map((chain) =>
    search.ask(chain, async () => work(await search.views.on('ton', { chain }))),
  );
  return (await Promise.all(found)).flat();
}

/** An index only says where to look. The transaction itself is read from the node. */
async function locate(search: Search, chain: TonSnapshot, hash: Hex): Promise<Entry | undefined> {
  const [indexed] = await search.ask(`the index of ${chain.name}`, async () => {
    const url = chain.config.index;
    if (!url)
      throw new UnavailableError(
        `config.json has no chains.${chain.name}.index, so only this home's wallets were searched.`,
      );

    const title = `The index of ${chain.name}`;
    const question = { path: '/transactions', query: { hash: hash.slice(2) }, schema: indexSchema };
    const reply = await search.services.ask({ title, url }, question);
    if ('error' in reply) throw new UnavailableError(`${title} refused: ${reply.error}.`);
    return reply.value.transactions;
  });

  const account = indexed && parseTonAddress(indexed.account);
  if (indexed && account && 'value' in account)
    return (await historyOf(chain, account.value.address, BigInt(indexed.lt) - 1n)).find(
      (entry) => entry.hash === hash,
    );

  const wallets = Object.values(search.config.accounts).flatMap(({ ton }) => ton?.address ?? []);
  return recentAmong(search, chain, wallets, hash);
}

async function onPath(
  search: Search,
  chain: TonSnapshot,
  path: readonly Entry[],
): Promise<Found[]> {
  const bridges = await bridgesOn(search, chain);

  for (const [index, entry] of path.entries()) {
    for (const { rail, servedBy } of bridges) {
      const served = await servedBy(entry);
      if (served) return served.map((each) => ({ ...each, rail }));
    }

    const next = path[index + 1];
    const { found } = await begunInAll(
      search,
      chain,
      next ? [entry] : await withBatch(chain, entry),
    );
    const own = found.filter(
      ({ plan }) => !next || (plan.order as TonOrder).sent?.includes(next.cause?.lt ?? 0n),
    );
    if (own.length > 0) return own;
  }
  return [];
}

/** A highload wallet sends its messages in a second transaction. */
async function withBatch(chain: TonSnapshot, entry: Entry): Promise<Entry[]> {
  const toItself = sentBy(entry).filter(({ to }) => to === entry.account);
  const batches = await Promise.all(toItself.map((message) => arrivalOf(chain, message)));
  return [entry, ...batches.filter((each) => each !== undefined)];
}

function sendsAny(entry: Entry): boolean {
  return sentBy(entry).some(({ to, bounced }) => !bounced && to !== entry.account);
}

async function bridgesOn(
  search: Search,
  chain: TonSnapshot,
): Promise<(BridgeReader & { rail: string })[]> {
  const readers = RAILS.map(async ({ name, findOnTon }) => {
    const reader = await findOnTon?.(search, chain.name);
    return reader ? [{ ...reader, rail: name }] : [];
  });
  return (await Promise.all(readers)).flat();
}

async function begunInAll(
  search: Search,
  chain: TonSnapshot,
  entries: readonly Entry[],
): Promise<Begun> {
  const begun: Begun = { found: [], sent: [] };

  for (const entry of entries.filter(sendsAny)) {
    const [dispatch, bridges] = await Promise.all([
      readDispatch(chain, entry),
      bridgesOn(search, chain),
    ]);
    const byRail = Map.groupBy(
      dispatch.sendings,
      (sending) => bridges.find(({ isForBridge }) => isForBridge(sending))?.rail ?? DIRECT,
    );

    const byBridge = bridges.map(async ({ rail, transfersIn }) => {
      const found = await transfersIn({ ...dispatch, sendings: byRail.get(rail) ?? [] });
      return found.map((each) => ({ ...each, rail }));
    });
    const crossings = (await Promise.all(byBridge)).flat();
    const payments = (byRail.get(DIRECT) ?? [])
      .flatMap((sending) => paymentBy(dispatch, sending) ?? [])
      .map((each) => ({ ...each, rail: DIRECT }));
    begun.found.push(...crossings, ...payments);

    const explained = [...crossings, ...payments].flatMap(({ plan, opaque, addressed }) =>
      opaque && !addressed ? [] : plan.order.messages,
    );
    const isExplained = explained.length >= dispatch.sendings.length + dispatch.unread.length;
    begun.sent.push({ tx: dispatch.funding.hash, lt: entry.lt, isExplained });
  }
  return begun;
}
