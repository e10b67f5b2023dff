// What an alert can be about, and whether it holds now.
import { formatMoney, spokenTotal } from '../../shared/amount.ts';
import { chunked, unique } from '../../shared/collections.ts';
import type { ChainHealth } from '../../shared/settings.ts';
import type { EventType } from '../../shared/webhooks.ts';
import { counted } from '../../shared/words.ts';
import { awaitingApproval } from '../desk/controls/approvals/waiting.ts';
import { type Desk, failingFast } from '../desk/model/desk.ts';
import { readHealth } from '../desk/setup/settings/health.ts';
import { readHoldings } from '../desk/views/overview/balances.ts';
import { viewTransfers } from '../desk/views/views.ts';
import type { Db } from '../journal/model/tables.ts';
import { namesOf } from '../journal/queries/contacts.ts';
import { urgentNeeds } from '../journal/queries/needs.ts';
import { spokenTransfer } from './message.ts';

type Alert = { subject: string; message: string; facts: object };

export type Survey = {
  /** The subjects for which the condition holds. */
  holding: string[];
  /** Those that could not be read. An alert about one is neither raised nor ended. */
  unknown?: string[];
  /** Called only for those that are news. */
  describe(subjects: string[]): Promise<Alert[]>;
};

export type Condition = { type: EventType; survey(desk: Desk): Promise<Survey> };

export const IN_JOURNAL: readonly Condition[] = [
  { type: 'alert.overdue', survey: overdue },
  { type: 'alert.refundable', survey: refundable },
  { type: 'alert.approval_waiting', survey: approvalWaiting },
];

export const ON_CHAINS: readonly Condition[] = [
  { type: 'alert.low_gas', survey: lowGas },
  { type: 'alert.node_down', survey: nodeDown },
];

/** A rail's own deadline can be hours away, though it delivers in minutes. */
const SLOW_MS = 3_600_000;

const TRANSFERS_PER_READ = 500;

async function overdue({ journal: { db }, now }: Desk): Promise<Survey> {
  const since = new Date(now().getTime() - SLOW_MS).toISOString();
  const late = await db
    .selectFrom('transfers')
    .select('id')
    .where('status', 'in', ['sending', 'in_flight', 'refund_pending'])
    .where('refunding', 'is', null)
    .where((row) => row.or([row('status', '=', 'refund_pending'), row('signed_at', '<', since)]))
    .orderBy('seq')
    .execute();

  // A bridge's transfer that is past its time has this need.
  const astray = (await urgentNeeds(db)).filter(({ need }) => need === 'attention');
  return ofTransfers(db, [...late, ...astray], 'has not arrived as planned');
}

async function refundable({ journal: { db } }: Desk): Promise<Survey> {
  const needy = (await urgentNeeds(db)).filter(({ need }) => need === 'refundable');
  return ofTransfers(db, needy, 'can be refunded now');
}

function ofTransfers(db: Db, transfers: readonly { id: string }[], what: string): Survey {
  async function describe(ids: string[]): Promise<Alert[]> {
    const alerts: Alert[] = [];

    for (const some of chunked(ids, TRANSFERS_PER_READ)) {
      const views = await viewTransfers(db, some);
      const names = await namesOf(db, unique(views.map(({ recipient }) => recipient)));
      for (const transfer of views) {
        const message = `${spokenTransfer(transfer, names)} ${what}. ${transfer.summary}`;
        alerts.push({ subject: transfer.id, message, facts: { transfer } });
      }
    }
    return alerts;
  }
  return { holding: unique(transfers.map(({ id }) => id)), describe };
}

async function approvalWaiting({ journal: { db } }: Desk): Promise<Survey> {
  const alerts = (await awaitingApproval(db)).map(({ batch, submission: { by, at } }) => {
    const { id, name } = batch;
    const { payouts, transfers } = batch.review;
    return {
      // Submitted again, it is news again.
      subject: `${id} ${at}`,
      message: `The batch ${name} (${id}) from ${by} waits for approval: ${spokenTotal(payouts)} in ${counted(transfers, 'transfer')}.`,
      facts: { batch: id, name, by, payouts },
    };
  });
  return surveyOf(alerts);
}

async function lowGas(desk: Desk): Promise<Survey> {
  const alerts: Alert[] = [];
  const unknown: string[] = [];

  for (const holding of await readHoldings(failingFast(desk))) {
    const { account, address, chain } = holding;
    const subject = `${account} on ${chain}`;

    if ('trouble' in holding) unknown.push(subject);
    else if (holding.gas.low) {
      const { gas } = holding;
      const message = `The account ${subject} is low on gas: ${formatMoney(gas)} pays for about ${counted(gas.transfers ?? 0, 'transfer')}.`;
      alerts.push({ subject, message, facts: { account, address, chain, gas } });
    }
  }
  return { ...surveyOf(alerts), unknown };
}

/** A node is down if it fails twice in a row. One that fails once is unknown. */
async function nodeDown(desk: Desk): Promise<Survey> {
  const first = faultsIn(await readHealth(desk));
  const second = first.length > 0 ? faultsIn(await readHealth(desk)) : [];

  const twice = second.filter(({ subject }) => first.some((each) => each.subject === subject));
  return { ...surveyOf(twice), unknown: [...first, ...second].map(({ subject }) => subject) };
}

function faultsIn(chains: readonly ChainHealth[]): Alert[] {
  return chains.flatMap(({ chain, nodes }) =>
    nodes.flatMap((node, index) => {
      if (!('trouble' in node) && !node.behind) return [];

      const { host } = node;
      const fault = 'trouble' in node ? 'gives no usable answer' : 'has fallen behind';
      const message = `The node ${host} of ${chain} ${fault}.`;
      return { subject: `${chain} ${index + 1} ${host}`, message, facts: { chain, host } };
    }),
  );
}

function surveyOf(alerts: readonly Alert[]): Survey {
  return {
    holding: alerts.map(({ subject }) => subject),
    describe: async (subjects) => alerts.filter(({ subject }) => subjects.includes(subject)),
  };
}
