import type { Command } from 'commander';
import { formatMoney } from '../../../../shared/amount.ts';
import { RefusedError } from '../../../../shared/errors.ts';
import type { Diagnosed, Finding, Investigation } from '../../../../shared/investigation.ts';
import { depositInWords } from '../../../../shared/remedy.ts';
import { counted, listed, spokenTime } from '../../../../shared/words.ts';
import { wholeNumber } from '../arguments.ts';
import type { Invocation, Run } from '../invocation.ts';
import { readFile } from '../read-file.ts';
import { DONE, type ExitStatus, NEEDS_ATTENTION } from '../terminal.ts';
import { statusOf, table } from '../text.ts';

/** Beyond this many, each gets a line. */
const MOST_IN_FULL = 3;

export function addInvestigate(program: Command, run: Run): void {
  program
    .command('investigate [text...]')
    .description('find and explain transfers, from any hash, id, address, reference or link')
    .option('--file <path>', 'read the text from a file, such as a whole ticket')
    .option(
      '--days <count>',
      "search the chains' logs this far back; by default, 30",
      wholeNumber(1),
    )
    .action((text, options) => run((it) => investigate(it, text, options)));
}

async function investigate(
  { api, terminal }: Invocation,
  words: string[],
  { days, file }: { days?: number; file?: string },
): Promise<ExitStatus> {
  if (words.length > 0 === (file !== undefined))
    throw new RefusedError('Give the text to investigate, or --file.');

  const text = file === undefined ? words.join(' ') : readFile(file).text;
  const result = await api.support.investigate({ text, days });
  const { transfers, deposits = [] } = result;

  terminal.result(result, () => [
    ...deposits.flatMap((deposit) => [
      depositInWords(deposit),
      deposit.obstacle ??
        `To send it on: waybill remedy ${deposit.address} create-intent --reason TEXT`,
    ]),
    ...(transfers.length > MOST_IN_FULL ? briefLines(transfers) : transfers.flatMap(fullLines)),
    ...coverageLines(result),
  ]);
  const wrong = transfers.some(
    ({ status, diagnosis }) => status === 'attention' || diagnosis.code === 'unknown',
  );
  return transfers.length + deposits.length === 0 || wrong || result.unmatched
    ? NEEDS_ATTENTION
    : DONE;
}

function fullLines(transfer: Diagnosed): string[] {
  const { id, rail, from, chain, recipient, diagnosis } = transfer;
  const findingRows = ({ code, summary, next, earliest }: Finding, label: string): string[][] => [
    [label, `${summary} (${code})`],
    ['Next', `${next}${earliest ? ` From ${spokenTime(earliest)}.` : ''}`],
  ];

  return [
    `${id}: ${formatMoney(transfer)} from ${from.chain} to ${recipient} on ${chain}, by ${rail}`,
    ...table([
      ['Status', statusOf(transfer)],
      ...findingRows(diagnosis, 'Diagnosis'),
      ...diagnosis.also.flatMap((finding) => findingRows(finding, 'Also')),
      ['Money', diagnosis.where],
      ...diagnosis.evidence.map((line, index) => [index === 0 ? 'Evidence' : '', line]),
      ['Reply', diagnosis.reply],
    ]),
    '',
  ];
}

function briefLines(transfers: readonly Diagnosed[]): string[] {
  const rows = transfers.map((each) => [
    each.id,
    statusOf(each),
    formatMoney(each),
    each.chain,
    each.recipient,
    each.diagnosis.code,
  ]);
  return [
    ...table([['ID', 'STATUS', 'AMOUNT', 'TO', 'RECIPIENT', 'DIAGNOSIS'], ...rows], [2]),
    `${counted(transfers.length, 'transfer')}. Investigate one by its id to read it in full.`,
  ];
}

function coverageLines({
  transfers,
  deposits,
  looked,
  unreached,
  remarks,
  unmatched = [],
}: Investigation): string[] {
  return [
    ...(transfers.length === 0 && !deposits
      ? [`No transfer was found. Looked in ${listed(looked)}.`]
      : []),
    ...unmatched.map((each) => `Nothing was found for ${each}.`),
    ...remarks,
    ...unreached.map(({ place, reason }) => `Could not look in ${place}. ${reason}`),
  ];
}
