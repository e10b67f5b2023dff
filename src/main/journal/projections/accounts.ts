import type { Checkpoint } from '../model/records.ts';
import type { Db } from '../model/tables.ts';

export async function deriveAccount(db: Db, checkpoint: Checkpoint): Promise<void> {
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
