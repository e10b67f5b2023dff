import { isEndorsed, type PlanOptions } from '../../../../shared/batch.ts';
import { must } from '../../../../shared/collections.ts';
import type { Config } from '../../../../shared/config.ts';
import type { Draft } from '../../../../shared/draft.ts';
import { asksForParts, type Split } from '../../../../shared/parts.ts';
import {
  batchProblem,
  type Findings,
  mergeFindings,
  type Problem,
} from '../../../../shared/problem.ts';
import { type Reading, withReadingOf } from '../../../../shared/reading.ts';
import type { Row } from '../../../../shared/transfer.ts';
import type { CheckResult, PlanResult } from '../../../../shared/views.ts';
import type { Db } from '../../../journal/model/tables.ts';
import { transfersById } from '../../../journal/queries/transfers.ts';
import { readChoices } from '../../model/choices.ts';
import { type Desk, failingFast } from '../../model/desk.ts';
import { newTransferId } from '../../model/draft.ts';
import { OVERTAKEN, untilWritten } from '../../model/optimistic-lock.ts';
import { refresh } from '../../tracking/refresh.ts';
import { viewBatch, viewTransfer } from '../../views/views.ts';
import { payDateNote } from '../import/dates.ts';
import { conversionNotes } from '../import/invoices.ts';
import { isUnresolved, namedWarnings, resolveNames } from '../import/names.ts';
import { digestOf } from '../import/read-file.ts';
import { readWithRates } from '../import/with-rates.ts';
import { missingPayees } from './cautions/last-time.ts';
import { isLarge, splitFresh } from './parts.ts';
import { priceRows } from './price.ts';
import { discardedBefore, paidOtherwise, type Recognised, recogniseFile } from './recognise.ts';
import { splitBatch, wouldResplit } from './resplit.ts';
import { storeProposal } from './store.ts';

export type PayoutFile = { name: string; text: string };

/** Reads a file, and checks it against the journal. It asks a chain only for a rate, and stores nothing. */
export async function checkFile(desk: Desk, text: string, reading: Reading): Promise<CheckResult> {
  const {
    config,
    journal: { db },
    now,
  } = desk;
  const file = await readWithRates(desk, text, reading);
  const named = {
    warnings: [
      ...namedWarnings(file.rows),
      ...conversionNotes(file.rows),
      ...payDateNote(file.rows, now()),
    ],
  };
  // A new home's chains are not in config.json yet, and its journal is empty.
  if (Object.keys(config.chains).length === 0) return { ...file, ...mergeFindings(file, named) };

  const unresolved = new Set(file.rows.flatMap((row) => (isUnresolved(row) ? row.line : [])));
  const { warnings, ...seen } = await recogniseFile({ config, now }, db, file.rows, {
    again: false,
    retry: false,
  });
  const errors = seen.errors.filter(({ line }) => line === null || !unresolved.has(line));
  // A repeat is only a warning here: the person who pays decides whether it is a new payment.
  const known = {
    errors: errors.filter(({ code }) => code !== 'repeat'),
    warnings: [...warnings, ...errors.filter(({ code }) => code === 'repeat')],
  };
  return { ...file, ...mergeFindings(file, named, known) };
}

/**
 * Turns a file into a simulated batch, or finds the batch that the same file already opened. If that
 * is paused, it becomes a draft again, and its discarded rows are new, unless `keepsStopped`.
 */
export async function planFile(
  desk: Desk,
  source: PayoutFile,
  options: PlanOptions,
  { retry = false, keepsStopped = false } = {},
): Promise<PlanResult> {
  const { config, journal } = desk;
  const written = await readWithRates(desk, source.text, options);
  if (written.errors.length > 0) return refused(await checkFile(desk, source.text, options));

  const resolved = await resolveNames(config, desk.chains.views(), written.rows);
  const file = { rows: resolved.rows, ...mergeFindings(written, resolved) };
  if (file.errors.length > 0) return refused(file);

  readChoices(config, options);
  const intent = { again: options.again ?? false, retry };
  // Matching a row can depend on whether an earlier transfer has ended.
  await refresh(failingFast(desk));

  return untilWritten(async () => {
    const seen = await recogniseFile(desk, journal.db, file.rows, intent);
    const discarded = keepsStopped ? await discardedBefore(journal.db, file.rows, seen) : [];
    const findings = mergeFindings(file, seen, { errors: discarded });
    if (findings.errors.length > 0) return refused(findings);

    const ids = seen.kept.map(({ row, transfer }): Placed => [row, transfer.id]);
    const signing =
      seen.batch?.approval === 'approved' ||
      (seen.batch?.approval === 'paused' && (keepsStopped || isEndorsed(seen.batch.review)));
    if (seen.fresh.length === 0 && (signing || seen.unsigned.length === 0)) {
      const batch = seen.batch?.id ?? must(seen.kept.at(-1)).transfer.batch;
      return resultOf(desk, batch, file.rows, ids, findings);
    }

    if (seen.batch && wouldResplit(config, seen.unsigned, options)) {
      const planning = resumed(seen.batch.options, options);
      const { batch, errors } = await splitBatch(desk, seen.batch.id, options, planning);
      // The file now belongs to the batch that took this one's place.
      return batch ? OVERTAKEN : refused(mergeFindings(findings, { errors }));
    }

    const isNew = !intent.again && (seen.batch?.approval ?? 'draft') === 'draft';
    const repeats = async (db: Db): Promise<Problem[]> =>
      isNew ? paidOtherwise(db, source.text, digestOf(file.rows)) : [];
    const repeated = await repeats(journal.db);
    if (repeated.length > 0) return refused(mergeFindings(findings, { errors: repeated }));

    const split = splitFresh(seen.fresh, options, (row) => isLarge(config, row));
    if (split.errors.length > 0) return refused(mergeFindings(findings, split));

    const fresh = split.fresh.map(({ row, whole = row }) => {
      const id = newTransferId();
      ids.push([whole, id]);
      return { id, row };
    });

    const views = desk.chains.views();
    const { drafts, errors } = await priceRows(desk, views, [...seen.unsigned, ...fresh], options);
    if (errors.length > 0) return refused(mergeFindings(findings, { errors }));

    const batch = await storeProposal(desk, views, {
      batch: seen.batch ?? {
        name: source.name,
        source: 'file',
        file: { digest: digestOf(file.rows), text: source.text },
      },
      options: seen.batch ? resumed(seen.batch.options, options) : options,
      drafts,
      stored: seen.unsigned,
      predecessors: new Map(split.fresh.map(({ row, predecessor }) => [row, predecessor])),
      superseded: seen.superseded,
      errors: [],
      // The review finds repeats by itself, and more of them than the file alone can show.
      warnings: [
        ...findings.warnings.filter(({ code }) => code !== 'repeat'),
        ...namedWarnings(drafts.flatMap(({ row }) => (row.part?.index ? [] : row))),
        ...(await missingPayees(desk, file.rows, seen.batch?.id)),
        ...nothingSplit(config, drafts, options),
      ],
      holds: async (db) =>
        decisionIn(await recogniseFile(desk, db, file.rows, intent)) === decisionIn(seen) &&
        (await repeats(db)).length === 0,
    });
    return batch === OVERTAKEN ? batch : resultOf(desk, batch, file.rows, ids);
  });
}

/**
 * A batch keeps its original text, so it keeps that text's parsing options, whichever copy resumes
 * it.
 */
function resumed(first: PlanOptions, options: PlanOptions): PlanOptions {
  return { ...withReadingOf(first, options), ...(first.again && { again: true }) };
}

function decisionIn({ batch, fresh, kept, superseded, errors }: Recognised): string {
  return JSON.stringify([
    batch?.id,
    fresh.map(({ row, predecessor }) => [row.line, row.part?.index, predecessor]),
    kept.map(({ transfer }) => transfer.id),
    superseded.map(({ id }) => id),
    errors.length,
  ]);
}

function refused({ errors, warnings }: Findings): PlanResult {
  return { batch: null, transfers: [], errors, warnings };
}

function nothingSplit(config: Config, drafts: readonly Draft[], split: Split): Problem[] {
  const isAny = drafts.some(({ row }) => row.part || isLarge(config, row));
  const message = `No row is large, so none is sent in parts. That takes more than ${config.large.above} in a stablecoin (large.above).`;
  return asksForParts(split) && !isAny ? [batchProblem('not_split', message)] : [];
}

/** A row of the file, and a transfer that pays it or a part of it. */
type Placed = [row: Row, id: string];

/** Each row's transfers, in the file's order. */
async function resultOf(
  { journal: { db } }: Desk,
  id: string,
  rows: readonly Row[],
  ids: readonly Placed[],
  findings?: Findings,
): Promise<PlanResult> {
  const batch = await viewBatch(db, id);
  const byRow = Map.groupBy(ids, ([row]) => row);
  const transfers = await transfersById(
    db,
    rows.flatMap((row) => must(byRow.get(row)).map(([, id]) => id)),
  );

  const { errors, warnings } = findings ?? batch.review;
  return { batch, transfers: transfers.map(viewTransfer), errors, warnings };
}
