import { formatMoney } from '../../../../shared/amount.ts';
import { grouped, must, unique } from '../../../../shared/collections.ts';
import type { Config } from '../../../../shared/config.ts';
import { describeDismissal } from '../../../../shared/dismissal.ts';
import { quoted } from '../../../../shared/parsed.ts';
import { spokenPart, wholeOf } from '../../../../shared/parts.ts';
import { type Findings, type Problem, rowProblem } from '../../../../shared/problem.ts';
import { invoiceTermsOf, type Row, termsOf, wholeTermsOf } from '../../../../shared/transfer.ts';
import { keyOfOptions } from '../../../../shared/transfer-options.ts';
import { isOurs } from '../../../../shared/transfer-state.ts';
import { counted, spokenTime } from '../../../../shared/words.ts';
import type { Transfer } from '../../../journal/model/records.ts';
import type { Db } from '../../../journal/model/tables.ts';
import { countStatuses, requireBatch } from '../../../journal/queries/batches.ts';
import {
  liveTransfers,
  predecessorsOf,
  transfersOfBatch,
} from '../../../journal/queries/transfers.ts';
import { type Fresh, missingOf, type Payment, paymentOf } from './parts.ts';
import { assetOf } from './route.ts';

/** How rows that are new in this file relate to the transfers in the journal. */
export type Match = Findings & {
  fresh: Fresh[];
  /** Rows that are paid, or being paid, under their reference in another batch. A split one has an entry for each part. */
  kept: { row: Row; transfer: Transfer }[];
  /** Unsigned transfers of other batches that these rows replace. */
  superseded: Transfer[];
};

type Question = {
  rows: readonly Row[];
  /** The same file's transfers, which do not count as repeats of its rows. */
  siblings: ReadonlySet<string>;
  again: boolean;
};

/** Decides, for each row, whether it is a new payment. This is what prevents paying twice. */
export async function matchRows(db: Db, config: Config, question: Question): Promise<Match> {
  const { rows, siblings, again } = question;
  // An invoice is the same payment at any rate. It is also the same as its amount in a plain row.
  const termsOfRow = (row: Row): string[] => {
    const request = { ...row, to: must(assetOf(config, row.chain, row.token)) };
    return [termsOf(request), ...listOf(invoiceTermsOf(row, request))];
  };
  const hasTermsOf = (row: Row, transfer: Transfer): boolean =>
    termsOfTransfer(transfer).some((each) => termsOfRow(row).includes(each));

  const references = rows.flatMap(({ reference }) => reference ?? []);
  const named = await liveTransfers(db, 'reference', references);
  const terms = rows.map((row) => must(termsOfRow(row)[0]));
  const invoices = rows.flatMap((row) => (row.invoice ? termsOfRow(row).slice(1) : []));
  // A part stands for its whole row, and not for a payment of its own amount.
  const alike = [
    ...(await liveTransfers(db, 'terms', terms)).filter(({ row }) => !row.part),
    ...(await liveTransfers(db, 'whole_terms', terms)),
    ...(await liveTransfers(db, 'invoice_terms', invoices)),
  ].filter(({ id }) => !siblings.has(id) && !again);

  const { blocked, idle } = await sortBatches(db, [...named, ...alike]);
  const byReference = new Map(named.map((transfer) => [transfer.row.reference, transfer]));
  const namedIds = new Set(named.map(({ id }) => id));
  const byTerms = Map.groupBy(
    grouped(alike, ({ id }) => id).flatMap(([twin]) =>
      namedIds.has(twin.id) ? [] : termsOfTransfer(twin).map((key) => ({ key, twin })),
    ),
    ({ key }) => key,
  );

  const match: Match = { fresh: [], kept: [], superseded: [], errors: [], warnings: [] };
  const abandoned = new Set<string>();
  const taken = new Set<string>();

  for (const row of rows) {
    const last = row.reference === null ? undefined : byReference.get(row.reference);
    const payment = last ? await paymentOf(db, last) : { transfers: [], missing: [] };
    const holder = furthestOf(payment.transfers, idle);
    const unsigned = payment.transfers.filter(({ standing }) => standing.status === 'planned');
    const sameTerms =
      holder !== undefined && hasTermsOf(row, holder) && sameInstructions(holder.row, row);

    if (holder && blocked.has(holder.batch)) {
      abandoned.add(holder.batch);
      match.superseded.push(...unsigned.filter(({ batch }) => !blocked.has(batch)));
      for (const { batch } of unsigned) if (blocked.has(batch)) abandoned.add(batch);
    } else if (holder && !isReleased(holder)) {
      if (!sameTerms) {
        match.errors.push(referenceInUse(row, holder));
        continue;
      }
      if (holder.standing.status !== 'planned' || !idle.has(holder.batch)) {
        match.kept.push(...payment.transfers.map((transfer) => ({ row, transfer })));
        match.fresh.push(...missingOf(row, payment));
        match.warnings.push(rowProblem(row, 'already_paid', storyOfKept(holder, payment)));
        continue;
      }
      match.superseded.push(...unsigned);
    }

    // Two different references are two payments. If either is missing, the terms are compared. A
    // found transfer has no reference, so it may be a resend of this very payment.
    const found = termsOfRow(row).flatMap((key) => byTerms.get(key) ?? []);
    const twins = unique(found.map(({ twin }) => twin)).filter((twin) =>
      sameTerms
        ? twin.plan.found && twin.row.reference === null
        : row.reference === null || twin.row.reference === null,
    );
    for (const { batch } of twins) if (blocked.has(batch)) abandoned.add(batch);

    const repeated = twins.findLast((twin) => !isReleased(twin) && !blocked.has(twin.batch));
    if (repeated) {
      const next = 'If this is a new payment, say so (--again).';
      match.errors.push(
        rowProblem(row, 'repeat', `The same payment exists. ${story(repeated)} ${next}`),
      );
      continue;
    }

    // Only our own transfer can be the predecessor. Were a stranger's chosen, ours could be resent
    // too.
    const predecessor = [...payment.transfers, ...twins].find(
      (earlier) => isOurs(earlier.standing) && isReleased(earlier) && !taken.has(earlier.id),
    );
    if (predecessor?.dismissal && !again) {
      const why = `${story(predecessor)} ${describeDismissal(predecessor.dismissal)}`;
      const next = 'If it is still owed, say that this is a new payment (--again).';
      match.errors.push(rowProblem(row, 'repeat', `It may be settled already. ${why} ${next}`));
      continue;
    }
    if (predecessor) taken.add(predecessor.id);
    if (predecessor?.standing.undeliverable === false)
      match.warnings.push(stillFillable(row, predecessor));
    match.fresh.push({ row, predecessor: predecessor?.id ?? null });
  }

  for (const batch of abandoned)
    match.superseded.push(...(await transfersOfBatch(db, batch, 'planned')));

  match.superseded = grouped(match.superseded, ({ id }) => id).map(([first]) => first);
  const dropped = match.superseded.map(({ id }) => id);
  return inherit(match, await predecessorsOf(db, dropped), hasTermsOf);
}

function termsOfTransfer(transfer: Transfer): string[] {
  return [wholeTermsOf(transfer), ...listOf(invoiceTermsOf(transfer.row, transfer.plan))];
}

function listOf(terms: string | null): string[] {
  return terms === null ? [] : [terms];
}

/** Of one payment's transfers, the one that is nearest to paying. It decides for them all. */
function furthestOf(
  transfers: readonly Transfer[],
  idle: ReadonlySet<string>,
): Transfer | undefined {
  const open = transfers.filter((transfer) => !isReleased(transfer));
  return (
    open.find(({ standing }) => standing.status !== 'planned') ??
    open.find(({ batch }) => !idle.has(batch)) ??
    open[0] ??
    transfers[0]
  );
}

function storyOfKept(holder: Transfer, { transfers, missing }: Payment): string {
  const { part } = holder.row;
  if (!part) return `${story(holder)} It is not paid again.`;

  const delivered = transfers.filter(({ standing }) => standing.status === 'delivered').length;
  const rest =
    missing.length > 0
      ? ` This plans the ${counted(missing.length, 'part')} that had been discarded.`
      : '';
  return `It is split, and ${delivered} of its ${part.amounts.length} parts have been delivered. ${story(holder)} No part is paid again.${rest}`;
}

/**
 * A superseded draft passes its predecessor to the new row, or the predecessor could be resent too.
 */
function inherit(
  match: Match,
  orphans: readonly Transfer[],
  hasTermsOf: (row: Row, transfer: Transfer) => boolean,
): Match {
  const heirs = new Map<Row, string>();
  const errors = [...match.errors];

  for (const orphan of orphans) {
    const { reference } = orphan.row;
    const sameTerms = (row: Row): boolean => hasTermsOf(row, orphan);

    // A resend of a later part stays with its own payment, and not with a row like the whole.
    if (orphan.row.part?.index) continue;

    const heir =
      match.fresh.find(
        ({ row }) => !row.part && reference !== null && row.reference === reference,
      ) ??
      match.fresh.find(
        ({ row, predecessor }) =>
          predecessor === null &&
          !row.part &&
          !heirs.has(row) &&
          (reference === null || row.reference === null) &&
          sameTerms(row),
      );
    if (!heir) continue;

    heirs.set(heir.row, orphan.id);
    if (!isReleased(orphan) && !(sameTerms(heir.row) && sameInstructions(heir.row, orphan.row)))
      errors.push(referenceInUse(heir.row, orphan));
  }

  const fresh = match.fresh.map((each) => ({
    ...each,
    predecessor: heirs.get(each.row) ?? each.predecessor,
  }));
  return { ...match, fresh, errors };
}

/** The account can no longer pay it, but an order that was seen can be filled without being funded. */
function stillFillable(row: Row, earlier: Transfer): Problem {
  const risk =
    'Until its deadline, a solver could still deliver it at its own cost, and the recipient would have both.';
  return rowProblem(row, 'recent_payment', `${story(earlier)} ${risk}`);
}

export function sameInstructions(...rows: [Row, Row]): boolean {
  const [a, b] = rows.map(({ instructions, riders }) =>
    JSON.stringify([instructions?.actions, instructions?.fallback, keyOfOptions(riders)]),
  );
  return a === b;
}

/** It has ended and the recipient got nothing, so the payment may be made again. */
export function isReleased({ standing: { status, final, paidByRefund } }: Transfer): boolean {
  return final && !paidByRefund && (status === 'failed' || status === 'refunded');
}

/**
 * An `idle` batch is not signing. A `blocked` one has errors and no signature, so a corrected file
 * replaces it. A composed batch has no file, and is corrected in place.
 */
async function sortBatches(
  db: Db,
  transfers: readonly Transfer[],
): Promise<Record<'idle' | 'blocked', Set<string>>> {
  const sorted = { idle: new Set<string>(), blocked: new Set<string>() };
  const planned = transfers.filter(({ standing }) => standing.status === 'planned');

  for (const id of unique(planned.map(({ batch }) => batch))) {
    const { source, approval, review } = await requireBatch(db, id);
    const unsigned = Object.keys(await countStatuses(db, id)).join() === 'planned';

    if (approval !== 'approved') sorted.idle.add(id);
    const stuck = approval === 'draft' && review.errors.length > 0 && unsigned;
    if (stuck && source !== 'composed') sorted.blocked.add(id);
  }
  return sorted;
}

function referenceInUse(row: Row, holder: Transfer): Problem {
  const { recipient, chain } = holder.row;
  const next =
    holder.standing.status === 'delivered'
      ? 'If this is another payment, give it a reference of its own.'
      : 'It can take other terms once that is discarded, or has finally failed or been refunded.';
  const message =
    `The reference ${quoted(row.reference ?? '')} already stands for ${formatMoney(wholeOf(holder.row))} to ` +
    `${recipient} on ${chain}${sameInstructions(row, holder.row) ? '' : ', with other actions'}. ${story(holder)} ${next}`;
  return rowProblem(row, 'reference_in_use', message, 'reference');
}

export function story({ id, batch, row, standing, createdAt }: Transfer): string {
  const { status, stages } = standing;
  const part = row.part ? ` (${spokenPart(row.part).toLowerCase()})` : '';
  const since = spokenTime(stages.findLast(({ name }) => name === 'signed')?.at ?? createdAt);
  return `Transfer ${id}${part} in batch ${batch} of ${since} is ${status.replace('_', ' ')}.`;
}
