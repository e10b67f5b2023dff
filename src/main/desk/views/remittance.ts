// A remittance advice is sent to the payee. A line has only the fields that are named here, so no
// memo, note, category or fee can reach the page.
import type { Money } from '../../../shared/amount.ts';
import { chunked } from '../../../shared/collections.ts';
import { foldName } from '../../../shared/contact.ts';
import { RefusedError } from '../../../shared/errors.ts';
import { isPayment } from '../../../shared/holdings.ts';
import type { Payee, RemittanceAdvice } from '../../../shared/payee.ts';
import { isArrival, isOurs } from '../../../shared/transfer-state.ts';
import type { Transfer } from '../../journal/model/records.ts';
import { readBookSettings } from '../../journal/queries/book-state.ts';
import { endedFor } from '../../journal/queries/payee-history.ts';
import { transfersById } from '../../journal/queries/transfers.ts';
import type { Desk } from '../model/desk.ts';
import { type AdviceLine, type Period, renderAdvice } from './remittance-page.ts';
import { viewTransfer } from './views.ts';

const READ_AT_ONCE = 1_000;

/** What reached a payee on the days of a period, in UTC. */
export async function remittanceAdvice(
  { journal: { db }, config, now }: Desk,
  payee: Payee,
  { since, until, payer }: Period & { payer?: string | undefined },
): Promise<RemittanceAdvice> {
  if (since > until)
    throw new RefusedError(`The period ends on ${until}, before it begins on ${since}.`);

  const lines: AdviceLine[] = [];
  for (const ids of chunked(await endedFor(db, payee.id), READ_AT_ONCE)) {
    const all = (await transfersById(db, ids)).flatMap((each) => lineOf(payee, each) ?? []);
    lines.push(...all.filter(({ day }) => day >= since && day <= until));
  }
  lines.sort((a, b) => a.day.localeCompare(b.day));

  const slug = foldName(payee.name)
    .replace(/[^\p{L}\p{N}]+/gu, '-')
    .slice(0, 40);
  const heading = {
    payer: payer || (await readBookSettings(db)).payer,
    payee: payee.name,
    network: config.network,
    madeAt: now().toISOString(),
  };
  return {
    name: `remittance-${slug}-${since}-${until}.html`,
    html: renderAdvice({ ...heading, since, until, lines }),
    payments: lines.length,
  };
}

function lineOf(payee: Payee, transfer: Transfer): AdviceLine | null {
  const { row, plan, standing } = transfer;
  // Two payees can share an address, and neither may see the other's payments.
  if (!isOurs(standing) || (row.payee ?? payee.id) !== payee.id) return null;

  const stage =
    standing.stages.find(isArrival) ?? standing.stages.findLast(({ name }) => name === 'refunded');
  const theirs = new Set([plan.recipient, ...payee.addresses.map(({ address }) => address)]);
  const received = viewTransfer(transfer).holdings.filter(
    (each) =>
      (isPayment(each) || each.role === 'refunded_to_recipient') && theirs.has(each.holder ?? ''),
  );
  const [first] = received;
  if (!stage || !first) return null;

  return {
    day: stage.at.slice(0, 10),
    reference: row.reference,
    invoice: row.invoice ? `${row.invoice.amount} ${row.invoice.currency}` : null,
    isPart: Boolean(row.part),
    amounts: received.map(({ amount, token, decimals }): Money => ({ amount, token, decimals })),
    chain: first.chain,
    address: first.holder ?? plan.recipient,
    account: transfer.plan.account,
    tx: stage.tx,
  };
}
