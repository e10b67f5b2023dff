// Turns rows into the parts of split payments, and finds the parts that a row already has.
import { parseUnits } from 'viem';
import { formatMoney, rescaleUp } from '../../../../shared/amount.ts';
import { must } from '../../../../shared/collections.ts';
import type { Config } from '../../../../shared/config.ts';
import type { Parsed } from '../../../../shared/parsed.ts';
import { asksForParts, type Part, type Split, splitAmount } from '../../../../shared/parts.ts';
import { type Problem, rowProblem } from '../../../../shared/problem.ts';
import type { Row } from '../../../../shared/transfer.ts';
import type { Transfer } from '../../../journal/model/records.ts';
import type { Db } from '../../../journal/model/tables.ts';
import { latestOf, transfersOfPayment } from '../../../journal/queries/transfers.ts';
import { newPaymentId } from '../../model/draft.ts';
import { assetOf } from './route.ts';

const ABOVE_DECIMALS = 6;

/** Only a stablecoin's size is known. For this caution, a euro is near enough to a dollar. */
export function isLarge(config: Config, row: Row): boolean {
  const above = parseUnits(config.large.above, ABOVE_DECIMALS);
  const kind = assetOf(config, row.chain, row.token)?.kind;
  const isStable = kind === undefined || kind === 'euro';
  return above > 0n && isStable && rescaleUp(row.amount, row.decimals, ABOVE_DECIMALS) > above;
}

export function canBeSplit({ instructions, riders = {} }: Row): boolean {
  const { comment: _, ...others } = riders;
  return !instructions && Object.keys(others).length === 0;
}

/** A row's parts, or the row itself where the split leaves it whole. */
function splitRow(row: Row, split: Split): Parsed<Row[]> {
  const amounts = splitAmount(row, split);
  if ('error' in amounts) return amounts;
  if (amounts.value.length === 1) return { value: [row] };
  if (!canBeSplit(row)) {
    return {
      error: `${formatMoney(row)} cannot be sent in parts, since each would repeat its actions or other assets.`,
    };
  }

  const payment = newPaymentId();
  return {
    value: amounts.value.map((_, index) => partOf(row, { payment, index, amounts: amounts.value })),
  };
}

function partOf(row: Row, part: Part): Row {
  return { ...row, amount: must(part.amounts[part.index]), part };
}

/** A payment as it stands. `missing` are the parts that were discarded, and not planned again. */
export type Payment = { transfers: Transfer[]; missing: Part[] };

/** The current transfers of the payment that `transfer` belongs to, or of the one that took it over. */
export async function paymentOf(db: Db, transfer: Transfer): Promise<Payment> {
  const latest = (await latestOf(db, [transfer])).get(transfer.id) ?? transfer;
  const { part } = latest.row;
  if (!part) return { transfers: [latest], missing: [] };

  const all = (await transfersOfPayment(db, part.payment)).filter((each) => !isDiscarded(each));
  if (all.length === 0) return { transfers: [latest], missing: [] };

  for (const each of all) {
    const heir = (await latestOf(db, [each])).get(each.id);
    if (heir && heir.row.part?.payment !== part.payment) return paymentOf(db, heir);
  }

  const current = part.amounts.map((_, index) =>
    all.findLast(({ row }) => row.part?.index === index),
  );
  return {
    transfers: current.filter((each) => each !== undefined),
    missing: current.flatMap((each, index) => (each ? [] : { ...part, index })),
  };
}

export function isDiscarded({ standing }: Transfer): boolean {
  return standing.stages.some(({ name }) => name === 'discarded');
}

/** A row to pay. `predecessor` is the failed or refunded transfer that it resends. */
export type Fresh = {
  row: Row;
  predecessor: string | null;
  /** Where `row` is a part: the row that it was made from. */
  whole?: Row;
};

/** The parts' amounts were fixed with the first one's rate, token and chain, so those stay too. */
export function missingOf(whole: Row, { transfers: [sibling], missing }: Payment): Fresh[] {
  const row =
    sibling && (whole.invoice || whole.implied) ? { ...sibling.row, line: whole.line } : whole;
  return missing.map((part) => ({ row: partOf(row, part), predecessor: null, whole }));
}

/** Splits the rows that `applies` to. A predecessor passes to the first part, which holds the reference. */
export function splitFresh(
  fresh: readonly Fresh[],
  split: Split,
  applies: (row: Row) => boolean,
): { fresh: Fresh[]; errors: Problem[] } {
  const errors: Problem[] = [];

  const parts = fresh.flatMap((each): Fresh[] => {
    const { row: whole, predecessor } = each;
    if (whole.part || !asksForParts(split) || !applies(whole)) return [each];

    const rows = splitRow(whole, split);
    if ('value' in rows)
      return rows.value.map((row, at) => ({
        row,
        predecessor: at === 0 ? predecessor : null,
        whole,
      }));

    errors.push(rowProblem(whole, 'bad_value', rows.error, 'amount'));
    return [];
  });
  return { fresh: parts, errors };
}
