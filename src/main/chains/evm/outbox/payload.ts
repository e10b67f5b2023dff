import { zip } from '../../../../shared/collections.ts';
import { type KeyAccess, openSigner } from '../../../signers/open.ts';
import type { Payload } from '../../outbox.ts';
import { isQueueCurrent, type Queue, signInOrder, type Unsigned } from './sign.ts';

export function evmPayload(
  access: KeyAccess,
  queue: Queue,
  unsigned: readonly Unsigned[],
): Payload {
  return {
    async sign(labels) {
      const signer = await openSigner(access, queue.account);
      const all = await signInOrder(queue, signer, unsigned, labels);
      return zip(unsigned, all).map(([{ transfers }, signed]) => ({ signed, transfers }));
    },
    isCurrent: (db) => isQueueCurrent(db, queue),
  };
}
