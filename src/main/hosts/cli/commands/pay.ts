import type { Command } from 'commander';
import { formatMoney, spokenTotal } from '../../../../shared/amount.ts';
import {
  isEndorsed,
  isReviewCurrent,
  nativeFeesOfReview,
  type PlanOptions,
  totalCredits,
} from '../../../../shared/batch.ts';
import { unique } from '../../../../shared/collections.ts';
import { RefusedError } from '../../../../shared/errors.ts';
import { planDocument } from '../../../../shared/plan-document.ts';
import { batchProblem, type Findings } from '../../../../shared/problem.ts';
import type { Row } from '../../../../shared/transfer.ts';
import { amountsOf } from '../../../../shared/transfer-options.ts';
import { totalToType } from '../../../../shared/typed-total.ts';
import type { BatchView, PlanResult } from '../../../../shared/views.ts';
import { counted } from '../../../../shared/words.ts';
import type { Api } from '../../../api/client.ts';
import { fitHeapTo } from '../../heap.ts';
import { actionLines } from '../action-text.ts';
import { follow, isUnderWay, type Waiting } from '../follow.ts';
import type { Invocation, Run } from '../invocation.ts';
import { planning, publishing, reading } from '../options.ts';
import { type FileFlags, readPayouts } from '../read-file.ts';
import { DONE, type ExitStatus, NEEDS_ATTENTION, REFUSED } from '../terminal.ts';
import { batchLines, findingLines, reviewLines, transferLines } from '../text.ts';

type Planning = PlanOptions & FileFlags & { within?: number };
type Sending = Waiting & { total?: string };
type Resending = { overrule?: string; batch?: string; rail?: string };

export function addCheck(program: Command, run: Run): void {
  reading(program.command('check <file>'))
    .description('read a payout file and report every problem; needs no chain')
    .action((file, options) => run((it) => check(it, file, options)));
}

export function addPaying(program: Command, run: Run): void {
  planning(program.command('plan <file>'))
    .description('quote and simulate a file, and sign nothing')
    .action((file, options) => run((it) => plan(it, file, options)));

  publishing(program.command('publish <batch>'))
    .description('sign and send a plan')
    .action((batch, options) => run((it) => publish(it, batch, options)));

  publishing(planning(program.command('pay <file>')))
    .description('plan and publish; run twice, it resumes')
    .action((file, options) => run((it) => pay(it, file, options)));
}

export function addResend(program: Command, run: Run): void {
  publishing(program.command('resend [ids...]'))
    .description('refresh, then pay again, as one batch, each that can never be delivered')
    .option('--batch <batch>', 'every transfer of this batch that is safe to pay again')
    .option('--rail <rail>', 'pay by this rail, whichever was used before')
    .option('--overrule <reason>', 'pay it although it was dismissed, and say why')
    .action((ids, options) => run((it) => resend(it, ids, options)));
}

async function check(
  { api, terminal }: Invocation,
  path: string,
  flags: FileFlags,
): Promise<ExitStatus> {
  const result = await readPayouts(path, flags)
    .then((file) => api.files.check(file))
    .catch((error: unknown) => {
      if (!(error instanceof RefusedError)) throw error;
      return { rows: [], errors: [batchProblem('bad_file', error.message)], warnings: [] };
    });

  const rows: Row[] = result.rows;
  const totals = totalCredits(rows.flatMap(amountsOf)).map(
    (payout) =>
      `${formatMoney(payout)} on ${payout.chain}, in ${counted(payout.transfers, 'transfer')}`,
  );
  const sound = result.errors.length === 0;
  const verdict = sound
    ? [...totals, `No errors in ${counted(result.rows.length, 'row')}.`]
    : [`${counted(result.errors.length, 'error')}, so this file would pay nothing.`];

  terminal.result(result, () => [...findingLines(result), ...verdict]);
  return sound ? DONE : REFUSED;
}

async function plan(
  { api, terminal }: Invocation,
  path: string,
  options: Planning,
): Promise<ExitStatus> {
  const result = await planFile(api, path, options);
  const { batch, errors } = result;

  const draft = batch?.approval === 'draft' && batch.counts.planned && errors.length === 0;
  terminal.result(planDocument(result), () => [
    ...(batch ? [...transferLines(result.transfers), ''] : []),
    ...actionLines(result.transfers),
    ...(batch ? (isReviewCurrent(batch) ? reviewLines(batch.review) : batchLines(batch)) : []),
    ...findingLines(result),
    ...(draft ? [`Nothing is signed. To send it: waybill publish ${batch.id}`] : []),
  ]);
  return errors.length === 0 ? DONE : REFUSED;
}

async function pay(
  invocation: Invocation,
  path: string,
  options: Planning & Sending,
): Promise<ExitStatus> {
  const planned = await planFile(invocation.api, path, options);
  if (planned.batch) await resumed(invocation, planned.batch);
  return approveAndSend(invocation, planned, options);
}

async function planFile(
  api: Api,
  path: string,
  { within: withinSeconds, ...flags }: Planning,
): Promise<PlanResult> {
  const file = await readPayouts(path, flags);
  fitHeapTo(file.text.split('\n').length);
  return api.batches.plan({ ...file, options: { ...file.options, withinSeconds }, retry: true });
}

async function publish(
  invocation: Invocation,
  batch: string,
  waiting: Sending,
): Promise<ExitStatus> {
  const { batches } = invocation.api;
  const stored = await batches.whole({ batch });
  if (stored.batch.figures.state === 'discarded')
    throw new RefusedError(`Batch ${batch} was discarded.`);

  if (await resumed(invocation, stored.batch)) return approveAndSend(invocation, stored, waiting);

  // The error, such as a shortfall, may have been fixed since. A paused batch is reviewed again.
  const outdated = stored.errors.length > 0 || stored.batch.approval === 'paused';
  const current = outdated ? await batches.replan({ batch, keepPrices: true }) : stored;
  return approveAndSend(invocation, current, waiting);
}

async function resend(
  invocation: Invocation,
  ids: string[],
  { overrule, batch, rail, ...waiting }: Sending & Resending,
): Promise<ExitStatus> {
  const { api, terminal } = invocation;
  const [id, second] = ids;
  if ((id === undefined) === (batch === undefined))
    throw new RefusedError('Name the transfers to resend, or give --batch.');

  if (id !== undefined && second === undefined) {
    const planned = await api.transfers.resend({ id, overrule, rail });
    return approveAndSend(invocation, planned, waiting, { refusals: [] });
  }
  if (overrule !== undefined)
    throw new RefusedError('A dismissal is overruled for one transfer at a time.');

  const { refusals, ...planned } = await api.transfers.resendMany(
    batch === undefined ? { ids, rail } : { batch, rail },
  );
  const unpaid = refusals.filter(({ paid }) => !paid);
  const paid = refusals.length - unpaid.length;
  terminal.say(
    ...unpaid.map(({ transfer, reason }) => `${transfer} is left out: ${reason}`),
    ...(paid > 0 ? [`Left out, and paid already: ${counted(paid, 'transfer')}.`] : []),
  );

  const status = await approveAndSend(invocation, planned, waiting, { refusals });
  return status === DONE && unpaid.length > 0 ? NEEDS_ATTENTION : status;
}

/** Resumes a paused batch that needs no new review. Returns whether it was such a batch. */
async function resumed({ api, terminal }: Invocation, batch: BatchView): Promise<boolean> {
  const { id, approval, counts, review } = batch;
  const { planned = 0, sending = 0 } = counts;
  // With nothing unsigned there is no plan to approve, but a wallet app may be due another request.
  if (approval !== 'paused' || !(planned > 0 ? isEndorsed(review) : sending > 0)) return false;

  if (planned > 0)
    terminal.say('As it was approved:', ...reviewLines(review), ...batchLines(batch));
  const question = `Go on with ${counted(planned + sending, 'transfer')}?`;
  await terminal.confirm(question, `Batch ${id} stays paused.`);
  await api.batches.resume({ batch: id });
  return true;
}

async function approveAndSend(
  invocation: Invocation,
  planned: PlanResult,
  { total: given, ...waiting }: Sending,
  moreJson: object = {},
): Promise<ExitStatus> {
  const { api, terminal } = invocation;
  const { batch } = planned;

  if (!batch || planned.errors.length > 0) {
    terminal.say(...findingLines(planned));
    terminal.result({ ...planDocument(planned), ...moreJson }, () => ['Nothing was signed.']);
    return REFUSED;
  }

  const { id, review } = batch;
  const unapproved =
    batch.approval === 'draft' &&
    planned.transfers.some((each) => each.batch === id && each.status === 'planned');

  if (unapproved) {
    const own = planned.transfers.filter((each) => each.batch === id);
    for (const account of unique(own.map((each) => each.account)))
      await api.keys.check({ account });
  }

  const repeated = nothingNew(planned);
  terminal.say(
    ...repeated,
    ...(unapproved ? [...actionLines(planned.transfers), ...reviewLines(review)] : []),
    ...findingLines(await withoutMetApprovals(api, id, planned)),
  );
  if (unapproved) {
    const total = await consent(invocation, batch, given);
    await api.batches.approve({ batch: id, digest: review.digest, total });
  }

  const batches = unique(planned.transfers.map((transfer) => transfer.batch));
  const { transfers, incomplete, files } = await follow(invocation, {
    ...waiting,
    batches,
    ids: planned.transfers.map((transfer) => transfer.id),
    files: (file) => batches.some((each) => each === file.batch),
  });

  // The last check before a signature can still take the approval back.
  const after = await api.batches.get({ batch: id });
  const unsigned = transfers.filter(({ status }) => status === 'planned');
  const errors = unsigned.length > 0 ? after.review.errors : [];

  terminal.say(...findingLines({ errors, warnings: [] }));
  const document = planDocument({ ...planned, batch: after, transfers, errors });
  const notes = { nothingNew: repeated.length > 0, ...(files.length > 0 && { files }) };
  terminal.result({ ...document, ...notes, ...moreJson }, () => [
    ...repeated,
    ...transferLines(transfers),
    ...batchLines(after),
  ]);

  // Mark it reported only on success: a caller who saw a failure may retry, like one who saw
  // nothing.
  if (!incomplete && unsigned.length === 0) await api.batches.reported({ batch: id });

  if (errors.length > 0 && unsigned.length === transfers.length) return REFUSED;
  const onCourse = transfers.every(
    (each) => each.status === 'delivered' || isUnderWay(each) || each.notBefore,
  );
  return onCourse && !incomplete ? DONE : NEEDS_ATTENTION;
}

/** Without this, the statuses of an earlier run read as a second payment. */
function nothingNew({ transfers }: PlanResult): string[] {
  if (transfers.some(({ status }) => status === 'planned')) return [];

  const verb = transfers.some(({ status }) => status === 'sending') ? 'signed' : 'paid';
  return [`Nothing new was ${verb}. The statuses below are those of earlier transfers.`];
}

/** The review's notice that approvals are needed is out of date once they are given. */
async function withoutMetApprovals(api: Api, batch: string, findings: Findings): Promise<Findings> {
  const tally = isEndorsed(findings) ? await api.approvals.tally({ batch }) : null;
  if (tally && tally.given.length < tally.required) return findings;
  return {
    ...findings,
    warnings: findings.warnings.filter(({ code }) => code !== 'needs_approval'),
  };
}

/** Returns the total that was typed. On mainnet, `--yes` does not replace it. */
export async function consent(
  { api, terminal }: Invocation,
  { id, review }: BatchView,
  given: string | undefined,
): Promise<string | undefined> {
  const total = spokenTotal([...review.outflows, ...nativeFeesOfReview(review)]);
  const question = `Send ${total} in ${counted(review.transfers, 'transfer')}?`;
  const otherwise = `Nothing was signed. The plan is kept as batch ${id}.`;

  if (given !== undefined || (await api.network.describe()).network !== 'mainnet') {
    await terminal.confirm(question, otherwise);
    return given;
  }

  const wanted = `what the recipients get (${totalToType(review.payouts)})`;
  if (!terminal.interactive) {
    throw new RefusedError(`On mainnet, --total must give ${wanted}. ${otherwise}`);
  }
  return terminal.ask(`${question} This is mainnet. To go ahead, type ${wanted}:`);
}
