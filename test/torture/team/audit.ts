// Compares what a round ordered, and what its journal says, with the chains.
import { erc20Abi } from 'viem';
import type { Api } from '../../../src/main/api/client.ts';
import { lastRuns } from '../../../src/main/journal/queries/rules.ts';
import type { Run } from '../../../src/shared/automation.ts';
import type { PracticeChain } from '../../../src/shared/practice-network.ts';
import type { Statement } from '../../../src/shared/statement.ts';
import type { TransferView } from '../../../src/shared/views.ts';
import { CHAINS, STOCK, type TestDesk, usdc } from '../../support/desk.ts';
import type { FileRow } from '../../support/files.ts';
import { statementFaults } from '../../support/statements.ts';
import { type Count, FLOAT, PERIOD_SECONDS, type Rules } from './rules.ts';

/** `until` is the time up to which the schedules owe their runs. */
export type Ordered = { rows: FileRow[]; rules: Rules; until: number };

const PERIOD_MS = 1000 * PERIOD_SECONDS;

/** Gives each way in which the chains contradict a promise. */
export async function auditRound(
  desk: TestDesk,
  ordered: Ordered,
  count: Count = () => {},
): Promise<string[]> {
  const { rows, rules } = ordered;
  const api = desk.twin();
  const { db } = (await desk.reopen().open()).journal;
  const { transfers } = await api.transfers.list({});
  const breaches: string[] = [];

  const owed = [...rows];
  for (const schedule of rules.schedules) {
    const runs = await lastRuns(db, schedule.id, 1_000_000);
    breaches.push(...auditCalendar(schedule.id, runs, ordered));

    for (const { prefix, sending, skipped } of runs) {
      owed.push(
        ...schedule.rows.map((each) => ({ ...each, reference: `${prefix}/${each.reference}` })),
      );
      count(sending.state === 'sent' ? 'runs sent by their authority' : 'runs left to a person');
      if (skipped) count('runs that name skipped ones');
    }
  }

  count('transfers', transfers.length);
  for (const { status } of transfers) count(`transfers ${status}`);

  return [
    ...breaches,
    ...(await auditRows(desk, owed, transfers)),
    ...(await auditFloat(desk, count)),
    ...(await auditSpending(desk, transfers)),
    ...(await Promise.all(desk.audits.map((each) => each(transfers)))).flat(),
    ...(await auditStatements(desk, api, count)),
    ...(await api.audit.verify({})).faults.map((fault) => `audit verify: ${JSON.stringify(fault)}`),
  ];
}

/** Each due time has one run, or is among those that one run says it skipped. */
function auditCalendar(id: string, runs: Run[], { rules, until }: Ordered): string[] {
  const named = runs.flatMap(({ due, skipped }) => [
    Date.parse(due),
    ...(skipped ? dueTimes(Date.parse(skipped.first), Date.parse(skipped.last)) : []),
  ]);
  const said = runs.reduce((total, { skipped }) => total + 1 + (skipped?.count ?? 0), 0);
  const times = Map.groupBy(named, (time) => time);
  const due = dueTimes(rules.since, Math.max(until, ...named));

  const breaches = due
    .filter((time) => times.get(time)?.length !== 1)
    .map(
      (time) => `${id} has ${times.get(time)?.length ?? 0} runs for ${new Date(time).toJSON()}.`,
    );
  if (said !== due.length)
    breaches.push(`${id} was due ${due.length} times, and tells of ${said}.`);
  return breaches;
}

function dueTimes(first: number, last: number): number[] {
  const [from, to] = [Math.ceil(first / PERIOD_MS), Math.floor(last / PERIOD_MS)];
  return Array.from({ length: to - from + 1 }, (_, index) => (from + index) * PERIOD_MS);
}

/** Each recipient holds one payment for each of their rows, but for those that were refunded. */
async function auditRows(
  desk: TestDesk,
  rows: FileRow[],
  transfers: TransferView[],
): Promise<string[]> {
  const byReference = Map.groupBy(transfers, ({ reference }) => reference);
  const breaches = transfers
    .filter(({ final, status }) => !final || !['delivered', 'refunded', 'failed'].includes(status))
    .map((each) => `${each.reference} never ended. ${storyOf([each])}`);

  for (const alike of Map.groupBy(rows, (each) => `${each.chain} ${each.recipient}`).values()) {
    const paid = alike.filter(({ reference }) => {
      const own = byReference.get(reference!) ?? [];
      const kept = own.filter(({ status, books }) => status !== 'refunded' && books.left > 0n);
      const delivered = own.filter(({ status }) => status === 'delivered');
      const isRefunded = own.some(({ status, books }) => status === 'refunded' && books.returned);

      if (kept.length > 1 || delivered.length > 1)
        breaches.push(`${reference} was paid for more than once. ${storyOf(own)}`);
      if (delivered.length === 0 && !isRefunded)
        breaches.push(`${reference} is neither paid nor refunded. ${storyOf(own)}`);
      return delivered.length > 0;
    });

    const due = paid.reduce((total, { amount }) => total + usdc(amount), 0n);
    const [received] = await desk.received(alike.slice(0, 1));
    // A rail may deliver a little more than it promised, though far less than any row's amount.
    if (received! < due || received! - due > (due > 0n ? usdc('1') : 0n)) {
      const { reference, recipient } = alike[0]!;
      const story = storyOf(byReference.get(reference!) ?? []);
      breaches.push(`${recipient} received ${received}, and is owed ${due}. ${story}`);
    }
  }
  return breaches;
}

function storyOf(transfers: TransferView[]): string {
  return transfers
    .map((each) => `${each.rail} ${each.status}: ${each.staleReason ?? each.held ?? each.summary}`)
    .join('; ');
}

/** From the token's logs alone. Nothing but a top-up pays the account on arbitrum. */
async function auditFloat(desk: TestDesk, count: Count): Promise<string[]> {
  const { practice, account } = desk;
  const logs = await practice.client('arbitrum').getContractEvents({
    ...{ address: practice.token('arbitrum', 'USDC'), abi: erc20Abi, eventName: 'Transfer' },
    ...{ fromBlock: 0n, strict: true },
  } as const);
  const [floor, target] = [usdc(FLOAT.floor), usdc(FLOAT.target)];
  const breaches: string[] = [];
  let balance = usdc(STOCK);

  for (const { from, to, value } of logs.map(({ args }) => args)) {
    if (from === account) balance -= value;
    if (to !== account) continue;

    count('top-ups of the float');
    if (balance >= floor || balance + value > target)
      breaches.push(`The float was topped up by ${value} when it held ${balance}.`);
    balance += value;
  }
  if (balance < floor) breaches.push(`The float is left below its floor, at ${balance}.`);
  return breaches;
}

/** This finds an escrow that was funded and that the journal does not know. */
async function auditSpending(desk: TestDesk, transfers: TransferView[]): Promise<string[]> {
  const booked = transfers
    .filter(({ from }) => from.chain === 'base')
    .reduce((total, { books }) => total + books.left - books.returned, 0n);
  const left = await desk.spent('base');
  return left === booked ? [] : [`${left} left the account on base, and the books say ${booked}.`];
}

async function auditStatements(desk: TestDesk, api: Api, count: Count): Promise<string[]> {
  const { practice, account } = desk;
  const held = ({ chain, token }: Statement) =>
    token === 'ETH'
      ? practice.client(chain as PracticeChain).getBalance({ address: account })
      : practice.balance(chain as PracticeChain, token, account);

  // A statement has only final blocks.
  await practice.controls.advance(0);
  const breaches: string[] = [];

  for (const chain of CHAINS) {
    const { statements, troubles } = await api.books.statement({ chain });
    count('statements', statements.length);
    breaches.push(...troubles, ...(await statementFaults(statements, held)));

    for (const [token, opening] of Object.entries({ USDC: usdc(STOCK), ETH: 100n * 10n ** 18n }))
      if (statements.find((each) => each.token === token)?.opening !== opening)
        breaches.push(`No statement of ${token} on ${chain} opens with ${opening}.`);
  }
  return breaches;
}
