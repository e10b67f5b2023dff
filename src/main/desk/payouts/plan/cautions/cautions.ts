import { formatMoney, shareOf, sum, totalByToken } from '../../../../../shared/amount.ts';
import type { Group } from '../../../../../shared/collections.ts';
import type { Config } from '../../../../../shared/config.ts';
import type { Draft } from '../../../../../shared/draft.ts';
import { FAMILIES } from '../../../../../shared/families/registry.ts';
import { byPayment, wholeOf } from '../../../../../shared/parts.ts';
import { batchProblem, type Problem, rowProblem } from '../../../../../shared/problem.ts';
import { feeOf, payeesOf, principalOf, type Row } from '../../../../../shared/transfer.ts';
import { counted, listed } from '../../../../../shared/words.ts';
import type { ChainViews } from '../../../../chains/views.ts';
import { readPayees } from '../../../../journal/queries/contacts.ts';
import { displayOf } from '../../../../rails/definitions.ts';
import type { Desk } from '../../../model/desk.ts';
import { payDateNote } from '../../import/dates.ts';
import { conversionNotes } from '../../import/invoices.ts';
import { canBeSplit, isLarge } from '../parts.ts';
import { assetOf } from '../route.ts';
import { addressBookCautions } from './address-book.ts';
import { contractCautions } from './contracts.ts';
import {
  changedAddress,
  type History,
  isRegular,
  readHistory,
  unusualAmount,
} from './last-time.ts';
import { recipientCautions } from './recipients.ts';
import { repeatCautions } from './repeats.ts';
import { termCautions } from './terms.ts';
import { tokenAccountCautions } from './token-accounts.ts';

/**
 * Warnings about transfers that would succeed, but may be costly mistakes. `replaced` are the ids
 * of the transfers that these drafts supersede.
 */
export async function cautionsOn(
  desk: Desk,
  views: ChainViews,
  drafts: readonly Draft[],
  replaced: readonly string[],
): Promise<Problem[]> {
  // What is true of a row is said once, however many parts it has.
  const rows = byPayment(drafts).map(([first]) => first);

  const wholes = rows.map(({ row }) => wholeOf(row));
  const history = await readHistory(desk, wholes);
  const changes = changesOfAddress(
    addressBookCautions(await readPayees(desk.journal.db), rows),
    wholes,
    history,
  );
  const changed = new Set(
    changes.flatMap(({ code, line, column }) =>
      code === 'changed_address' && column === 'recipient' ? line : [],
    ),
  );
  const currencyOf = ({ chain, token }: Pick<Row, 'chain' | 'token'>): string =>
    assetOf(desk.config, chain, token)?.kind === undefined ? 'USD' : token;

  const cautions = await Promise.all([
    changes,
    // A changed address is also a new one, which must not read as a new payee.
    recipientCautions(desk, rows.flatMap(eachPayee)).then((all) =>
      all.filter(({ code, line }) => code !== 'new_recipient' || !changed.has(line ?? 0)),
    ),
    wholes.flatMap((row) => unusualAmount(row, history, currencyOf)),
    conversionNotes(wholes),
    payDateNote(wholes, desk.now()),
    contractCautions(desk, views, rows.flatMap(eachPayee)),
    tokenAccountCautions(desk, views, rows),
    repeatCautions(desk, rows, replaced, (row) => isRegular(row, history, desk.now())),
    termCautions(drafts),
    riseCaution(drafts),
    drafts.flatMap(proxyCaution),
    rows.flatMap(memoCaution),
    rows.flatMap(({ row }) => largeCaution(desk.config, row)),
    byPayment(drafts).flatMap((parts) => feeCaution(parts, desk.config.fees.warnBps)),
  ]);
  return cautions.flat();
}

/** What the address book says comes first, and a row gets one such caution. */
function changesOfAddress(booked: Problem[], rows: readonly Row[], history: History): Problem[] {
  const said = new Set(
    booked.flatMap(({ code, line }) => (code === 'changed_address' ? line : [])),
  );
  return [
    ...booked,
    ...rows.flatMap((row) => (said.has(row.line) ? [] : changedAddress(row, history))),
  ];
}

/** The draft once for each address that it may pay, as if that were its recipient. */
function eachPayee(draft: Draft): Draft[] {
  const { row, plan } = draft;
  return payeesOf(plan).map((recipient) => ({
    ...draft,
    row: { ...row, recipient },
    plan: { ...plan, recipient },
  }));
}

function proxyCaution({ row, plan }: Draft): Problem[] {
  const message = `Whatever the proxy does not pass on stays in it, and ${displayOf(plan.rail).title} calls that a success. Check that this method does what you mean.`;
  return row.riders?.call ? [rowProblem(row, 'nothing_back', message, 'call')] : [];
}

/** Exchanges call the comment a memo, and credit nobody for a deposit that lacks it. */
function memoCaution({ row, plan }: Draft): Problem[] {
  if (
    !FAMILIES[plan.to.family].carriesComment ||
    row.memo === null ||
    row.riders?.comment !== undefined
  )
    return [];

  const message = 'A memo is never sent. If an exchange asked for this one, give it under comment.';
  return [rowProblem(row, 'no_comment', message, 'memo')];
}

function largeCaution(config: Config, row: Row): Problem[] {
  if (row.part || !isLarge(config, row)) return [];

  const offer = canBeSplit(row)
    ? ' You can send a small test first (--test-first), or split it into tranches (--tranches).'
    : '';
  const message = `${formatMoney(row)} goes in one transfer, which cannot be called back.${offer}`;
  return [rowProblem(row, 'large_transfer', message, 'amount')];
}

function riseCaution(drafts: readonly Draft[]): Problem[] {
  const rises = drafts.flatMap(({ plan }) =>
    plan.maxSpend === undefined ? [] : { ...plan.from, amount: plan.maxSpend - plan.spend },
  );
  if (rises.length === 0) return [];

  const most = listed(totalByToken(rises).map(formatMoney));
  const message = `A quote that expires is renewed before signing. This approves up to ${most} more in fees, over ${counted(rises.length, 'transfer')} (fees.maxRisePercent).`;
  return [batchProblem('fee_may_rise', message)];
}

/** The parts of a payment are judged together, since a flat fee is always much of a small test. */
function feeCaution(parts: Group<Draft>, warnBps: number): Problem[] {
  const [{ row, plan }] = parts;
  const total = (of: (draft: Draft) => bigint): bigint => sum(parts.map(of));
  const fees = total((part) => feeOf(part.plan));
  const principal = total((part) => principalOf(part.plan));
  if (fees <= shareOf(principal, warnBps)) return [];

  const fee = formatMoney({ ...plan.from, amount: fees });
  const paid = formatMoney({ ...row, amount: total((part) => part.row.amount) });
  const message = `The fee of ${fee} is more than ${warnBps / 100}% of ${paid}.`;
  return [rowProblem(row, 'high_fee', message, 'amount')];
}
