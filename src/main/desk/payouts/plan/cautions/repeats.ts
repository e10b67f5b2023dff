import { formatMoney, type Money } from '../../../../../shared/amount.ts';
import { ruleOfReference } from '../../../../../shared/automation.ts';
import { grouped, must, zip } from '../../../../../shared/collections.ts';
import type { Draft } from '../../../../../shared/draft.ts';
import { spokenInvoice } from '../../../../../shared/invoice.ts';
import { quoted } from '../../../../../shared/parsed.ts';
import { wholeOf } from '../../../../../shared/parts.ts';
import { type Problem, rowProblem } from '../../../../../shared/problem.ts';
import { invoiceTermsOf, type Row } from '../../../../../shared/transfer.ts';
import { keyOfOptions } from '../../../../../shared/transfer-options.ts';
import type { Status } from '../../../../../shared/transfer-state.ts';
import { counted, DAY_MS, spokenTime } from '../../../../../shared/words.ts';
import type { Db } from '../../../../journal/model/tables.ts';
import { type PastPayment, paymentsSince } from '../../../../journal/queries/recipients.ts';
import { foundWithAmounts } from '../../../../journal/queries/transfers.ts';
import type { Desk } from '../../../model/desk.ts';
import { isReleased } from '../match.ts';

/**
 * Warns of the same amount to the same recipient, in the batch or recently. Their references or
 * chains differ, but an invoice can be entered twice under two numbers. Also warns of any amount to
 * the recipient of a recovered payment, which may have been for the same invoice. A regular payment
 * that is due again is no repeat, nor is a rule's run a repeat of its earlier ones.
 */
export async function repeatCautions(
  { config, journal, now }: Desk,
  drafts: readonly Draft[],
  replaced: readonly string[],
  isRegular: (row: Row) => boolean,
): Promise<Problem[]> {
  const rows = drafts.map(({ row }) => wholeOf(row));
  const since = new Date(now().getTime() - config.repeats.days * DAY_MS).toISOString();
  const ours = new Set([...drafts.map(({ id, row }) => row.part?.payment ?? id), ...replaced]);

  const past = await paymentsSince(
    journal.db,
    rows.map(({ recipient }) => recipient),
    since,
  );
  const others = past.filter(({ id, payment }) => !ours.has(id) && !ours.has(payment ?? id));
  const alike = Map.groupBy(others, keyOf);
  const byInvoice = Map.groupBy(others, ({ invoiceTerms }) => invoiceTerms);
  const unexplained = Map.groupBy(
    others.filter(({ recovered, reference }) => recovered && reference === null),
    ({ recipient }) => recipient,
  );

  const within = grouped(rows, (row) => `${keyOf(row)} ${keyOfOptions(row.riders)}`).flatMap(
    ([first, ...later]) =>
      later.map((row) => {
        const message = `Line ${first.line} also pays ${formatMoney(row)} to this recipient. Both will be paid.`;
        return rowProblem(row, 'repeat', message);
      }),
  );
  const recent = zip(rows, drafts).flatMap(([row, { plan }]) => {
    const rule = ruleOfReference(row.reference);
    const invoice = invoiceTermsOf(row, plan);
    const atAnyRate = (invoice && byInvoice.get(invoice)) || [];
    const payment = [...atAnyRate, ...(alike.get(keyOf(row)) ?? [])].findLast(
      ({ reference }) => rule === null || ruleOfReference(reference) !== rule,
    );
    return payment && !isRegular(row)
      ? rowProblem(row, 'recent_payment', describe(payment, row))
      : [];
  });
  const found = rows.flatMap((row) => {
    const payments = unexplained.get(row.recipient);
    return payments ? rowProblem(row, 'found_payment', describeFound(payments)) : [];
  });
  return [...within, ...recent, ...found, ...(await unaddressedCautions(journal.db, drafts))];
}

/** A recovered payment with actions may lack its recipient, so only its amount can name its row. */
async function unaddressedCautions(db: Db, drafts: readonly Draft[]): Promise<Problem[]> {
  const withActions = drafts.filter(({ plan }) => plan.script);

  const cautions = grouped(withActions, ({ plan }) => plan.account).map(async (own) => {
    const amounts = own.map(({ plan }) => plan.amount);
    const open = (await foundWithAmounts(db, own[0].plan.account, amounts)).filter(
      (each) => each.plan.found?.opaque && !each.plan.found.addressed && !isReleased(each),
    );

    return own.flatMap(({ row, plan: { to, amount } }) => {
      const twin = open.find(({ plan }) => plan.to.chain === to.chain && plan.amount === amount);
      if (!twin) return [];

      const message =
        `Transfer ${twin.id} also runs calls with ${formatMoney({ ...twin.plan.to, amount })} on ${to.chain}, ` +
        'and the journal lacks their recipient. Check that it is not this row.';
      return rowProblem(row, 'found_payment', message);
    });
  });
  return (await Promise.all(cautions)).flat();
}

/** In whole tokens, since one token may have other decimals on another chain. */
function keyOf(payment: Money & { recipient: string }): string {
  return `${payment.recipient} ${formatMoney(payment)}`;
}

/** Why a transfer with one of these statuses still counts as a payment. */
const STATES: Partial<Record<Status, string>> = {
  refunded: 'Its refund went to the recipient.',
  failed: 'It failed, and the desk is about to send it again.',
};

function describe(payment: PastPayment, row: Row): string {
  const { id, chain, reference, status, at } = payment;
  const named = reference === null ? id : `${id} (${quoted(reference)})`;
  const sum =
    row.invoice && keyOf(payment) !== keyOf(row)
      ? spokenInvoice(row.invoice)
      : formatMoney(payment);

  return (
    `Transfer ${named} of ${spokenTime(at)} is also ${payment.payment ? 'a part of' : 'for'} ${sum} to this ` +
    `recipient, on ${chain}. ${STATES[status] ?? `It is ${status.replace('_', ' ')}.`}`
  );
}

function describeFound(payments: readonly PastPayment[]): string {
  const latest = must(payments.at(-1));
  const more = payments.length > 1 ? `, and ${counted(payments.length - 1, 'other payment')}` : '';

  return (
    `The chains show ${formatMoney(latest)} sent to this recipient on ${spokenTime(latest.at)} ` +
    `(transfer ${latest.id})${more}, with no reference. Check that this invoice is not paid already.`
  );
}
