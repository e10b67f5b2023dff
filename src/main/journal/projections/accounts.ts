import type { AccountEvent } from '../model/events.ts';
import type { Checkpoint } from '../model/records.ts';
import type { Db } from '../model/tables.ts';
import { projections } from './projection.ts';

export const accountProjections = projections<AccountEvent>(
  (event) => (event.kind === 'history_scanned' ? event.scan : event.checkpoint).account,
  {
    history_checked: saveCheckpoint,
    history_recovered: saveCheckpoint,
    history_acknowledged: saveCheckpoint,
    // It has no table: `latestScan` reads it from the log.
    history_scanned: async () => {},
  },
);

async function saveCheckpoint(db: Db, { checkpoint }: { checkpoint: Checkpoint }): Promise<void> {
  const { account, chainId, nonce, block } = checkpoint;

  await db
    .insertInto('checkpoints')
    .values({ account, chain_id: chainId, nonce, block })
    .onConflict((conflict) =>
      conflict
        .columns(['account', 'chain_id'])
        .doUpdateSet({ nonce, block })
        .where('checkpoints.block', '<=', block),
    )
    .execute();
}
