// Finds transfers from a transaction or an address on Tron or Solana.
import { formatMoney } from '../../../../../shared/amount.ts';
import { payableOn } from '../../../../../shared/assets.ts';
import { grouped, must } from '../../../../../shared/collections.ts';
import { chainsOf } from '../../../../../shared/config.ts';
import type { ExpiringFamily, TxId } from '../../../../../shared/families/family.ts';
import { DIRECT } from '../../../../../shared/rails.ts';
import { DAY_MS } from '../../../../../shared/words.ts';
import type { SnapshotOn } from '../../../../chains/adapter.ts';
import type { Movement, MovementQuery, Receipts } from '../../../../chains/expiring/receipts.ts';
import { behind } from '../../../../chains/node-errors.ts';
import { adapterOf } from '../../../../chains/registry.ts';
import { encode } from '../../../../journal/model/json.ts';
import { paymentsInReceipt } from '../../../../rails/direct/find-in-receipt.ts';
import type { Landed } from '../../../../rails/kit/search.ts';
import { askRails, askRailsAbout } from '../ask-rails.ts';
import { type Found, MOST_PAGES, MOST_TRANSACTIONS, type Recorded } from '../search.ts';

export type Reader<F extends ExpiringFamily> = Receipts<F> & { family: F };

export async function byTxId<F extends ExpiringFamily>(
  reader: Reader<F>,
  search: Recorded,
  id: TxId,
): Promise<Found[] | null> {
  const [landed] = await onChains(reader, search, async (chain) => {
    const [receipt] = await reader.byId(chain, [id]);
    return receipt ? [{ family: reader.family, chain, receipt } as Landed] : [];
  });
  return landed ? inReceipt(search, landed) : null;
}

export async function byAddress<F extends ExpiringFamily>(
  reader: Reader<F>,
  search: Recorded,
  holder: string,
): Promise<Found[]> {
  const named = await askRails(search, { kind: 'address', address: holder });
  const skip = new Set(named.map(({ funding }) => funding.hash));

  const around = await onChains(reader, search, async (chain) => {
    const query = { holder, skip, after: await blockOfDaysAgo(chain, search.days) };
    const sides = await Promise.all(
      (['from', 'to'] as const).map((side) =>
        latestMovements(reader, search, chain, { ...query, side }),
      ),
    );

    const found: Found[] = [];
    const movements = grouped(
      sides.flat().sort((a, b) => a.block - b.block),
      ({ id }) => id,
    );
    for (const landed of await readLanded(
      reader,
      chain,
      movements.map(([{ id }]) => id),
    ))
      found.push(...(await inReceipt(search, landed)));
    return found;
  });

  // One transaction can carry other people's transfers too. Direct payments to the address are left out.
  const concerns = ({ rail, plan }: Found): boolean =>
    rail === DIRECT ? plan.account === holder : encode(plan).includes(`"${holder}"`);
  return [...named, ...around.filter(concerns)];
}

/** If every rail answers and none claims it, its token transfers are direct payments. */
export async function inReceipt(search: Recorded, landed: Landed): Promise<Found[]> {
  const { chain, receipt } = landed;
  const it = `${receipt.id} on ${chain.name}`;
  if (receipt.error !== null) {
    search.remark(
      `${it} failed, because ${receipt.error}. It paid nobody, and cost its sender only the fee.`,
    );
    return [];
  }

  const found = await askRailsAbout(search, landed);
  if (found.length > 0 || search.givenUp.has(receipt.id)) return found;

  const isSure = search
    .coverage()
    .unreached.every(({ place }) => place !== chain.name && place in search.config.chains);
  const payments = isSure ? paymentsInReceipt(landed) : [];
  if (payments.length > 0) return payments.map((payment) => ({ ...payment, rail: DIRECT }));

  const moved = receipt.moves.slice(0, 3).map(({ token, from, to, amount }) => {
    const asset = payableOn(chain.name, chain.config).find(({ address }) => address === token);
    const what = asset
      ? formatMoney({ ...asset, amount })
      : `A token that the configuration does not list, ${token},`;
    return `${what} went from ${from} to ${to}.`;
  });
  search.remark([`${it} is no transfer that could be rebuilt.`, ...moved].join(' '));
  return [];
}

export async function readLanded<F extends ExpiringFamily>(
  { family, byId }: Reader<F>,
  chain: SnapshotOn<F>,
  ids: readonly TxId[],
): Promise<Landed[]> {
  return (await byId(chain, ids)).map((receipt) => {
    if (!receipt) throw behind(chain.name);
    return { family, chain, receipt } as Landed;
  });
}

export async function blockOfDaysAgo(
  chain: SnapshotOn<ExpiringFamily>,
  days: number,
): Promise<number> {
  const { blockBefore } = await adapterOf(chain.config.kind);
  return must(blockBefore)(chain, chain.head.time - (days * DAY_MS) / 1000);
}

async function latestMovements<F extends ExpiringFamily>(
  { movements }: Reader<F>,
  search: Recorded,
  chain: SnapshotOn<F>,
  query: MovementQuery,
): Promise<Movement[]> {
  const latest: Movement[] = [];
  let pages = 0;

  for await (const page of movements(chain, { ...query, isPartial: true })) {
    latest.push(...page);
    if (latest.length <= MOST_TRANSACTIONS && ++pages < 2 * MOST_PAGES) continue;

    search.remark(`Only its latest transactions on ${chain.name} were followed.`);
    break;
  }
  return latest.slice(0, MOST_TRANSACTIONS);
}

export async function onChains<F extends ExpiringFamily, T>(
  { family }: Reader<F>,
  search: Recorded,
  work: (chain: SnapshotOn<F>) => Promise<T[]>,
): Promise<T[]> {
  const asked = Object.keys(chainsOf(search.config, family)).map((chain) =>
    search.ask(chain, async () => work(await search.views.on(family, { chain }))),
  );
  return (await Promise.all(asked)).flat();
}
