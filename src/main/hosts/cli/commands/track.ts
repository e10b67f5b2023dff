import { setTimeout as sleep } from 'node:timers/promises';
import type { Command } from 'commander';
import type { Status } from '../../../../shared/transfer-state.ts';
import type { TransferQuery, TransferView } from '../../../../shared/views.ts';
import { counted } from '../../../../shared/words.ts';
import { calendarDay, statuses, wholeNumber } from '../arguments.ts';
import { findPayee } from '../find-payee.ts';
import { follow, madeLines, type Waiting } from '../follow.ts';
import { onInterrupt } from '../interrupt.ts';
import type { Invocation, Run } from '../invocation.ts';
import { waiting } from '../options.ts';
import { DONE, type ExitStatus, NEEDS_ATTENTION } from '../terminal.ts';
import { batchLines, detailLines, statusOf, transferLines } from '../text.ts';

type ListOptions = Pick<
  TransferQuery,
  'batch' | 'status' | 'payee' | 'since' | 'until' | 'limit'
> & {
  account?: string;
};

const WATCH_EVERY_MS = 1_000;

/** A screenful. With `--json` there is no limit unless one is given. */
const LISTED_BY_DEFAULT = 50;

export function addTracking(program: Command, run: Run): void {
  waiting(program.command('sync'))
    .description('resume sending, refresh every open transfer, and evaluate schedules and floats')
    .option('--watch', 'keep on, with a line for each change')
    .action((options) => run((it) => sync(it, options)));

  program
    .command('list')
    .description('list transfers from the journal, newest first, or a batch in its own order')
    .option('--batch <id>', 'only this batch')
    .option('--status <statuses>', 'only these statuses, with commas between them', statuses)
    .option('--account <name>', 'only what this account or address paid')
    .option('--payee <name>', 'only what was paid to this payee')
    .option('--since <day>', 'only what was created on this day or later, in UTC', calendarDay)
    .option('--until <day>', 'only what was created on this day or earlier', calendarDay)
    .option('--limit <count>', 'at most this many', wholeNumber(1))
    .action((options) => run((it) => list(it, options)));

  program
    .command('show <id>')
    .description('show one transfer, by its id, reference, operation id or a hash')
    .action((id) => run((it) => show(it, id)));
}

async function sync(
  invocation: Invocation,
  options: Waiting & { watch?: boolean },
): Promise<ExitStatus> {
  // Support and admins may track, and send what is signed, but may have no batch signed.
  const { permissions } = await invocation.api.me();
  const scope = permissions.includes('publish') ? {} : { batches: [] };
  if (options.watch) return watch(invocation, scope);

  const { transfers, incomplete } = await follow(invocation, { ...options, ...scope });
  invocation.terminal.result({ transfers }, () => transferLines(transfers));

  // One that is still `planned` was approved, and failed the last check before its signature.
  const wrong: Status[] = ['failed', 'attention', 'planned'];
  return incomplete ||
    transfers.some(({ status, notBefore }) => wrong.includes(status) && !notBefore)
    ? NEEDS_ATTENTION
    : DONE;
}

async function watch(
  { api, terminal }: Invocation,
  scope: { batches?: string[] },
): Promise<ExitStatus> {
  const signal = onInterrupt();
  let shown = new Map<string, string>();
  let troubles: string[] = [];

  while (!signal.aborted) {
    const report = await api.sync(scope);
    terminal.say(...report.troubles.filter((trouble) => !troubles.includes(trouble)));
    terminal.say(...madeLines(report));
    troubles = report.troubles;

    // What has just ended is read once more, in case another process saw it end.
    const ids = new Set([...shown.keys(), ...report.open]);
    const transfers = await api.transfers.byIds({ ids: [...ids] });
    for (const transfer of transfers) {
      const line = changeLine(transfer);
      if (shown.get(transfer.id) !== line) terminal.result(transfer, () => [line]);
    }

    const open = new Set(report.open);
    shown = new Map(
      transfers.flatMap((each) => (open.has(each.id) ? [[each.id, changeLine(each)]] : [])),
    );
    await Promise.allSettled([sleep(WATCH_EVERY_MS, null, { signal })]);
  }
  return DONE;
}

function changeLine(transfer: TransferView): string {
  const { id, reference, final, stages } = transfer;
  const status = `${statusOf(transfer)}${final ? ', final' : ''}`;
  return `${id}  ${status}  after ${stages.at(-1)?.name}  ${reference ?? ''}`.trimEnd();
}

async function list(
  invocation: Invocation,
  { batch, status, account, payee, since, until, limit }: ListOptions,
): Promise<ExitStatus> {
  const { api, reads, terminal } = invocation;
  // An unknown batch is a mistake, and not an empty list.
  const named = batch === undefined ? null : await api.batches.get({ batch });

  const page = await reads.list({
    batch,
    status,
    since,
    until,
    accounts: account === undefined ? undefined : [account],
    payee: payee === undefined ? undefined : await findPayee(invocation, payee),
    limit: limit ?? (terminal.json ? undefined : LISTED_BY_DEFAULT),
    direction: batch === undefined ? 'desc' : 'asc',
  });

  const more = page.total - page.transfers.length;
  terminal.result(page, () => [
    ...transferLines(page.transfers),
    ...(more > 0 ? [`${counted(more, 'more transfer')} can be shown with --limit.`] : []),
    ...(named ? batchLines(named) : []),
  ]);
  return DONE;
}

async function show({ reads, terminal }: Invocation, id: string): Promise<ExitStatus> {
  const transfer = await reads.get({ id });
  terminal.result(transfer, () => detailLines(transfer));
  return DONE;
}
