import { lowest, own, unique } from '../../../shared/collections.ts';
import type { SyncReport } from '../../../shared/views.ts';
import { blockSecondsOf } from '../../chains/evm/limits.ts';
import type { Batch } from '../../journal/model/records.ts';
import { batchesToSign } from '../../journal/queries/batches.ts';
import { waitingTransactions } from '../../journal/queries/transactions.ts';
import { unsignedIds, watchedChains } from '../../journal/queries/transfers.ts';
import { type Desk, failingFast } from '../model/desk.ts';
import { orFailure } from '../model/failures.ts';
import { splitRefused } from '../payouts/publish/split.ts';
import { signWave } from '../payouts/publish/wave.ts';
import { pushQueues } from '../sending/push.ts';
import { refundAutomatically } from '../support/auto-refund/automatic.ts';
import { refreshForPass } from '../tracking/pace.ts';

export type Pass = {
  /** No other batch has anything new signed, and nothing is refunded. */
  only?: readonly string[] | undefined;
  /**
   * Whether a node or service that hangs is soon left, so that it holds up no other. Left out, it is
   * wherever something is to be sent.
   */
  failFast?: boolean | undefined;
};

/**
 * One pass over all that is open: look, send what is waiting, and sign what is approved. Any number
 * of processes may run it at once, and it may be cut off anywhere.
 */
export async function sync(patient: Desk, { only, failFast }: Pass = {}): Promise<SyncReport> {
  const { db } = patient.journal;
  const concerns = (batch: string | null): boolean => !only || only.some((id) => id === batch);
  const toSign = async (): Promise<Batch[]> =>
    (await batchesToSign(db)).filter(({ id }) => concerns(id));

  const isBusy = async (): Promise<boolean> =>
    only !== undefined || (await toSign()).length + (await waitingTransactions(db)).length > 0;
  const desk = (failFast ?? (await isBusy())) ? failingFast(patient) : patient;

  const { ids, failures } = await refreshForPass(desk, async () => (await toSign()).length > 0);
  const blockers: string[] = [];

  async function push(): Promise<void> {
    for (const { failure, queue } of await pushQueues(desk))
      (queue.some(({ batch }) => concerns(batch)) ? blockers : failures).push(failure);
  }
  await push();

  const refunded = only ? null : await refundAutomatically(desk);
  failures.push(...(refunded?.failures ?? []), ...(only ? [] : await splitRefused(desk)));

  let signed = refunded?.signed ?? false;
  for (const batch of await toSign()) {
    for (const id of await unsignedIds(db, batch.id)) ids.push(id);

    const wave = await orFailure(() => signWave(desk, batch));
    blockers.push(...('failure' in wave ? [wave.failure] : wave.failures));
    if ('signed' in wave && wave.signed) {
      signed = true;
      await push();
    }
  }

  const unsent = (await waitingTransactions(db)).some(
    (each) =>
      concerns(each.batch) &&
      !(each.kind === 'authorization' && each.cancelWanted) &&
      each.attempts.at(-1)?.acceptedAt === null,
  );
  const sending = unsent || (await toSign()).length > 0;
  return {
    open: unique(ids),
    signed,
    sending,
    blocked: blockers.length > 0,
    blockSeconds: await fastestBlocks(desk),
    troubles: unique([...failures, ...blockers]),
  };
}

async function fastestBlocks({ journal, config }: Desk): Promise<number> {
  const chains = (await watchedChains(journal.db)).map((name) => own(config.chains, name));
  return chains.length > 0 ? lowest(chains.map((chain) => (chain ? blockSecondsOf(chain) : 0))) : 0;
}
