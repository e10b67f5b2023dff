import { createHash, randomBytes } from 'node:crypto';
import type { Simulation } from '../../../shared/transfer.ts';
import {
  mostSpentBy,
  nativeFeeOf,
  type Plan,
  type Row,
  termsOf,
} from '../../../shared/transfer.ts';
import { keyOfOptions } from '../../../shared/transfer-options.ts';
import { programId } from '../../chains/evm/actions/runner.ts';

/** An unsigned transfer, in the journal or on its way there. */
export type Draft = { id: string; row: Row; plan: Plan };

export type Simulated = Draft & {
  simulation: Simulation;
  /** What it uses on the origin as a transaction of its own. */
  gas: bigint;
  failsAt: 'origin' | 'destination' | null;
};

export function newTransferId(): string {
  return `t_${randomBytes(7).toString('hex')}`;
}

export function newBatchId(): string {
  return `b_${randomBytes(5).toString('hex')}`;
}

/**
 * A hash of what a person approves: who gets what, through which actions, from where, and for how
 * much at most.
 */
export function digestOfPlan(drafts: readonly Draft[]): string {
  const bounds = drafts.map(({ id, plan }) => {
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
    ].join();
  });
  return createHash('sha256').update(bounds.sort().join('\n')).digest('hex');
}
