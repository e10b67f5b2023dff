// Records one wallet's movements up to its final block, and compares them with its balances there.
import type { Money } from '../../../shared/amount.ts';
import { must, picked } from '../../../shared/collections.ts';
import {
  type BookLine,
  inOpenMonth,
  type Named,
  nextMonth,
  type Wallet,
} from '../../../shared/statement.ts';
import { isoTime } from '../../../shared/words.ts';
import type { AccountMovement, HistoryPage, Position } from '../../chains/account-history.ts';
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
import { asBooked, listedName, type Naming, namingOf } from './token-names.ts';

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

/** One pass over a wallet. Each write moves `scan` and `stored` on. */
type Pass = {
  desk: Desk;
  price: Pricer;
  place: Wallet & Named;
  naming: Naming;
  history: WalletHistory;
  scan: BookScan;
  /** What the journal must still hold at the next write. */
  stored: BookScan | undefined;
};

/** A chain's history of one holder, under the books' names for its tokens. */
type WalletHistory = {
  before(time: number): Promise<Position>;
  balancesAt(at: Position): Promise<Money[] | null>;
  movements(after: Position, until: Position): AsyncIterable<HistoryPage>;
};

async function scanOnce(
  desk: Desk,
  views: ChainViews,
  price: Pricer,
  place: Wallet & Named,
): Promise<void> {
  const { holder, chainId, account, chain: name } = place;
  const { chain, adapter } = await views.open(place);
  const source = await adapter.loadAccountHistory();
  const { balances, ...latest } = await source.latest(chain, holder);
  if (latest.block < (chain.config.booksFrom ?? 0)) return;

  const [stored] = await readScans(desk.journal.db, place);
  const naming = namingOf(desk.config, name, stored?.progress.tokens);
  const history: WalletHistory = {
    before: (time) => source.before(chain, holder, time),
    async balancesAt(at) {
      const held = await source.balancesAt(chain, holder, at);
      return held && asBooked(naming, held);
    },
    async *movements(after, until) {
      const query = { holder, after, until, signedIn: signedIn(desk, place) };
      for await (const { movements, reached } of source.movements(chain, query))
        yield { movements: asBooked(naming, movements), reached };
    },
  };

  const start = stored?.progress.reached ?? (await startOf(desk, name, history.before));
  if (latest.block < start.block) return;

  const named = { account, chain: name, tokens: naming.names };
  const progress = { reached: start, checked: start, ...stored?.progress, ...named };
  const scan = { holder, chainId, openings: stored?.openings ?? [], progress };
  const pass = { desk, price, place, naming, history, scan, stored };
  await catchUp(pass, latest, asBooked(naming, balances));
}

async function catchUp(pass: Pass, latest: Position, balances: readonly Money[]): Promise<void> {
  const {
    openings,
    progress: { reached: start },
  } = pass.scan;
  const hasOpening = ({ token }: Money): boolean => openings.some((each) => each.token === token);
  if (!balances.every(hasOpening)) await checkIfKept(pass, start);

  // A difference is dated when it is found, so each month is checked at its end.
  for (let month = nextMonth(isoTime(start.time).slice(0, 7)); ; month = nextMonth(month)) {
    const end = Date.parse(`${month}-01`) / 1000;
    if (end > latest.time) break;

    const last = await pass.history.before(end);
    if (last.block <= pass.scan.progress.reached.block || last.block >= latest.block) continue;
    await read(pass, pass.scan.progress.reached, last);
    await checkIfKept(pass, last);
  }

  await read(pass, pass.scan.progress.reached, latest);
  await check(pass, latest, balances);
}

async function read(pass: Pass, after: Position, until: Position): Promise<void> {
  if (until.block <= after.block) return;
  const { desk, place, naming } = pass;

  for await (const { movements, reached } of pass.history.movements(after, until)) {
    const fresh = await unrecorded(desk, place, movements);
    const lines = await matchMovements(desk, { ...place, naming }, fresh);
    await write(pass, reached.block > pass.scan.progress.reached.block ? { reached } : {}, lines);
    desk.progress(
      `Reading ${place.account} on ${place.chain}`,
      reached.block - after.block,
      until.block - after.block,
    );
  }
}

async function checkIfKept(pass: Pass, at: Position): Promise<void> {
  const held = await pass.history.balancesAt(at);
  if (held) await check(pass, at, held);
}

async function check(pass: Pass, at: Position, held: readonly Money[]): Promise<void> {
  const { desk, place, naming } = pass;
  const { checked } = pass.scan.progress;
  const isOff = ({ isOpen, amount }: Excess): boolean => isOpen && amount !== 0n;

  // A token's every movement is logged, so the node has probably left one out.
  if ((await excessOf(pass, held)).some((each) => isOff(each) && each.token !== naming.coin))
    await read(pass, checked, at);

  const excesses = await excessOf(pass, held);
  const opened = excesses
    .filter(({ isOpen }) => !isOpen)
    .map(({ token, decimals, amount }) => ({
      ...{ token, decimals, amount, time: checked.time },
      isDerived: at.block > checked.block,
      isPar: isPar(desk.config, place.chain, must(listedName(naming, token))),
    }));
  const wallet = picked(place, 'holder', 'chainId');
  const lines = excesses.filter(isOff).map((each) => unexplained(wallet, at, each));
  await write(pass, { reached: at, checked: at }, lines, opened);
}

/** What a token holds beyond its opening balance and its lines. */
type Excess = Money & { isOpen: boolean };

function excessOf({ desk, scan }: Pass, held: readonly Money[]): Promise<Excess[]> {
  const excesses = held.map(async (money) => {
    const opening = scan.openings.find(({ token }) => token === money.token);
    const booked = (opening?.amount ?? 0n) + (await netBefore(desk.journal.db, scan, money.token));
    return { ...money, amount: money.amount - booked, isOpen: opening !== undefined };
  });
  return Promise.all(excesses);
}

async function write(
  pass: Pass,
  changes: Partial<BookScan['progress']>,
  lines: BookLine[],
  opened: Opening[] = [],
): Promise<void> {
  const { desk, place, naming, scan, stored } = pass;
  const priced = await pass.price(place.chain, naming, await sortUnmatched(desk, lines));
  const next = {
    ...scan,
    openings: [...scan.openings, ...opened],
    progress: { ...scan.progress, ...changes },
  };

  await desk.journal.transact(async ({ db, record }) => {
    if (encode((await readScans(db, place))[0] ?? null) !== encode(stored ?? null))
      throw new Overtaken();
    if (stored && lines.length + opened.length === 0) return saveProgress(db, next);

    const open = await firstOpenDay(db);
    const dated = priced.map((line) => inOpenMonth(line, open));
    await record([{ kind: 'movements_recorded', scan: next, lines: dated }]);
  });
  [pass.scan, pass.stored] = [next, next];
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
