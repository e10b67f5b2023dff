import { lowest, unique } from '../../../shared/collections.ts';
import { evmChain } from '../../../shared/config.ts';
import { isSignaturePending, orFailure } from '../../../shared/errors.ts';
import type { SyncReport } from '../../../shared/views.ts';
import { blockSecondsOf } from '../../chains/evm/limits.ts';
import type { Batch, Revised } from '../../journal/model/records.ts';
import type { Db } from '../../journal/model/tables.ts';
import { batchesToSign, requireBatch } from '../../journal/queries/batches.ts';
import {
  listWatched,
  payerOfBatch,
  unsignedIds,
  watchedChains,
} from '../../journal/queries/open-transfers.ts';
import { waitingTransactions } from '../../journal/queries/transactions.ts';
import { runRules } from '../automation/pass.ts';
import { type Desk, failingFast } from '../model/desk.ts';
import { releaseDue } from '../payouts/publish/pay-dates.ts';
import { splitRefused } from '../payouts/publish/split.ts';
import { publishSubmitted } from '../payouts/publish/submit.ts';
import { signWave } from '../payouts/publish/wave.ts';
import { pushQueues } from '../sending/push.ts';
import { refundAutomatically } from '../support/auto-refund/automatic.ts';
import { completeAutomatically } from '../support/complete/automatic.ts';
import { refreshForPass } from '../tracking/pace.ts';
import { type Claim, sendingOf, TRACKING } from './share.ts';

export type Pass = {
  /** No other batch has anything new signed, and nothing is refunded. */
  only?: readonly string[] | undefined;
  /**
   * Whether to give up early on a node or service that hangs, so that it blocks no other. The
   * default is true if anything is to be sent.
   */
  failFast?: boolean | undefined;
  /** Left out, this process does all the work. */
  claim?: Claim;
  /** Leaves `open` empty, and `blockSeconds` zero after a signature. Both are slow for a large batch. */
  isBrief?: boolean | undefined;
};

type Scope = { only: Pass['only']; claim: Claim; isBrief: boolean };

/** What a pass has done so far. Each job adds to it. */
type Progress = {
  /** The transfers that are watched, or approved and unsigned. */
  open: string[];
  signed: boolean;
  /** The batches that schedules and floats made. */
  made: string[];
  /** Failures that hold up something that this pass was to sign or send. */
  blockers: string[];
  failures: string[];
};

type Job = (desk: Desk, progress: Progress, scope: Scope) => Promise<void>;

/** In order. Tracking comes first, so that the other jobs decide from fresh statuses. */
const JOBS: readonly Job[] = [
  whenTracking(track),
  push,
  ...[complete, refund, split, automate, publish].map(whenTracking),
  releaseDue,
  signApproved,
];

function whenTracking(job: Job): Job {
  return async (desk, progress, scope) => {
    if (await scope.claim(TRACKING)) await job(desk, progress, scope);
  };
}

/**
 * Runs each job once over all that is open. Any number of processes may run it at once, and it may
 * be cut off anywhere.
 */
export async function sync(
  patient: Desk,
  { only, failFast, claim = async () => true, isBrief = false }: Pass = {},
): Promise<SyncReport> {
  const { db } = patient.journal;
  const isBusy = async (): Promise<boolean> =>
    only !== undefined ||
    (await batchesToSign(db, only)).length + (await waitingTransactions(db)).length > 0;
  const desk = (failFast ?? (await isBusy())) ? failingFast(patient) : patient;

  const progress: Progress = { open: [], signed: false, made: [], blockers: [], failures: [] };
  for (const job of JOBS) await job(desk, progress, { only, claim, isBrief });

  const { open, signed, made, blockers, failures } = progress;
  return {
    open: unique(open),
    signed,
    ...(made.length > 0 && { made }),
    sending: await isSending(db, only),
    blocked: !blockers.every(isSignaturePending),
    blockSeconds: isBrief && signed ? 0 : await fastestBlocks(desk),
    troubles: unique([...failures, ...blockers]),
  };
}

async function track(desk: Desk, progress: Progress, { only, isBrief }: Scope): Promise<void> {
  const hasMoreToSign = async (): Promise<boolean> =>
    (await batchesToSign(desk.journal.db, only)).length > 0;
  if (!isBrief) progress.open = (await listWatched(desk.journal.db)).map(({ id }) => id);

  const failures = await refreshForPass(desk, hasMoreToSign);
  progress.failures = progress.failures.concat(failures);
}

async function push(
  desk: Desk,
  { blockers, failures }: Progress,
  { only, claim }: Scope,
): Promise<void> {
  const isOwn = (account: string): Promise<boolean> => claim(sendingOf(desk.config, account));

  for (const { failure, queue } of await pushQueues(desk, isOwn))
    (queue.some(({ batch }) => concerns(only, batch)) ? blockers : failures).push(failure);
}

async function complete(desk: Desk, progress: Progress, scope: Scope): Promise<void> {
  const { signed, failures } = await completeAutomatically(desk, scope.only);
  progress.failures.push(...failures);
  if (!signed) return;

  progress.signed = true;
  await push(desk, progress, scope);
}

async function refund(desk: Desk, progress: Progress, { only }: Scope): Promise<void> {
  if (only) return;

  const { signed, failures } = await refundAutomatically(desk);
  progress.signed ||= signed;
  progress.failures.push(...failures);
}

async function split(desk: Desk, { failures }: Progress, { only }: Scope): Promise<void> {
  if (!only) failures.push(...(await splitRefused(desk)));
}

async function automate(desk: Desk, progress: Progress, { only }: Scope): Promise<void> {
  if (only) return;

  const { made, failures } = await runRules(desk);
  progress.made = made;
  // A screen shows these under Needs you, and they hold up nothing else.
  if (desk.principal.kind !== 'worker') progress.failures.push(...failures);
}

async function publish(desk: Desk, { failures }: Progress, { only }: Scope): Promise<void> {
  failures.push(...(await publishSubmitted(desk, only)));
}

/** Signs the next wave of each approved batch, and sends it before the next batch is signed. */
async function signApproved(desk: Desk, progress: Progress, scope: Scope): Promise<void> {
  const { db } = desk.journal;

  for (const listed of await batchesToSign(db, scope.only)) {
    if (!(await scope.claim(sendingOf(desk.config, await payerOfBatch(db, listed.id))))) continue;
    const batch = await readBatch(desk, listed);
    // It may have been paused or edited since it was listed.
    if (batch.revision !== listed.revision) continue;
    if (!scope.isBrief) for (const id of await unsignedIds(db, batch.id)) progress.open.push(id);

    const wave = await orFailure(() => signWave(desk, batch));
    progress.blockers.push(...('failure' in wave ? [wave.failure] : wave.failures));
    if ('signed' in wave && wave.signed) {
      progress.signed = true;
      await push(desk, progress, scope);
    }
  }
}

function concerns(only: Pass['only'], batch: string | null): boolean {
  return !only || only.some((id) => id === batch);
}

/** A large batch's review is slow to read, so the batch that is being signed is kept between passes. */
async function readBatch({ journal, memory }: Desk, { id, revision }: Revised): Promise<Batch> {
  if (memory.signing?.id !== id || memory.signing.revision !== revision)
    memory.signing = await requireBatch(journal.db, id);
  return memory.signing;
}

async function isSending(db: Db, only: Pass['only']): Promise<boolean> {
  const unsent = (await waitingTransactions(db)).some(
    (each) =>
      concerns(only, each.batch) &&
      !(each.kind === 'authorization' && each.cancelWanted) &&
      each.attempts.at(-1)?.acceptedAt === null,
  );
  return unsent || (await batchesToSign(db, only)).length > 0;
}

async function fastestBlocks({ journal, config }: Desk): Promise<number> {
  const chains = (await watchedChains(journal.db)).map((name) => evmChain(config, name));
  return chains.length > 0 ? lowest(chains.map((chain) => (chain ? blockSecondsOf(chain) : 0))) : 0;
}
