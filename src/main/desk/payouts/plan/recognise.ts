import { formatMoney } from '../../../../shared/amount.ts';
import { PAID, type RowOutcome, tallyOfRows } from '../../../../shared/batch-figures.ts';
import { byPayment, wholeOf } from '../../../../shared/parts.ts';
import {
  batchProblem,
  mergeFindings,
  type Problem,
  rowProblem,
} from '../../../../shared/problem.ts';
import type { Row } from '../../../../shared/transfer.ts';
import { counted, listed, spokenTime } from '../../../../shared/words.ts';
import type { Batch, Transfer } from '../../../journal/model/records.ts';
import type { Db } from '../../../journal/model/tables.ts';
import {
  batchesOfFile,
  batchesReadOtherwise,
  fileOfBatch,
  lastBatchOfFile,
} from '../../../journal/queries/batches.ts';
import { transfersOfBatch } from '../../../journal/queries/transfers.ts';
import type { Desk } from '../../model/desk.ts';
import { DISCARDED } from '../../tracking/unsent.ts';
import { viewBatch } from '../../views/views.ts';
import { contentOf, digestOf } from '../import/read-file.ts';
import { paidInParts } from './found-parts.ts';
import { isReleased, type Match, matchRows, sameInstructions } from './match.ts';
import { isDiscarded, missingOf, paymentOf } from './parts.ts';

export type Recognised = Match & {
  /** The batch that this same file opened before, which it now resumes. */
  batch: Batch | null;
  /** That batch's unsigned transfers. They are among `kept` too. */
  unsigned: Transfer[];
};

export type Intent = {
  /** Rows without a reference are new payments, even where they repeat earlier ones. */
  again: boolean;
  /** The caller may be retrying, without knowing whether its first attempt succeeded. */
  retry: boolean;
};

type Resumed = { batch: Batch | null; own: Transfer[] };

/** Matches each row of a file to its transfer in the journal, if it has one. */
export async function recogniseFile(
  desk: Pick<Desk, 'config' | 'now'>,
  db: Db,
  rows: readonly Row[],
  intent: Intent,
): Promise<Recognised> {
  const { config } = desk;
  const { batch, own } = await batchToResume(db, rows, intent);

  const payments = byPayment(own).map(([first]) => first);
  const byContent = Map.groupBy(payments.toReversed(), ({ row }) => contentOf(wholeOf(row)));
  const kept: Match['kept'] = [];
  const missing: Match['fresh'] = [];
  const others: Row[] = [];

  for (const row of rows) {
    const transfer = byContent.get(contentOf(row))?.pop();
    if (!transfer) {
      others.push(row);
      continue;
    }
    // A row whose transfer was resent is matched to the latest resend.
    const payment = await paymentOf(db, transfer);
    for (const each of payment.transfers) kept.push({ row, transfer: each });
    missing.push(...missingOf(row, payment));
  }

  const siblings = new Set(kept.map(({ transfer }) => transfer.id));
  const match = await matchRows(db, config, { rows: others, siblings, again: intent.again });

  // An earlier `--again` that was never approved does not apply to this request.
  const lapsed = !intent.again && batch !== null && isUnconfirmedAgain(batch, own);
  const afresh = lapsed ? await matchRows(db, config, { rows, siblings, again: false }) : null;
  const errors = [
    ...(afresh?.errors.filter(({ code }) => code === 'repeat') ?? []),
    ...kept.flatMap(outdatedRecipe),
    ...(intent.again
      ? []
      : await paidInParts(
          desk,
          db,
          match.fresh.map(({ row }) => row),
        )),
  ];

  return {
    ...match,
    ...mergeFindings(
      match,
      { errors, warnings: batch ? await paidBefore(db, batch, own) : [] },
      { warnings: kept.flatMap(frozenInPlan) },
    ),
    batch,
    fresh: [...missing, ...match.fresh],
    kept: [...kept, ...match.kept],
    unsigned: own.filter(({ standing }) => standing.status === 'planned'),
  };
}

/** Under another --decimal, --chain or --column, a file's rows have other terms, and none would be recognised. */
export async function paidOtherwise(db: Db, text: string, digest: string): Promise<Problem[]> {
  for (const batch of await batchesReadOtherwise(db, text, digest)) {
    const own = await undiscarded(db, batch);
    const isLive = ({ standing }: Transfer): boolean =>
      standing.status !== 'planned' || batch.approval !== 'draft';
    if (!own.some((transfer) => isLive(transfer) && !isReleased(transfer))) continue;

    const message =
      `This file is already batch ${batch.id}, where it was read with another decimal mark, token, chain or columns. ` +
      'Read it the same way to resume that. If these are new payments, say so (--again).';
    return [batchProblem('repeat', message)];
  }
  return [];
}

/** The rows that would be planned anew, although a person discarded them from this same file. */
export async function discardedBefore(
  db: Db,
  rows: readonly Row[],
  { fresh }: Recognised,
): Promise<Problem[]> {
  const batch = fresh.length > 0 && (await lastBatchOfFile(db, digestOf(rows)));
  if (!batch) return [];

  const discarded = new Set(
    (await transfersOfBatch(db, batch, 'failed')).flatMap(({ row, standing }) =>
      standing.summary === DISCARDED ? contentOf(wholeOf(row)) : [],
    ),
  );
  const message = `A person discarded this from batch ${batch}, so a repeat does not pay it. To pay it after all, give it a new reference.`;
  return fresh.flatMap(({ row }) =>
    discarded.has(contentOf(wholeOf(row))) ? rowProblem(row, 'discarded', message) : [],
  );
}

/** Two readings of a file may wait as drafts side by side, but only the first to be approved pays. */
export async function overtakenByOtherReading(db: Db, batch: Batch): Promise<Problem[]> {
  const file = batch.options.again ? null : await fileOfBatch(db, batch.id);
  const problems =
    file && batch.fileDigest && (await paidOtherwise(db, file.text, batch.fileDigest));
  if (!problems || problems.length === 0) return [];

  return (await undiscarded(db, batch)).some(({ funding }) => funding) ? [] : problems;
}

async function batchToResume(db: Db, rows: readonly Row[], intent: Intent): Promise<Resumed> {
  const [batch, earlier] = await batchesOfFile(db, digestOf(rows));
  if (!batch) return { batch: null, own: [] };

  const own = await undiscarded(db, batch);
  if (intent.again) {
    return resumesDespiteAgain(batch, own, intent) ? { batch, own } : { batch: null, own: [] };
  }
  return earlier && isUnconfirmedAgain(batch, own)
    ? { batch: earlier, own: await undiscarded(db, earlier) }
    : { batch, own };
}

async function undiscarded(db: Db, { id }: Batch): Promise<Transfer[]> {
  return (await transfersOfBatch(db, id)).filter((transfer) => !isDiscarded(transfer));
}

/** A file is the same file whatever its recipe has become, but must not sign the recipe as it was. */
function outdatedRecipe({ row, transfer }: Match['kept'][number]): Problem[] {
  if (transfer.standing.status !== 'planned' || sameInstructions(row, transfer.row)) return [];
  // `movedNames` reports a payee's new memo.
  if (!row.instructions && !transfer.row.instructions) return [];

  const message = `The recipe has changed since batch ${transfer.batch} was planned with it. Discard that batch, and plan the file again.`;
  return [rowProblem(row, 'bad_action', message, 'recipe')];
}

/** A file is the same file at another rate, or with other labels, and its plan keeps the first ones. */
function frozenInPlan({ row, transfer }: Match['kept'][number]): Problem[] {
  const planned = wholeOf(transfer.row);
  if (transfer.standing.status !== 'planned' || transfer.row.part?.index) return [];

  const labels = (['name', 'category'] as const).filter((key) => row[key] !== planned[key]);
  const [now, then] = [row, planned].map((each) => `${formatMoney(each)} on ${each.chain}`);
  const kept = now === then ? labels.map((key) => `its ${key}`) : [then ?? ''];
  if (kept.length === 0) return [];

  const message = `The plan keeps ${listed(kept)}, as first planned${now === then ? '' : `, where today it would be ${now}`}. To change that, discard batch ${transfer.batch} and plan the file again.`;
  return [rowProblem(row, 'as_planned', message)];
}

function isUnconfirmedAgain({ options, approval }: Batch, own: readonly Transfer[]): boolean {
  return options.again === true && approval === 'draft' && own.every(({ funding }) => !funding);
}

/** Running `--again` twice over, as after a crash, must not pay a third time. */
function resumesDespiteAgain(batch: Batch, own: readonly Transfer[], { retry }: Intent): boolean {
  const statuses = own.map(({ standing }) => standing.status);
  if (statuses.every((status) => status === 'planned')) return true;

  const underWay = statuses.some((status) => ['planned', 'sending', 'in_flight'].includes(status));
  return batch.options.again === true && (underWay || (retry && !batch.reported));
}

async function paidBefore(db: Db, batch: Batch, own: readonly Transfer[]): Promise<Problem[]> {
  const signed = own.flatMap(({ standing }) =>
    standing.stages.filter(({ name }) => name === 'signed'),
  );
  if (!signed[0]) return [];

  const { figures } = await viewBatch(db, batch);
  const count = (outcomes?: readonly RowOutcome[]): number =>
    tallyOfRows(figures, outcomes).transfers;
  const unsigned = count(['planned', 'discarded']);

  const what =
    unsigned > 0
      ? 'Part of this file was signed'
      : `This file was ${count(PAID) === count() ? 'paid' : 'signed'}`;
  const noun = own.some(({ row }) => row.part) ? 'transfer' : 'row';
  const message =
    `${what} on ${spokenTime(signed[0].at)}, as batch ${batch.id}. ` +
    `Its ${counted(signed.length, 'signed transfer')} will not be paid again.` +
    (unsigned > 0 ? ` That leaves ${counted(unsigned, noun)} unsigned.` : '');
  return [batchProblem('already_paid', message)];
}
