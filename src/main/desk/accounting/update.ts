// Brings the books up to each chain's final block.
import { grouped, unique } from '../../../shared/collections.ts';
import { addressOn } from '../../../shared/config.ts';
import { orFailure } from '../../../shared/errors.ts';
import type { BookLine, Named, Wallet } from '../../../shared/statement.ts';
import { DAY_MS } from '../../../shared/words.ts';
import { encode } from '../../journal/model/json.ts';
import type { Db } from '../../journal/model/tables.ts';
import { linesById, linesOfTransfers, readLines } from '../../journal/queries/book-lines.ts';
import { firstOpenDay } from '../../journal/queries/book-state.ts';
import type { Desk } from '../model/desk.ts';
import { refresh } from '../tracking/refresh.ts';
import { matchMovements } from './lines.ts';
import { createPricer } from './prices.ts';
import { scanWallet } from './scan.ts';
import { settleTransfers } from './settle.ts';

const REMATCH_DAYS = 45;

/** Gives what could not be read. It may be cut off anywhere, and several processes may run it. */
export async function updateBooks(desk: Desk, only: Partial<Named> = {}): Promise<string[]> {
  const wallets = walletsOf(desk).filter(
    ({ account, chain }) =>
      account === (only.account ?? account) && chain === (only.chain ?? chain),
  );
  const views = desk.chains.views();
  const price = createPricer(desk.config, views);

  // The final blocks are fixed first, so that the journal then knows each transaction in them.
  await Promise.allSettled(wallets.map((wallet) => views.any(wallet)));
  const { failures } = await refresh(desk);

  await Promise.all(
    grouped(wallets, ({ chain }) => chain).map(async (onChain) => {
      for (const wallet of onChain) {
        const result = await orFailure(async () => {
          await rematch(desk, wallet);
          await scanWallet(desk, views, price, wallet);
          return {};
        });
        if ('failure' in result) failures.push(result.failure);
      }
    }),
  );
  await settleTransfers(desk);
  return unique(failures);
}

export function walletsOf({ config }: Pick<Desk, 'config'>): (Wallet & Named)[] {
  const all = Object.entries(config.accounts).flatMap(([account, settings]) =>
    Object.entries(config.chains).flatMap(([chain, { kind, id: chainId }]) => {
      const holder = addressOn(settings, kind);
      return holder ? { account, chain, holder, chainId } : [];
    }),
  );
  return grouped(all, ({ holder, chainId }) => `${holder} ${chainId}`).map(([first]) => first);
}

/** A movement can be recorded before its transfer is known, as when that is recovered later. */
async function rematch(desk: Desk, wallet: Wallet & Named): Promise<void> {
  const { journal, now } = desk;
  const since = new Date(now().getTime() - REMATCH_DAYS * DAY_MS).toISOString().slice(0, 10);
  const waiting = await readLines(journal.db, { ...wallet, since, waiting: true });

  for (const alike of grouped(waiting, ({ tx, token }) => `${tx} ${token}`)) {
    const [{ id, tx, day, price }] = alike;
    if (tx === null) continue;

    const movements = alike.map((line) => ({ ...line, tx, time: Date.parse(line.at) / 1000 }));
    // What is left over beside a transfer's own lines is not that transfer's a second time.
    const matched = await matchMovements(desk, wallet, movements, async (named) => {
      const booked = await bookedBeside(
        journal.db,
        alike[0],
        named.map((each) => each.id),
      );
      return named.filter((each) => !booked.has(each.id));
    });
    const transfers = matched.flatMap(({ transfer }) => transfer ?? []);
    if (transfers.length === 0) continue;

    await journal.transact(async ({ db, record }) => {
      const replaced = alike.map((line) => line.id);
      if (encode(await linesById(db, replaced)) !== encode(alike)) return;
      if ((await bookedBeside(db, alike[0], transfers)).size > 0) return;

      const lines = matched.map(
        (line, index): BookLine => ({
          ...line,
          id: index === 0 ? id : `${id}.${index}`,
          day,
          price,
        }),
      );
      await record([
        { kind: 'lines_matched', firstOpenDay: await firstOpenDay(db), replaced, lines },
      ]);
    });
  }
}

/** Those of the transfers that have a share of the same movements as a line. */
async function bookedBeside(
  db: Db,
  line: BookLine,
  transfers: readonly string[],
): Promise<Set<string | null>> {
  const keys = ['side', 'holder', 'chainId', 'tx', 'token'] as const;
  const booked = await linesOfTransfers(db, transfers);
  return new Set(
    booked
      .filter((each) => keys.every((key) => each[key] === line[key]))
      .map((each) => each.transfer),
  );
}
