import { randomBytes } from 'node:crypto';
import { type Address, size, toHex } from 'viem';
import { sum } from '../../../../../shared/amount.ts';
import type { GasCost } from '../../../../../shared/batch.ts';
import type { Parsed } from '../../../../../shared/parsed.ts';
import type { Unsigned } from '../../../../chains/evm/outbox/sign.ts';
import { fitting, markRun } from '../../../../chains/evm/publisher.ts';
import type { Snapshot } from '../../../../chains/evm/snapshot.ts';
import type { Payload } from '../../../../chains/outbox.ts';
import type { Db } from '../../../../journal/model/tables.ts';
import { packForSafe, type Run } from './payload.ts';
import { findSafe } from './sender.ts';

/**
 * Repeating a refund is harmless. It gets an id and an expiry only so that the desk can track its
 * file.
 */
export async function refundsForSafe(
  db: Db,
  chain: Snapshot,
  { address, signWithinHours }: { address: Address; signWithinHours: number },
  refunds: readonly Unsigned[],
): Promise<Parsed<{ gas: GasCost; payload: Payload }>> {
  const safe = await findSafe(chain, address);
  if ('error' in safe) return safe;

  const { publisher } = safe.value;
  const sendBy = chain.head.time + signWithinHours * 3_600;

  const runs = fitting(publisher, refunds, ({ data }) => size(data)).map((some): Run => {
    const id = toHex(randomBytes(32));
    return {
      id,
      purpose: 'refund',
      sendBy,
      calls: [markRun(publisher, id, sendBy), ...some],
      gas: sum(some.map(({ gas }) => gas)),
      transfers: some.flatMap(({ transfers }) => transfers),
    };
  });
  return { value: await packForSafe(db, safe.value, runs) };
}
