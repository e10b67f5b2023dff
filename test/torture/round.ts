// One round: files over every rail are paid and refunded through faults, and then left to settle.
import { setTimeout as sleep } from 'node:timers/promises';
import { finished, runCli, startCli } from '../support/cli.ts';
import { PAST_REWARD } from '../support/desk.ts';
import { dice } from '../support/dice.ts';
import { EXPIRING, type ExpiringSides } from '../support/expiring-desk.ts';
import type { FileRow } from '../support/files.ts';
import { type TonDesk, toTac } from '../support/ton-desk.ts';
import { audit } from './audit.ts';
import { drawDoom } from './doom.ts';
import { injectFaults } from './faults.ts';
import { inSeries, limitedNode, type Nodes, strictNode } from './nodes.ts';
import { openSafe, SAFE_ACCOUNT, SAFE_FILES } from './owners.ts';
import { EXTRAS, routesOf, rowOn, SAFE_ROUTES } from './rows.ts';
import {
  type Home,
  openSecondHome,
  ownTransfers,
  recoverAndResend,
  resendSome,
} from './second-home.ts';
import { settle, untilQuiet } from './settle.ts';
import { openStatements } from './statements.ts';

export const PROTOCOLS = ['eco', 'across', 'oif', 'relay', 'trails', 'cctp', 'usdt0', ...EXPIRING];

export type FullDesk = TonDesk & ExpiringSides;

/** The second home starts up to this long after the first, and mostly much sooner. */
const RIVAL_WITHIN_MS = 6_000;

/** Late, but within the 72 hours that a Safe's file lasts. */
const TWO_DAYS = 172_800;

/** By one start. Otherwise the first that lives would pay the rest of its file. */
const MOST_SENDS = { small: 6, large: 30 };

const MOST_SPLITS = 4;

export type Round = {
  seed: number;
  files: number;
  /** In each file. */
  rows: number;
  /** The most times that one command is started while faults fall. */
  starts: number;
  slow?: boolean;
  /** Most rows are paid on one chain, many to a transaction. Every route still has some. */
  large?: boolean;
  /** One more file has actions, native coins, and rows from TAC to TON. */
  extras?: boolean;
  /** A Safe pays some more files. */
  safe?: boolean;
  nodes?: Nodes;
  /** Kills go on until the last row is sent, and not only signed. The statements are audited too. */
  thorough?: boolean;
  /** A second home on the same account pays the last file too, at about the same time. */
  secondHome?: boolean;
  env?: NodeJS.ProcessEnv;
};

export type Tally = Record<string, number>;

type File = { rows: FileRow[]; flags: string[] };

/** Gives each way in which the chains contradict a promise. */
export async function runRound(desk: FullDesk, round: Round, tally: Tally = {}): Promise<string[]> {
  const { seed, starts, slow = false, secondHome = false, env } = round;
  const roll = dice(seed);
  const count = (what: string, times = 1) => {
    tally[what] = (tally[what] ?? 0) + times;
  };
  let lapAt = Date.now();
  const lap = (what: string) => {
    count(`seconds ${what}`, Math.round((Date.now() - lapAt) / 1000));
    lapAt = Date.now();
  };
  const first = { path: desk.folder, api: desk.api };
  const homes: Home[] = [first];

  if (round.extras) await desk.pay([toTac({ recipient: desk.account, amount: '1000' })]);
  desk.configure(({ accounts, chains }) => {
    // A signed message takes no nonce, so nothing stops two homes from each signing one.
    accounts[desk.role].permits = roll() < 30 && !secondHome;
    if (roll() < 30 && !round.large && !round.safe) delete chains.base.batchPublisher;
  });
  const files = filesOf(desk, round, roll);
  const rows = files.flatMap((file) => file.rows);

  // Eco's route to Solana creates no token account.
  for (const { rail, chain, recipient } of rows)
    if (rail === 'eco' && chain === 'solana') await desk.solana.mint(recipient, 0n);
  const owners = round.safe ? await openSafe(desk, count) : undefined;

  // The account's opening balance is put out of any reorg's reach.
  await desk.practice.controls.advance(1);
  const auditStatements = round.thorough ? await openStatements(desk, count) : undefined;
  const nodeOf = round.nodes && { strict: strictNode, limited: limitedNode }[round.nodes];
  const faults = await injectFaults(desk, count, slow, undefined, {
    behind: nodeOf && ((chain, faulty) => inSeries(faulty, nodeOf(desk, chain, count))),
  });
  const mostSends = round.thorough ? MOST_SENDS[round.large ? 'large' : 'small'] : undefined;
  const breaches: string[] = [];
  lap('setting up');

  /** Starts a command until one start lives, and leaves nothing to do. Says whether one did. */
  async function persist(
    name: string,
    args: string[],
    isDone: () => Promise<boolean>,
    { rival, file = [] }: { rival?: Home | undefined; file?: FileRow[] } = {},
  ) {
    for (let start = 0; start < starts; start++) {
      const fate = dice(`${seed} ${name} ${start}`);
      await faults.reopenMarket();
      const children = [startCli(desk.folder, args, env)];
      // Two broken outboxes would only lock each other out.
      if (fate() < 15 && !env) {
        children.push(startCli(desk.folder, args));
        count('two processes at once');
      }
      const rivalEnd =
        rival &&
        sleep(RIVAL_WITHIN_MS * (fate() / 100) ** 3).then(() => runCli(rival.path, ...args));
      const doom = drawDoom(children[0]!, Math.min(round.rows, 63), fate, count, mostSends);
      const hasActions = file.some(({ actions }) => actions);
      faults.begin(`${seed} ${name} ${start}`, doom, hasActions);

      const ended = Promise.all([...children.map(finished), ...(rivalEnd ? [rivalEnd] : [])]);
      const [ends] = await Promise.all([ended, owners && faults.betweenReorgs(owners.takeNew)]);
      count('starts');
      if (children[0]!.signalCode === 'SIGKILL') count('kills');
      for (const { stderr } of ends) {
        if (/^\s+at .*:\d+/m.test(stderr)) breaches.push(`It crashed: ${stderr.slice(-900)}`);
      }
      if (ends.every(({ status }) => status !== null) && (await isDone())) return true;
    }
    return false;
  }

  const unfinished: { args: string[]; isSigned(): Promise<boolean> }[] = [];

  async function finishPaying(): Promise<void> {
    await faults.calm();
    lap('paying through faults');

    for (const { args, isSigned } of unfinished.splice(0)) {
      const { stderr } = await desk.cli(...args);
      // Another wallet's transaction stops the rows of a coin, until it is recovered.
      if (/waybill recover/.test(stderr) && homes.length === 1 && !(await isSigned())) {
        await desk.api.history.recover({});
        await desk.cli(...args);
      }
    }
    await owners?.takeNew();
    await untilQuiet(homes);
    lap('finishing');
  }

  for (const [index, { rows: file, flags }] of files.entries()) {
    const args = ['pay', desk.file(file), '--yes', '--timeout', '2', ...flags];
    const memos = new Set<unknown>(file.map(({ memo }) => memo));
    const isSigned = async () => (await signedOf(homes, file)) === file.length;
    const isSent = async () => {
      const { transfers } = await desk.api.transfers.list({ status: ['sending'] });
      const isOwed = transfers.some(
        ({ memo, account }) => account === desk.account && memos.has(memo),
      );
      return !isOwed && (await isSigned());
    };
    const isDone = round.thorough ? isSent : isSigned;

    if (secondHome && index === files.length - 1) {
      await finishPaying();
      homes.push(await openSecondHome(desk));
      count('a second home');
    }
    if (!(await persist(`file ${index}`, args, isDone, { rival: homes[1], file })))
      unfinished.push({ args, isSigned });
    count('signed while faults fell', await signedOf(homes, file));
  }
  await finishPaying();

  if (owners) {
    await desk.practice.controls.advance(TWO_DAYS);
    await desk.api.sync({});
    await owners.executeLate();
    await untilQuiet(homes);
  }
  // What a node refused is sent again in smaller transactions once its cancellation is final.
  for (let split = 0; round.nodes === 'strict' && split < MOST_SPLITS; split++) {
    await desk.practice.controls.advance(1);
    await untilQuiet(homes);
  }

  await desk.practice.controls.advance(PAST_REWARD);
  await desk.api.sync({});
  const refund = ['refund', '--all', '--yes', '--timeout', '2'];
  await persist('refund', refund, async () => {
    const { transfers } = await desk.api.transfers.list({ status: ['refundable'] });
    return transfers.every(({ found }) => found);
  });
  await faults.calm();
  lap('refunding through faults');

  for (const home of secondHome ? homes : []) {
    await untilQuiet(homes);
    await recoverAndResend(home, count);
  }
  if (owners) {
    await untilQuiet(homes);
    await resendSome(
      first,
      count,
      'resent after a lapse',
      ({ account }) => account !== desk.account,
    );
    await owners.takeNew();
    await owners.executeAllAgain();
  }
  await settle(desk, homes, owners?.takeNew);
  // The first home's books are compared with the chains too, so it needs the second's resends.
  if (secondHome) await desk.api.history.recover({});
  lap('settling');

  const transfers = await Promise.all(homes.map(ownTransfers));
  count('rows', rows.length);
  for (const { status, memo } of transfers.flat()) {
    if (memo === null) continue;
    count('transfers');
    count(`ended ${status}`);
  }

  for (const [chain, hashes] of Object.entries((await homes[1]?.signed?.()) ?? {}))
    faults.outside[chain] = [...(faults.outside[chain] ?? []), ...hashes];
  breaches.push(
    ...(await audit(desk, rows, transfers, count, await owners?.spent())),
    ...((await auditStatements?.(transfers.flat(), faults.outside)) ?? []),
  );
  lap('auditing');
  return breaches;
}

function filesOf(desk: FullDesk, round: Round, roll: () => number): File[] {
  let index = 0;
  const fileOf = (routes: string[], flags: string[] = []): File => ({
    rows: routes.map((route) => rowOn(desk, route, index++, roll)),
    flags,
  });

  const plain = Array.from({ length: round.files }, () =>
    fileOf(routesOf(round.rows, index, round.large ?? false)),
  );
  const last = plain.at(-1)!;
  // Where no nonce is shared, two homes that send within one block both pay.
  if (round.secondHome)
    last.rows = last.rows.filter(
      ({ from_chain = '' }) => !(EXPIRING as string[]).includes(from_chain),
    );

  return [
    ...(round.extras ? [fileOf(EXTRAS)] : []),
    ...Array.from({ length: round.safe ? SAFE_FILES : 0 }, () =>
      fileOf(SAFE_ROUTES, ['--account', SAFE_ACCOUNT]),
    ),
    ...plain,
  ];
}

async function signedOf(homes: Home[], rows: FileRow[]): Promise<number> {
  const transfers = (await Promise.all(homes.map(ownTransfers))).flat();
  const signed = new Set(transfers.map(({ status, memo }) => status !== 'planned' && memo));
  return rows.filter(({ memo }) => signed.has(memo!)).length;
}
