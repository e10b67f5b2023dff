import { createHash, randomBytes } from 'node:crypto';
import type { Draft } from '../../../shared/draft.ts';
import { mostSpentBy, nativeFeeOf, termsOf } from '../../../shared/transfer.ts';
import { keyOfOptions } from '../../../shared/transfer-options.ts';
import { programId } from '../../chains/evm/actions/runner.ts';

export function newTransferId(): string {
  return `t_${randomBytes(7).toString('hex')}`;
}

export function newPaymentId(): string {
  return `p_${randomBytes(7).toString('hex')}`;
}

export function newBatchId(): string {
  return `b_${randomBytes(5).toString('hex')}`;
}

/**
 * A hash of what a person approves: who gets what, through which actions, from where, in which parts, and for how
 * much at most.
 */
export function digestOfPlan(drafts: readonly Draft[]): string {
  const bounds = drafts.map(({ id, row: { part, payDate }, plan }) => {
    const { account, from, rail, script, riders } = plan;
    return [
      id,
      termsOf(plan),
      account,
      from.chainId,
      from.address,
      rail,
      mostSpentBy(plan),
      nativeFeeOf(plan),
      keyOfOptions(riders),
      script && programId(script),
      ...(part ? [part.payment, part.index, ...part.amounts] : []),
      ...(payDate ? [payDate.from] : []),
    ].join();
  });
  return createHash('sha256').update(bounds.sort().join('\n')).digest('hex');
}
