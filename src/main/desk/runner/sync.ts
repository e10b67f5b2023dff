import { lowest, unique } from '../../../shared/collections.ts';
import { evmChain } from '../../../shared/config.ts';
import { isSignaturePending, orFailure } from '../../../shared/errors.ts';
import type { SyncReport } from '../../../shared/views.ts';
import { blockSecondsOf } from '../../chains/evm/limits.ts';
import type { Batch } from '../../journal/model/records.ts';
import type { Db } from '../../journal/model/tables.ts';
import { batchesToSign } from '../../journal/queries/batches.ts';
import { payerOfBatch, unsignedIds, watchedChains } from '../../journal/queries/open-transfers.ts';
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
};

type Scope = { only: Pass['only']; claim: Claim };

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
  { only, failFast, claim = async () => true }: Pass = {},
): Promise<SyncReport> {
  const { db } = patient.journal;
  const isBusy = async (): Promise<boolean> =>
    only !== undefined ||
    (await toSign(db, only)).length + (await waitingTransactions(db)).length > 0;
  const desk = (failFast ?? (await isBusy())) ? failingFast(patient) : patient;

  const progress: Progress = { open: [], signed: false, made: [], blockers: [], failures: [] };
  for (const job of JOBS) await job(desk, progress, { only, claim });

  const { open, signed, made, blockers, failures } = progress;
  return {
    open: unique(open),
    signed,
    ...(made.length > 0 && { made }),
    sending: await isSending(db, only),
    blocked: !blockers.every(isSignaturePending),
    blockSeconds: await fastestBlocks(desk),
    troubles: unique([...failures, ...blockers]),
  };
}

async function track(desk: Desk, progress: Progress, { only }: Scope): Promise<void> {
  const hasMoreToSign = async (): Promise<boolean> =>
    (await toSign(desk.journal.db, only)).length > 0;
  const { ids, failures } = await refreshForPass(desk, hasMoreToSign);

  progress.open = progress.open.concat(ids);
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

  for (const batch of await toSign(db, scope.only)) {
    if (!(await scope.claim(sendingOf(desk.config, await payerOfBatch(db, batch.id))))) continue;
    for (const id of await unsignedIds(db, batch.id)) progress.open.push(id);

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

async function toSign(db: Db, only: Pass['only']): Promise<Batch[]> {
  return (await batchesToSign(db)).filter(({ id }) => concerns(only, id));
}

async function isSending(db: Db, only: Pass['only']): Promise<boolean> {
  const unsent = (await waitingTransactions(db)).some(
    (each) =>
      concerns(only, each.batch) &&
      !(each.kind === 'authorization' && each.cancelWanted) &&
      each.attempts.at(-1)?.acceptedAt === null,
  );
  return unsent || (await toSign(db, only)).length > 0;
}

async function fastestBlocks({ journal, config }: Desk): Promise<number> {
  const chains = (await watchedChains(journal.db)).map((name) => evmChain(config, name));
  return chains.length > 0 ? lowest(chains.map((chain) => (chain ? blockSecondsOf(chain) : 0))) : 0;
}
