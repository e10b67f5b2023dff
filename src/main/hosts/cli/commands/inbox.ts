// The `approvals` commands for batches that are submitted. Those for files are in approvals.ts.
import type { Command } from 'commander';
import { formatMoney, spokenTotal } from '../../../../shared/amount.ts';
import { RefusedError } from '../../../../shared/errors.ts';
import { type InboxItem, spokenTally, waitsForYou } from '../../../../shared/inbox.ts';
import { counted, listed, spokenTime } from '../../../../shared/words.ts';
import type { Api } from '../../../api/client.ts';
import { actionLines } from '../action-text.ts';
import type { Invocation, Run } from '../invocation.ts';
import { DONE, type ExitStatus } from '../terminal.ts';
import { batchLines, findingLines, reviewLines, table } from '../text.ts';
import { consent } from './pay.ts';

export const CODE_OPTION = [
  '--code <code>',
  'on a server, the code that your authenticator app shows now',
] as const;

export function addInbox(approvals: Command, run: Run): void {
  approvals
    .command('list')
    .description('list the batches that wait for approval')
    .action(() => run(list));

  approvals
    .command('submit <batch>')
    .description('ask the approvers; the batch is sent as soon as enough have approved')
    .option(
      '--total <amount>',
      'what the recipients get in all; on mainnet it is asked for if left out',
    )
    .action((batch, { total }) => run((it) => submit(it, batch, total)));

  approvals
    .command('withdraw <batch>')
    .description('take a submitted batch back, so that it is not sent')
    .action((batch) => run((it) => withdraw(it, batch)));

  approvals
    .command('approve <batch>')
    .description('show a submitted batch, and approve it')
    .option(...CODE_OPTION)
    .action((batch, { code }) => run((it) => approve(it, batch, code)));

  approvals
    .command('reject <batch>')
    .description('reject a submitted batch')
    .requiredOption('--reason <text>', 'why, for whoever proposed it')
    .action((batch, { reason }) => run((it) => reject(it, batch, reason)));
}

/** Asked for last, since a code is good for about a minute. The local desk needs none. */
export async function codeFor(
  { api, terminal }: Invocation,
  given: string | undefined,
): Promise<string | undefined> {
  if (given !== undefined || !(await api.me()).isTeam) return given;
  if (terminal.interactive) return terminal.ask('The code in your authenticator app:');
  throw new RefusedError(
    'Give --code, from your authenticator app. With a passkey, use a browser.',
  );
}

async function list({ api, terminal }: Invocation): Promise<ExitStatus> {
  const { batches } = await api.approvals.list();
  const header = ['BATCH', 'AMOUNT', 'NAME', 'PROPOSED BY', 'SUBMITTED', 'APPROVALS', 'FOR YOU'];
  const rows = batches.map((item) => [
    item.batch.id,
    spokenTotal(item.batch.review.payouts),
    item.batch.name,
    listed(item.proposers),
    spokenTime(item.batch.submission?.at ?? item.batch.createdAt),
    spokenTally(item.tally),
    waitsForYou(item) ? 'yes' : 'no',
  ]);

  terminal.result({ batches }, () =>
    rows.length > 0 ? table([header, ...rows], [1]) : ['Nothing waits for approval.'],
  );
  return DONE;
}

async function submit(
  invocation: Invocation,
  id: string,
  given: string | undefined,
): Promise<ExitStatus> {
  const { api, terminal } = invocation;
  const item = await requireItem(api, id);
  const { review } = item.batch;

  terminal.say(...(await linesOf(api, item)), 'It is sent as soon as it has its approvals.');
  const total = await consent(invocation, item.batch, given);
  const batch = await api.approvals.submit({ batch: id, digest: review.digest, total });
  terminal.result({ batch }, () => batchLines(batch));
  return DONE;
}

async function withdraw({ api, terminal }: Invocation, id: string): Promise<ExitStatus> {
  const batch = await api.approvals.withdraw({ batch: id });
  terminal.result({ batch }, () => batchLines(batch));
  return DONE;
}

async function approve(
  invocation: Invocation,
  id: string,
  given: string | undefined,
): Promise<ExitStatus> {
  const { api, terminal } = invocation;
  const item = await requireItem(api, id);
  const { digest, you, batch } = item;
  if (you.state === 'outsider') throw new RefusedError(you.why);

  terminal.say(...(await linesOf(api, item)));
  const { payouts, transfers } = batch.review;
  const question = `Approve ${spokenTotal(payouts)} in ${counted(transfers, 'transfer')}?`;
  await terminal.confirm(question, 'Nothing was approved.');

  const code = await codeFor(invocation, given);
  const tally = await api.approvals.approve({ batch: id, digest, code });
  terminal.result(tally, () => [
    `Approvals of batch ${id}: ${spokenTally(tally)}.`,
    ...(tally.given.length >= tally.required ? ['The server now sends it.'] : []),
  ]);
  return DONE;
}

async function reject(
  { api, terminal }: Invocation,
  id: string,
  reason: string,
): Promise<ExitStatus> {
  const { digest } = await requireItem(api, id);
  await api.approvals.reject({ batch: id, digest, reason });

  const batch = await api.batches.get({ batch: id });
  terminal.result({ batch }, () => batchLines(batch));
  return DONE;
}

async function requireItem(api: Api, batch: string): Promise<InboxItem> {
  const item = await api.approvals.get({ batch });
  if (!item) throw new RefusedError(`Batch ${batch} has nothing that needs approvers.`);
  return item;
}

async function linesOf(api: Api, { batch, proposers, tally }: InboxItem): Promise<string[]> {
  const { id, name, review } = batch;
  const whole = await api.batches.whole({ batch: id });
  if (whole.batch.review.digest !== review.digest)
    throw new RefusedError(`Batch ${id} is being changed. Try again.`);

  const transfers = whole.transfers.filter(({ status }) => status === 'planned');
  const names = new Map((await api.contacts.list()).map((each) => [each.address, each.name]));
  const rows = transfers.map((each) => [
    each.reference ?? '',
    formatMoney(each),
    names.get(each.recipient) ?? '',
    each.recipient,
    each.chain,
    each.memo ?? '',
  ]);
  const warnings = review.warnings.filter(({ code }) => code !== 'needs_approval');

  return [
    `Batch ${id} (${name}), proposed by ${listed(proposers)}:`,
    ...table([['REFERENCE', 'AMOUNT', 'PAYEE', 'ADDRESS', 'CHAIN', 'MEMO'], ...rows], [1]),
    ...actionLines(transfers),
    ...reviewLines(review),
    ...findingLines({ errors: review.errors, warnings }),
    `Approvals so far: ${spokenTally(tally)}.`,
  ];
}
