// One file to every family of chains, in which equal payments repeat, paid through kills and lost replies.
import type { ChildProcess } from 'node:child_process';
import { finished, startCli } from '../support/cli.ts';
import { usdc } from '../support/desk.ts';
import { dice } from '../support/dice.ts';
import { PAST_EXPIRY } from '../support/expiring-desk.ts';
import { type FileRow, row } from '../support/files.ts';
import { toTon } from '../support/ton-desk.ts';
import { receivedBy } from './audit.ts';
import type { Doom } from './doom.ts';
import { injectFaults } from './faults.ts';
import type { FullDesk, Tally } from './round.ts';

const TIMES_EACH = 5;

/** A multiple of 25 rows gives each chain as many. Gives each way in which the chains contradict the file. */
export async function payEveryFamily(
  desk: FullDesk,
  { seed, rows, starts }: { seed: number; rows: number; starts: number },
  tally: Tally,
): Promise<string[]> {
  const count = (what: string) => {
    tally[what] = (tally[what] ?? 0) + 1;
  };
  const kinds = [
    () => row({ chain: 'base' }),
    () => row({ chain: 'ethereum', from_chain: 'ethereum' }),
    () => toTon(),
    () => desk.tron.row(),
    () => desk.solana.row(),
  ];
  const payments = Array.from({ length: rows / TIMES_EACH }, (_, index) =>
    kinds[index % kinds.length]!(),
  );
  const file: FileRow[] = Array.from({ length: rows }, (_, index) => ({
    ...payments[index % payments.length]!,
    reference: `R-${index}`,
  }));

  const args = ['pay', desk.file(file), '--yes', '--timeout', '5'];
  const unpaid = async () =>
    rows -
    (await desk.api.transfers.list({ limit: rows })).transfers.filter(
      ({ status }) => status === 'delivered',
    ).length;
  const faults = await injectFaults(desk, count, false, [
    'send accepted, not answered',
    'send acknowledged, dropped',
    'cut-off body',
  ]);

  for (let start = 0; start < starts && (await unpaid()) > 0; start++) {
    const fate = dice(`${seed} ${start}`);
    const child = startCli(desk.folder, args);
    faults.begin(`${seed} ${start}`, killAtSend(child, fate() % 12, count));
    await finished(child);

    // What was signed and never landed is now dead, and what landed unseen looks just like it.
    if (fate() < 30) {
      await desk.practice.controls.advance(PAST_EXPIRY);
      count('every signature expired');
    }
  }
  tally['delivered while faults fell'] = rows - (await unpaid());

  await faults.calm();
  await desk.practice.controls.advance(PAST_EXPIRY);
  await desk.cli(...args);
  await desk.until((await desk.api.transfers.list({ limit: rows })).transfers, 'delivered');
  await desk.cli(...args);

  const breaches: string[] = [];
  for (const payment of payments) {
    const received = await receivedBy(desk, payment);
    if (received !== BigInt(TIMES_EACH) * usdc(payment.amount))
      breaches.push(`${payment.recipient} on ${payment.chain} received ${received}.`);
  }
  return breaches;
}

function killAtSend(
  victim: ChildProcess,
  sendsBefore: number,
  count: (what: string) => void,
): Doom {
  let left = sendsBefore;

  return {
    isDue: (moment) => moment === 'send' && left-- === 0,
    strike() {
      count('SIGKILL at a send');
      return victim.kill('SIGKILL');
    },
  };
}
