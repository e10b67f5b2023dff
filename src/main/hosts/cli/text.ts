import { formatMoney, sum } from '../../../shared/amount.ts';
import type { ChangedValue } from '../../../shared/audit.ts';
import { type GasCost, type Review, spokenSaving } from '../../../shared/batch.ts';
import { STATE_LABELS, spokenDated, spokenShares } from '../../../shared/batch-figures.ts';
import { grouped } from '../../../shared/collections.ts';
import { breakdownOf, purposeOf } from '../../../shared/funds.ts';
import { sentencesOf } from '../../../shared/holdings.ts';
import { spokenPart, spokenStopped } from '../../../shared/parts.ts';
import type { Findings, Problem } from '../../../shared/problem.ts';
import { spokenScreening } from '../../../shared/screening/words.ts';
import { hashOf } from '../../../shared/transfer-state.ts';
import type { BatchView, TransferView } from '../../../shared/views.ts';
import { endsOfView } from '../../../shared/views.ts';
import { capitalised, counted, listed, spokenTime } from '../../../shared/words.ts';
import { actionLines } from './action-text.ts';

/** A file of new recipients has a warning for each row, and a person reads only the first few. */
const WARNINGS_OF_A_KIND = 3;

/** Aligns cells in columns. Those in `amounts` are aligned to the right. */
export function table(rows: readonly string[][], amounts: readonly number[] = []): string[] {
  const widths: number[] = [];
  for (const row of rows) {
    for (const [index, cell] of row.entries())
      widths[index] = Math.max(widths[index] ?? 0, cell.length);
  }

  const pad = (cell: string, index: number): string =>
    amounts.includes(index) ? cell.padStart(widths[index] ?? 0) : cell.padEnd(widths[index] ?? 0);
  return rows.map((row) => row.map(pad).join('  ').trimEnd());
}

export function findingLines({ errors, warnings }: Findings): string[] {
  const warningLines = grouped(warnings, ({ code }) => code).flatMap((alike) => {
    const lines = alike.slice(0, WARNINGS_OF_A_KIND).map((each) => problemLine('warning', each));
    const more = alike.length - lines.length;
    return more > 0 ? [...lines, `warning: and ${more} more like that (--json lists them)`] : lines;
  });
  return [...warningLines, ...errors.map((error) => problemLine('error', error))];
}

function problemLine(kind: string, { line, column, message }: Problem): string {
  const place = line === null ? '' : `line ${line}${column === null ? '' : `, ${column}`}: `;
  return `${kind}: ${place}${message}`;
}

export function reviewLines({ payouts, outflows, gas, saving, screening }: Review): string[] {
  const arriving = payouts.map((payout) => [
    'To deliver',
    formatMoney(payout),
    `on ${payout.chain}, in ${counted(payout.transfers, 'transfer')}`,
  ]);
  const leaving = outflows.map((outflow) => {
    const [fees, before, after] = [outflow.fees, outflow.before, outflow.after].map((amount) =>
      formatMoney({ ...outflow, amount }),
    );
    const detail = `on ${outflow.chain}, with ${fees} in fees; balance ${before} → ${after}`;
    return ['The account pays', formatMoney(outflow), detail];
  });
  const costs = gas.flatMap((cost) => [gasRow(cost), ...nativeFeeRows(cost)]);
  return [
    ...table([...arriving, ...leaving, ...costs], [1]),
    ...(screening ? [`Screening: ${spokenScreening(screening)}`] : []),
    ...(saving ? [`${spokenSaving(saving)} To choose origins by cost: --from auto`] : []),
  ];
}

/** The current outcomes of a batch's rows, and the later batches that resent any. */
export function batchLines({ id, figures, stopped, dated }: BatchView): string[] {
  return [
    `Batch ${id}, ${STATE_LABELS[figures.state].toLowerCase()}: ${spokenShares(figures)}.`,
    ...(stopped ? [spokenStopped(stopped)] : []),
    ...(dated ? [spokenDated(dated)] : []),
    ...figures.successors.map(
      ({ batch, transfers }) => `Batch ${batch} took over ${counted(transfers, 'transfer')}.`,
    ),
  ];
}

function nativeFeeRows(cost: GasCost): string[][] {
  return breakdownOf(cost).map(({ name, amount }) => [
    '  of which',
    formatMoney({ ...cost, amount }),
    name,
  ]);
}

export function gasRow(cost: GasCost): string[] {
  if (cost.bySafe) {
    return [
      'For the Safe',
      counted(cost.signatures, 'file'),
      `on ${cost.chain}; whoever executes one pays its gas`,
    ];
  }

  const detail = `on ${cost.chain}, for ${counted(cost.signatures, 'signature')}`;
  return [`${capitalised(purposeOf(cost))}, at most`, formatMoney(cost), detail];
}

export function transferLines(transfers: readonly TransferView[]): string[] {
  if (transfers.length === 0) return ['No transfers.'];

  const rows = transfers.map((transfer) => {
    const { id, chain, recipient, rail, reference, part } = transfer;
    const name = [reference, part && `(${spokenPart(part).toLowerCase()})`]
      .filter(Boolean)
      .join(' ');
    return [id, statusOf(transfer), formatMoney(transfer), chain, recipient, rail, name];
  });
  const header = ['ID', 'STATUS', 'AMOUNT', 'CHAIN', 'RECIPIENT', 'RAIL', 'REFERENCE'];
  return [...table([header, ...rows], [2]), '', `${tally(transfers)}.`];
}

/** `2 delivered and 1 in_flight`. */
export function tally(
  transfers: readonly Pick<TransferView, 'status' | 'stale' | 'held'>[],
): string {
  return listed(
    grouped(transfers, statusOf).map((alike) => `${alike.length} ${statusOf(alike[0])}`),
  );
}

export function statusOf({
  status,
  stale,
  held,
}: Pick<TransferView, 'status' | 'stale' | 'held'>): string {
  if (held) return `${status} (held)`;
  return stale ? `${status} (stale)` : status;
}

export function detailLines(transfer: TransferView): string[] {
  const { from, refund, stages, simulation, part } = transfer;
  const inOrigin = (amount: bigint): string => formatMoney({ ...from, amount });
  const ends = endsOfView(transfer);

  const facts: [string, string | null][] = [
    ['Status', `${statusOf(transfer)}${transfer.final ? ', final' : ''}`],
    ['Now', transfer.summary],
    ['Stale because', transfer.staleReason],
    ['Pays', `${formatMoney(transfer)} to ${transfer.recipient} on ${transfer.chain}`],
    ['Costs', `${inOrigin(from.spend)} on ${from.chain}, with ${inOrigin(from.fee)} in fees`],
    [
      'Refund',
      refund && `${inOrigin(refund.amount)} in ${hashOf({ ...refund, chain: from.chain }, ends)}`,
    ],
    ['Money', sentencesOf(transfer.holdings, transfer.stages)],
    ['Paying again', transfer.resendAdvice?.reason ?? null],
    ['Reference', transfer.reference],
    [
      'Split',
      part
        ? `${spokenPart(part)}, of ${formatMoney({ ...transfer, amount: sum(part.amounts) })} in all`
        : null,
    ],
    ['Memo', transfer.memo],
    ['Comment', transfer.riders.comment ?? null],
    ['Batch', transfer.batch],
    ['Rail', transfer.rail],
    ['Order', transfer.orderId],
    ['Simulation', simulation.reason ?? simulation.state],
    ['Taken over by', transfer.resentAs],
  ];
  const timeline = stages.map((stage) => [
    stage.name,
    spokenTime(stage.at),
    stage.chain ?? '',
    hashOf(stage, ends) ?? '',
  ]);

  const known = facts.flatMap(([name, value]) => (value === null ? [] : [[name, value]]));
  return [
    ...table([['Transfer', transfer.id], ...known]),
    '',
    ...actionLines([transfer]),
    ...table(timeline),
  ];
}

export function changeLine({ key, before, after }: ChangedValue): string {
  return `  ${key}: ${before ?? '(not set)'} → ${after ?? '(not set)'}`;
}
