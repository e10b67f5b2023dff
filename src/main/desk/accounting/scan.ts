// Records one wallet's movements up to its final block, and compares them with its balances there.
import type { Money } from '../../../shared/amount.ts';
import { must } from '../../../shared/collections.ts';
import { type BookLine, type Named, nextMonth, type Wallet } from '../../../shared/statement.ts';
import { isoTime } from '../../../shared/words.ts';
import type { AccountMovement, Position } from '../../chains/account-history.ts';
import type { ChainViews } from '../../chains/views.ts';
import type { BookScan, Opening } from '../../journal/model/book-events.ts';
import { encode } from '../../journal/model/json.ts';
import { linesById, netBefore } from '../../journal/queries/book-lines.ts';
import {
  firstEventAt,
  firstOpenDay,
  readScans,
  saveProgress,
} from '../../journal/queries/book-state.ts';
import { nonceUses } from '../../journal/queries/transactions.ts';
import type { Desk } from '../model/desk.ts';
import { matchMovements, sortUnmatched } from './lines.ts';
import { lineId } from './match.ts';
import { isPar, type Pricer } from './prices.ts';

/** Another process has recorded more of the wallet meanwhile. */
class Overtaken extends Error {}

export async function scanWallet(
  desk: Desk,
  views: ChainViews,
  price: Pricer,
  place: Wallet & Named,
): Promise<void> {
  for (;;) {
    try {
      return await scanOnce(desk, views, price, place);
    } catch (error) {
      if (!(error instanceof Overtaken)) throw error;
    }
  }
}

async function scanOnce(
  desk: Desk,
  views: ChainViews,
  price: Pricer,
  place: Wallet & Named,
): Promise<void> {
  const { config, journal } = desk;
  const { holder, chainId, account, chain: name } = place;
  const wallet = { holder, chainId };
  const { chain, adapter } = await views.open(place);
  const history = await adapter.loadAccountHistory();
  const { balances, ...latest } = await history.latest(chain, holder);

  if (latest.block < (chain.config.booksFrom ?? 0)) return;

  let [stored] = await readScans(journal.db, wallet);
  const start =
    stored?.progress.reached ??
    (await startOf(desk, name, (time) => history.before(chain, holder, time)));
  let scan: BookScan = {
    ...wallet,
    openings: stored?.openings ?? [],
    progress: { reached: start, checked: start, ...stored?.progress, account, chain: name },
  };

  async function write(
    changes: Partial<BookScan['progress']>,
    lines: BookLine[],
    opened: Opening[] = [],
  ): Promise<void> {
    const priced = await price(name, await sortUnmatched(desk, lines));
    const next = {
      ...scan,
      openings: [...scan.openings, ...opened],
      progress: { ...scan.progress, ...changes },
    };

    await journal.transact(async ({ db, record }) => {
      if (encode((await readScans(db, wallet))[0] ?? null) !== encode(stored ?? null))
        throw new Overtaken();
      if (stored && lines.length + opened.length === 0) return saveProgress(db, next);

      const open = await firstOpenDay(db);
      const dated = priced.map((line) => (line.day < open ? { ...line, day: open } : line));
      await record([{ kind: 'movements_recorded', scan: next, lines: dated }]);
    });
    [scan, stored] = [next, next];
  }

  async function read(after: Position, until: Position): Promise<void> {
    if (until.block <= after.block) return;

    const query = { holder, after, until, signedIn: signedIn(desk, wallet) };
    for await (const { movements, reached } of history.movements(chain, query)) {
      const lines = await matchMovements(desk, place, await unrecorded(desk, wallet, movements));
      await write(reached.block > scan.progress.reached.block ? { reached } : {}, lines);
      desk.progress(
        `Reading ${account} on ${name}`,
        reached.block - after.block,
        until.block - after.block,
      );
    }
  }

  /** What each token holds beyond its opening balance and its lines. */
  async function excessOf(held: readonly Money[]): Promise<(Money & { isOpen: boolean })[]> {
    const excesses = held.map(async (money) => {
      const opening = scan.openings.find(({ token }) => token === money.token);
      const booked = (opening?.amount ?? 0n) + (await netBefore(journal.db, wallet, money.token));
      return { ...money, amount: money.amount - booked, isOpen: opening !== undefined };
    });
    return Promise.all(excesses);
  }

  async function check(at: Position, held: readonly Money[]): Promise<void> {
    const { checked } = scan.progress;
    const isOff = ({ isOpen, amount }: { isOpen: boolean; amount: bigint }): boolean =>
      isOpen && amount !== 0n;

    // A token's every movement is logged, so the node has probably left one out.
    if ((await excessOf(held)).some((each) => isOff(each) && each.token !== chain.config.gasToken))
      await read(checked, at);

    const excesses = await excessOf(held);
    const opened = excesses
      .filter(({ isOpen }) => !isOpen)
      .map(({ token, decimals, amount }) => ({
        ...{ token, decimals, amount, time: checked.time },
        isDerived: at.block > checked.block,
        isPar: isPar(config, name, token),
      }));
    const lines = excesses.filter(isOff).map((each) => unexplained(wallet, at, each));
    await write({ reached: at, checked: at }, lines, opened);
  }

  async function checkIfKept(at: Position): Promise<void> {
    const held = await history.balancesAt(chain, holder, at);
    if (held) await check(at, held);
  }

  if (latest.block < start.block) return;
  const hasOpening = ({ token }: Money): boolean =>
    scan.openings.some((each) => each.token === token);
  if (!balances.every(hasOpening)) await checkIfKept(start);

  // A difference is dated when it is found, so each month is checked at its end.
  for (let month = nextMonth(isoTime(start.time).slice(0, 7)); ; month = nextMonth(month)) {
    const end = Date.parse(`${month}-01`) / 1000;
    if (end > latest.time) break;

    const last = await history.before(chain, holder, end);
    if (last.block <= scan.progress.reached.block || last.block >= latest.block) continue;
    await read(scan.progress.reached, last);
    await checkIfKept(last);
  }

  await read(scan.progress.reached, latest);
  await check(latest, balances);
}

/** The books begin with the journal, unless the chain's settings name a block. */
async function startOf(
  { config, journal, now }: Desk,
  chain: string,
  before: (time: number) => Promise<Position>,
): Promise<Position> {
  const firstAt = (await firstEventAt(journal.db)) ?? now().toISOString();
  const begun = Math.floor(Date.parse(firstAt) / 1000) - 3_600;
  const { block, time } = await before(
    must(config.chains[chain]).booksFrom === undefined ? begun : 0,
  );
  // A genesis block has no time, and nor has a TON wallet before its first transaction.
  return { block, time: time || begun };
}

function signedIn(
  { journal }: Desk,
  { holder: account, chainId }: Wallet,
): (after: number, until: number) => Promise<string[]> {
  let uses: ReturnType<typeof nonceUses> | undefined;

  return async (after, until) => {
    uses ??= nonceUses(journal.db, { account, chainId }, 0);
    return (await uses).flatMap(({ outcome }) =>
      outcome && outcome.result !== 'lapsed' && outcome.block > after && outcome.block <= until
        ? outcome.hash
        : [],
    );
  };
}

async function unrecorded(
  { journal }: Desk,
  wallet: Wallet,
  movements: readonly AccountMovement[],
): Promise<AccountMovement[]> {
  const idOf = ({ tx, token }: AccountMovement): string => lineId(wallet, `${tx} ${token}`, 0);
  const known = new Set((await linesById(journal.db, movements.map(idOf))).map(({ id }) => id));
  return movements.filter((each) => !known.has(idOf(each)));
}

function unexplained(
  wallet: Wallet,
  { block, time }: Position,
  { token, decimals, amount }: Money,
): BookLine {
  const at = isoTime(time);
  return {
    id: lineId(wallet, `${block} ${token} ${amount} ${Date.now()}`, 0),
    ...{ ...wallet, side: 'wallet', kind: 'unexplained', contra: 'suspense' },
    ...{ token, decimals, amount, block, at, day: at.slice(0, 10) },
    ...{
      tx: null,
      counterparty: null,
      reference: null,
      transfer: null,
      category: null,
      price: null,
    },
  };
}
