import type { Address } from 'viem';
import {
  CHECKPOINT_EVERY_BLOCKS,
  LONGEST_SEARCH_BLOCKS,
} from '../../../../chains/evm/outbox/history.ts';
import { readUses } from '../../../../chains/evm/outbox/once.ts';
import { countExecutions, readSafe } from '../../../../chains/evm/safe.ts';
import type { Snapshot } from '../../../../chains/evm/snapshot.ts';
import { type HistoryGap, unknownHistory } from '../../../../chains/outbox.ts';
import { authorizationsOf, checkpointOf } from '../../../../journal/queries/transactions.ts';
import type { Desk } from '../../../model/desk.ts';

/**
 * A Safe's owners do much else with it. Only its runs of the publisher can have come from a desk,
 * so only those must be in the journal.
 */
export async function findUnknownRuns(
  { journal }: Desk,
  chain: Snapshot,
  account: Address,
): Promise<HistoryGap | null> {
  const sender = { account, chainId: chain.config.id };
  const nonce = (await readSafe(chain, account))?.nonce ?? 0;

  const checked = await checkpointOf(journal.db, sender);
  const since = checked ?? { ...sender, nonce: 0, block: 0 };
  const ours = await authorizationsOf(journal.db, sender);

  /** Null where the logs lack some of the transactions that the Safe's nonce counts. */
  async function countUnknown(): Promise<number | null> {
    if (nonce === 0) return 0;

    if (chain.head.number - since.block > LONGEST_SEARCH_BLOCKS) {
      const executed = ours.flatMap(({ outcome }) =>
        outcome?.result === 'succeeded' && outcome.block > since.block ? outcome.hash : [],
      );
      return nonce - since.nonce - new Set(executed).size;
    }

    // Asked first, so that a node which catches up meanwhile cannot hide a run.
    if ((await countExecutions(chain, account, since.block)) < nonce - since.nonce) return null;

    const { batchPublisher } = chain.config;
    const uses = await readUses(
      chain,
      account,
      batchPublisher ? [batchPublisher] : [],
      since.block,
    );
    return uses.filter(({ id }) => !ours.some(({ once }) => once.id === id)).length;
  }

  const unknown = await countUnknown();
  if (unknown === null || unknown > 0) {
    const checkpoint = { ...sender, nonce, block: chain.head.number };
    return {
      account,
      chain: chain.name,
      message: unknownHistory(account, chain.name, unknown),
      checkpoint,
      ...(unknown === null && { logsLag: true }),
    };
  }

  if (!checked || chain.head.number > since.block + CHECKPOINT_EVERY_BLOCKS) {
    const checkpoint = { ...sender, nonce, block: chain.head.number };
    await journal.record([{ kind: 'history_checked', checkpoint }]);
  }
  return null;
}
