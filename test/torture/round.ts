// One round: files over every rail are paid and refunded through faults, and then left to settle.
import { setTimeout as sleep } from 'node:timers/promises';
import type { ExpiringFamily } from '../../src/shared/families/family.ts';
import { UNSERVED_RECIPIENT } from '../../src/shared/practice-network.ts';
import type { Status } from '../../src/shared/transfer-state.ts';
import type { TransferView } from '../../src/shared/views.ts';
import { finished, runCli, startCli } from '../support/cli.ts';
import { PAST_REWARD } from '../support/desk.ts';
import { dice } from '../support/dice.ts';
import { EXPIRING, type ExpiringSides } from '../support/expiring-desk.ts';
import { type FileRow, row } from '../support/files.ts';
import { type TonDesk, toTac, toTon } from '../support/ton-desk.ts';
import { audit } from './audit.ts';
import { drawDoom } from './doom.ts';
import { injectFaults } from './faults.ts';
import { type Home, openSecondHome, ownTransfers, recoverAndResend } from './second-home.ts';

export const PROTOCOLS = ['eco', 'across', 'oif', 'relay', 'trails', 'cctp', 'usdt0', ...EXPIRING];

export type FullDesk = TonDesk & ExpiringSides;

const SOLVED = ['eco', 'across', 'oif', 'lifi', 'relay', 'trails'];
/** Routes between base and a chain of another family, as a rail, a direction and that chain. */
const CROSSINGS = ['relay', 'eco'].flatMap((rail) =>
  EXPIRING.flatMap((family) => [`${rail} to ${family}`, `${rail} from ${family}`]),
);
const RAILS = ['direct', ...SOLVED, 'cctp', 'usdt0', 'tac', 'ton', ...EXPIRING, ...CROSSINGS];

/** Passes in which nothing changes, before the clock is moved on. */
const PATIENCE = 8;

/** The second home starts up to this long after the first, and mostly much sooner. */
const RIVAL_WITHIN_MS = 6_000;

export type Round = {
  seed: number;
  files: number;
  /** In each file. */
  rows: number;
  /** The most times that one command is started while faults fall. */
  starts: number;
  slow?: boolean;
  /** A second home on the same account pays the last file too, at about the same time. */
  secondHome?: boolean;
  env?: NodeJS.ProcessEnv;
};

export type Tally = Record<string, number>;

/** Gives each way in which the chains contradict a promise. */
export async function runRound(desk: FullDesk, round: Round, tally: Tally = {}): Promise<string[]> {
  const { seed, rows, starts, slow = false, secondHome = false, env } = round;
  const roll = dice(seed);
  const count = (what: string, times = 1) => {
    tally[what] = (tally[what] ?? 0) + times;
  };
  const first = { path: desk.folder, api: desk.api };
  const homes: Home[] = [first];
  const totalIn = async (...statuses: Status[]) =>
    (await ownTransfers(first)).filter(({ status }) => statuses.includes(status)).length;

  desk.configure(({ accounts, chains }) => {
    // A signed message takes no nonce, so nothing stops two homes from each signing one.
    accounts[desk.role].permits = roll() < 30 && !secondHome;
    if (roll() < 30) delete chains.base.batchPublisher;
  });
  const files = Array.from({ length: round.files }, (_, file) =>
    Array.from({ length: rows }, (_, index) => rowAt(desk, file * rows + index, roll)).filter(
      // Where no nonce is shared, two homes that send within one block both pay.
      ({ from_chain: origin = 'base' }) =>
        !secondHome || file < round.files - 1 || !(EXPIRING as string[]).includes(origin),
    ),
  );

  // Eco's route to Solana creates no token account.
  for (const { rail, chain, recipient } of files.flat())
    if (rail === 'eco' && chain === 'solana') await desk.solana.mint(recipient, 0n);

  // The account's opening balance is put out of any reorg's reach.
  await desk.practice.controls.advance(1);
  const faults = await injectFaults(desk, count, slow);
  const breaches: string[] = [];

  /** Starts a command until one start lives, and leaves nothing to do. Says whether one did. */
  async function persist(
    name: string,
    args: string[],
    isDone: () => Promise<boolean>,
    rival?: Home,
  ) {
    for (let start = 0; start < starts; start++) {
      const fate = dice(`${seed} ${name} ${start}`);
      const children = [startCli(desk.folder, args, env)];
      // Two broken outboxes would only lock each other out.
      if (fate() < 15 && !env) {
        children.push(startCli(desk.folder, args));
        count('two processes at once');
      }
      const rivalEnd =
        rival &&
        sleep(RIVAL_WITHIN_MS * (fate() / 100) ** 3).then(() => runCli(rival.path, ...args));
      faults.begin(`${seed} ${name} ${start}`, drawDoom(children[0]!, rows, fate, count));

      const ends = await Promise.all([...children.map(finished), ...(rivalEnd ? [rivalEnd] : [])]);
      for (const { stderr } of ends) {
        if (/^\s+at .*:\d+/m.test(stderr)) breaches.push(`It crashed: ${stderr.slice(-900)}`);
      }
      if (ends.every(({ status }) => status !== null) && (await isDone())) return true;
    }
    return false;
  }

  const unfinished: string[][] = [];
  let signedInFaults = 0;

  async function finishPaying(): Promise<void> {
    await faults.calm();
    for (const args of unfinished.splice(0)) await desk.cli(...args);
    await untilQuiet(homes);
  }

  for (const [index, file] of files.entries()) {
    const args = ['pay', desk.file(file), '--yes', '--timeout', '5'];
    const isSigned = async () => (await signedOf(homes, file)) === file.length;

    if (secondHome && file === files.at(-1)) {
      await finishPaying();
      homes.push(await openSecondHome(desk));
      count('a second home');
    }
    if (!(await persist(`file ${index}`, args, isSigned, homes[1]))) unfinished.push(args);
    signedInFaults += await signedOf(homes, file);
  }
  count('signed while faults fell', signedInFaults);
  await finishPaying();

  await desk.practice.controls.advance(PAST_REWARD);
  await desk.api.sync({});
  const refund = ['refund', '--all', '--yes', '--timeout', '5'];
  await persist('refund', refund, async () => (await totalIn('refundable')) === 0);
  await faults.calm();

  for (const home of secondHome ? homes : []) {
    await untilQuiet(homes);
    await recoverAndResend(home, count);
  }
  await settle(desk, homes);
  // The first home's books are compared with the chains too, so it needs the second's resends.
  if (secondHome) await desk.api.history.recover({});

  const transfers = await Promise.all(homes.map(ownTransfers));
  for (const { status } of transfers.flat()) count(`ended ${status}`);

  return [...breaches, ...(await audit(desk, files.flat(), transfers, count))];
}

/** Its amount tells it from every other row of the round. */
function rowAt(desk: FullDesk, index: number, roll: () => number): FileRow {
  const rail = RAILS[index % RAILS.length]!;
  const terms = {
    amount: `${20 + roll()}.${`${index}`.padStart(5, '0')}1`,
    reference: roll() < 50 ? `T-${index}` : '',
    memo: `${index}`,
  };

  if (rail === 'tac') return toTac(terms);
  if (rail === 'ton') return toTon(terms);
  if (rail === 'tron' || rail === 'solana') return desk[rail].row(terms);
  // Half go unfilled, so that refunds are signed on Tron and Solana too.
  if (rail.startsWith('eco from') && roll() < 50)
    return crossing(desk, rail, { ...terms, recipient: UNSERVED_RECIPIENT });
  if (CROSSINGS.includes(rail)) return crossing(desk, rail, terms);
  if (rail === 'direct') return row({ ...terms, rail, chain: 'base' });

  const chain = roll() < 50 ? 'arbitrum' : 'ethereum';
  if (rail === 'cctp') return row({ ...terms, rail, chain });
  if (rail === 'usdt0') {
    const from_chain = chain === 'arbitrum' ? 'ethereum' : 'arbitrum';
    return row({ ...terms, rail, chain, from_chain, token: 'USDT' });
  }
  return row({ ...terms, rail, chain, ...(roll() < 12 && { recipient: UNSERVED_RECIPIENT }) });
}

function crossing(desk: FullDesk, route: string, terms: Record<string, string>): FileRow {
  const [rail, direction, family] = route.split(' ') as [string, string, ExpiringFamily];
  const side = desk[family];

  return direction === 'to'
    ? side.row({ ...terms, rail, from_chain: 'base', from_token: 'USDC' })
    : row({ ...terms, rail, chain: 'base', from_chain: family, from_token: side.token });
}

async function everyTransfer(homes: Home[]): Promise<TransferView[]> {
  return (await Promise.all(homes.map(ownTransfers))).flat();
}

async function signedOf(homes: Home[], rows: FileRow[]): Promise<number> {
  const signed = (await everyTransfer(homes)).filter(({ status }) => status !== 'planned');
  return rows.filter(({ memo }) => signed.some((each) => each.memo === memo)).length;
}

/** Runs passes until nothing is under way that anybody will deliver, or nothing changes any more. */
async function untilQuiet(homes: Home[]): Promise<TransferView[]> {
  for (let [before, unchanged] = ['', 0]; ; ) {
    for (const { api } of homes) await api.sync({});
    const transfers = await everyTransfer(homes);

    const now = transfers.map(({ status, stages }) => `${status} ${stages.length}`).join();
    [before, unchanged] = [now, now === before ? unchanged + 1 : 0];
    const isBusy = transfers.some(
      ({ status, recipient }) =>
        ['sending', 'refund_pending'].includes(status) ||
        (status === 'in_flight' && recipient !== UNSERVED_RECIPIENT),
    );
    if (!isBusy || unchanged === PATIENCE) return transfers;
  }
}

/** Refunds what can be, and moves the clock on, until every outcome is final. */
async function settle(desk: TonDesk, homes: Home[]): Promise<void> {
  for (const seconds of [300, 300, PAST_REWARD, 300, PAST_REWARD, 300, 7 * PAST_REWARD, 300, 300]) {
    if ((await untilQuiet(homes)).every(({ final }) => final)) return;

    for (const home of homes) {
      const refundable = (await ownTransfers(home)).filter(({ status }) => status === 'refundable');
      if (refundable.length > 0)
        await home.api.refunds.send({ ids: refundable.map(({ id }) => id) });
    }
    await desk.practice.controls.advance(seconds);
  }
  await untilQuiet(homes);
}
