// One round: files over every rail are paid and refunded through faults, and then left to settle.
import { UNSERVED_RECIPIENT } from '../../src/shared/practice-network.ts';
import type { Status } from '../../src/shared/standing.ts';
import type { TransferView } from '../../src/shared/views.ts';
import { finished, startCli } from '../support/cli.ts';
import { PAST_REWARD } from '../support/desk.ts';
import { dice } from '../support/dice.ts';
import { type FileRow, row } from '../support/files.ts';
import { type TonDesk, toTac, toTon } from '../support/ton-desk.ts';
import { audit } from './audit.ts';
import { drawDoom } from './doom.ts';
import { injectFaults } from './faults.ts';

export const PROTOCOLS = ['eco', 'across', 'oif', 'relay', 'trails'];

const SOLVED = ['eco', 'across', 'oif', 'lifi', 'relay', 'trails'];
const RAILS = ['direct', ...SOLVED, 'tac', 'ton'];

/** Passes in which nothing changes, before the clock is moved on. */
const PATIENCE = 8;

export type Round = {
  seed: number;
  files: number;
  /** In each file. */
  rows: number;
  /** The most times that one command is started while faults fall. */
  starts: number;
  slow?: boolean;
  env?: NodeJS.ProcessEnv;
};

export type Tally = Record<string, number>;

/** Gives each way in which the chains contradict a promise. */
export async function runRound(desk: TonDesk, round: Round, tally: Tally = {}): Promise<string[]> {
  const { seed, rows, starts, slow = false, env } = round;
  const roll = dice(seed);
  const count = (what: string, times = 1) => {
    tally[what] = (tally[what] ?? 0) + times;
  };
  const totalIn = async (...statuses: Status[]) =>
    (await everyTransfer(desk)).filter(({ status }) => statuses.includes(status)).length;

  desk.configure(({ accounts, chains }) => {
    accounts[desk.role].permits = roll() < 30;
    if (roll() < 30) delete chains.base.batchPublisher;
  });
  const files = Array.from({ length: round.files }, (_, file) =>
    Array.from({ length: rows }, (_, index) => rowAt(file * rows + index, roll)),
  );

  // The account's opening balance is put out of any reorg's reach.
  await desk.practice.controls.advance(1);
  const faults = await injectFaults(desk, count, slow);
  const breaches: string[] = [];

  /** Starts a command until one start lives, and leaves nothing to do. Says whether one did. */
  async function persist(name: string, args: string[], isDone: () => Promise<boolean>) {
    for (let start = 0; start < starts; start++) {
      const fate = dice(`${seed} ${name} ${start}`);
      const children = [startCli(desk.folder, args, env)];
      // Two broken outboxes would only lock each other out.
      if (fate() < 15 && !env) {
        children.push(startCli(desk.folder, args));
        count('two processes at once');
      }
      faults.begin(`${seed} ${name} ${start}`, drawDoom(children[0]!, rows, fate, count));

      const ends = await Promise.all(children.map(finished));
      for (const { stderr } of ends) {
        if (/^\s+at .*:\d+/m.test(stderr)) breaches.push(`It crashed: ${stderr.slice(-900)}`);
      }
      if (ends.every(({ status }) => status !== null) && (await isDone())) return true;
    }
    return false;
  }

  const unfinished: string[][] = [];
  for (const [index, file] of files.entries()) {
    const args = ['pay', desk.file(file), '--yes', '--timeout', '5'];
    const isSigned = async () => (await signedOf(desk, file)) === file.length;
    if (!(await persist(`file ${index}`, args, isSigned))) unfinished.push(args);
  }
  count('signed while faults fell', await signedOf(desk, files.flat()));

  await faults.calm();
  for (const args of unfinished) await desk.cli(...args);
  await untilQuiet(desk);

  await desk.practice.controls.advance(PAST_REWARD);
  await desk.api.sync({});
  const refund = ['refund', '--all', '--yes', '--timeout', '5'];
  await persist('refund', refund, async () => (await totalIn('refundable')) === 0);

  await faults.calm();
  const transfers = await settle(desk);
  for (const { status } of transfers) count(`ended ${status}`);

  return [...breaches, ...(await audit(desk, files.flat(), transfers, count))];
}

/** Its amount tells it from every other row of the round. */
function rowAt(index: number, roll: () => number): FileRow {
  const rail = RAILS[index % RAILS.length]!;
  const terms = {
    amount: `${20 + roll()}.${`${index}`.padStart(5, '0')}1`,
    reference: roll() < 50 ? `T-${index}` : '',
    memo: `${index}`,
  };

  if (rail === 'tac') return toTac(terms);
  if (rail === 'ton') return toTon(terms);
  if (rail === 'direct') return row({ ...terms, rail, chain: 'base' });

  const chain = roll() < 50 ? 'arbitrum' : 'ethereum';
  return row({ ...terms, rail, chain, ...(roll() < 12 && { recipient: UNSERVED_RECIPIENT }) });
}

async function everyTransfer({ api }: TonDesk): Promise<TransferView[]> {
  return (await api.transfers.list({})).transfers;
}

async function signedOf(desk: TonDesk, rows: FileRow[]): Promise<number> {
  const signed = (await everyTransfer(desk)).filter(({ status }) => status !== 'planned');
  return rows.filter(({ memo }) => signed.some((each) => each.memo === memo)).length;
}

/** Runs passes until nothing is under way that anybody will deliver, or nothing changes any more. */
async function untilQuiet(desk: TonDesk): Promise<TransferView[]> {
  for (let [before, unchanged] = ['', 0]; ; ) {
    await desk.api.sync({});
    const transfers = await everyTransfer(desk);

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
async function settle(desk: TonDesk): Promise<TransferView[]> {
  for (const seconds of [300, 300, PAST_REWARD, 300, PAST_REWARD, 300, 7 * PAST_REWARD, 300, 300]) {
    const transfers = await untilQuiet(desk);
    if (transfers.every(({ final }) => final)) return transfers;

    const ids = transfers.filter(({ status }) => status === 'refundable').map(({ id }) => id);
    if (ids.length > 0) await desk.api.refunds.send({ ids });
    await desk.practice.controls.advance(seconds);
  }
  return untilQuiet(desk);
}
