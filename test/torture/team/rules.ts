// The schedules and the float of a round, and the rows that are paid beside them.
import { mkdirSync, realpathSync, symlinkSync } from 'node:fs';
import type { Api } from '../../../src/main/api/client.ts';
import {
  practiceFile,
  practiceFolder,
  readRecord,
  writeRecord,
} from '../../../src/main/practice/folder.ts';
import { openMemory } from '../../../src/main/practice/memory.ts';
import { UNSERVED_RECIPIENT } from '../../../src/shared/practice-network.ts';
import { STOCK, type TestDesk } from '../../support/desk.ts';
import { csv, type FileRow, row } from '../../support/files.ts';

export type Count = (what: string, times?: number) => void;

/** Each schedule is due this often. */
export const PERIOD_SECONDS = 600;

/** On arbitrum, in whole USDC. Every second run of Rent takes it below its floor. */
export const FLOAT = { floor: `${Number(STOCK) - 500}`, target: STOCK };

export type Rules = {
  schedules: { id: string; rows: FileRow[] }[];
  float: string;
  /** When they were added, by the practice clock. */
  since: number;
};

/** Across is left out: after a reorg its relayers can fill one deposit twice, and no desk can stop them. */
const RAILS = ['direct', 'eco', 'direct', 'oif', 'direct', 'eco', 'relay', 'direct', 'eco', 'cctp'];

/** Makes a home's journal follow the practice network's clock, as that of its own home does. */
export function followClock({ practice }: TestDesk, home: string): void {
  mkdirSync(practiceFolder(home));
  symlinkSync(practiceFile(practice.home, 'network.json'), practiceFile(home, 'network.json'));
  // Without this, it would start a network of its own.
  const control = readRecord<object>(practice.home, 'control');
  writeRecord(home, 'control', { ...control, home: realpathSync(home) });
}

export function practiceTime({ practice }: TestDesk): number {
  return Date.now() + 1000 * openMemory(practice.home).recall().secondsAhead;
}

export async function addRules(desk: TestDesk, writer: Api, approver: Api): Promise<Rules> {
  // Just after a due time, so that there is no doubt which run is the first.
  const elapsed = Math.floor(practiceTime(desk) / 1000) % PERIOD_SECONDS;
  await desk.practice.controls.advance(PERIOD_SECONDS - elapsed + 1);
  const since = practiceTime(desk);

  // Books open with a balance that the nodes keep for only so long.
  for (const chain of ['base', 'arbitrum', 'ethereum']) await approver.books.statement({ chain });

  const files = {
    Payroll: [
      row({ chain: 'base', amount: '31', reference: 'A' }),
      row({ chain: 'base', amount: '32', reference: 'B' }),
      row({ chain: 'ethereum', rail: 'eco', amount: '33', reference: 'C' }),
    ],
    Rent: [row({ chain: 'arbitrum', from_chain: 'arbitrum', amount: '300', reference: 'D' })],
  };
  const schedules: Rules['schedules'] = [];
  for (const [name, rows] of Object.entries(files)) {
    const timing = { cron: `*/${PERIOD_SECONDS / 60} * * * *`, timeZone: 'UTC' };
    const source = { name: `${name}.csv`, text: csv(rows) };
    schedules.push({ ...(await writer.automation.addSchedule({ name, ...timing, source })), rows });
  }
  const holding = { account: desk.role, chain: 'arbitrum', token: 'USDC' };
  const float = await writer.automation.setFloat({ ...holding, from: 'base', ...FLOAT });

  for (const { id } of [...schedules, float]) {
    const { digest } = await approver.automation.authority.request({ id });
    await approver.automation.authority.grant({ id, digest, cap: '100000', until: '2099-12-31' });
  }
  return { schedules, float: float.id, since };
}

/** Nobody fills about one in seven of those that go by Eco. */
export function batchOf(name: string, size: number, roll: () => number): FileRow[] {
  return Array.from({ length: size }, (_, index) => {
    const rail = RAILS[index % RAILS.length]!;
    return row({
      rail,
      chain: rail === 'direct' ? 'base' : roll() < 50 ? 'arbitrum' : 'ethereum',
      amount: `${20 + roll()}.${roll()}1`,
      reference: `${name}-${index}`,
      ...(rail === 'eco' && roll() < 15 && { recipient: UNSERVED_RECIPIENT }),
    });
  });
}
