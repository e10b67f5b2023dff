// Drops what a recovered history has already paid, and says so on the batches that lose rows.
import { unique } from '../../../../shared/collections.ts';
import type { RecoveredChain } from '../../../../shared/investigation.ts';
import { batchProblem, type Problem } from '../../../../shared/problem.ts';
import { counted } from '../../../../shared/words.ts';
import type { AccountEvent } from '../../../journal/model/events.ts';
import { requireBatch } from '../../../journal/queries/batches.ts';
import { transfersOfBatch, unsignedTwinsOfFound } from '../../../journal/queries/transfers.ts';
import type { Desk } from '../../model/desk.ts';
import { unsignedPaidInParts } from '../../payouts/plan/found-parts.ts';
import { returnToDraft } from '../../payouts/publish/approve.ts';
import { discardEvent } from '../../tracking/unsent.ts';

const TWIN = 'A payment on the same terms was found on the chain, so this was dropped unsigned.';
const PART =
  'A payment was found on the chain that may be a part of it, so this was dropped unsigned.';

const isBlock = ({ code }: Problem): boolean => code === 'journal_behind';

/**
 * Discards unsigned transfers that the recovered history has already paid, as may be in a restored
 * backup or an earlier draft. This happens in the same write that lets the journal pay again.
 * Returns how many were discarded, and adds their batches to `changed`.
 */
export function settle(
  { config, journal, now }: Desk,
  changed: Set<string>,
  account: string,
  clearance: AccountEvent[],
): Promise<number> {
  return journal.transact(async ({ db, record }) => {
    const twins = await unsignedTwinsOfFound(db, account);
    await record(twins.map((twin) => discardEvent(twin, now().toISOString(), TWIN)));

    const begun = await unsignedPaidInParts({ config, now }, db, account);
    await record(begun.map((each) => discardEvent(each, now().toISOString(), PART)));

    for (const id of unique([...twins, ...begun].map(({ batch }) => batch))) {
      // A batch may have lost rows to another chain's history too.
      const lost = (await transfersOfBatch(db, id, 'failed')).filter(({ standing }) =>
        [TWIN, PART].includes(standing.summary),
      );
      // One found payment drops every tranche of its amount.
      const isSure = lost.every(({ standing, row }) => standing.summary === TWIN && !row.part);
      const message = `${counted(lost.length, 'transfer')} of it ${isSure ? 'had' : 'may have'} been paid already. Simulate the rest again.`;

      const batch = await requireBatch(db, id);
      const blocks = batch.review.errors.filter(isBlock);
      await record([returnToDraft(batch, [...blocks, batchProblem('superseded', message)])]);
      changed.add(id);
    }
    await record(clearance);
    return twins.length + begun.length;
  });
}

/** A batch that lost rows must not look as if the rest were unpaid while a chain is unexplained. */
export function updateBlocks(
  { journal }: Desk,
  changed: ReadonlySet<string>,
  behind: readonly RecoveredChain[],
): Promise<void> {
  const blocks = behind.map(({ account, chain }) =>
    batchProblem(
      'journal_behind',
      `The history of ${account} on ${chain} is not fully recovered, so it may have paid the remaining rows too.`,
    ),
  );

  return journal.transact(async ({ db, record }) => {
    for (const id of changed) {
      const batch = await requireBatch(db, id);
      const { errors } = batch.review;
      if (errors.some(isBlock))
        await record([
          returnToDraft(batch, [...blocks, ...errors.filter((each) => !isBlock(each))]),
        ]);
    }
  });
}
