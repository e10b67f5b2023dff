// The ends of an intent on Tron and Solana, whose nodes can lend no solver money and report no balances.
import { zip } from '../../../shared/collections.ts';
import type { ExpiringFamily } from '../../../shared/families/family.ts';
import type { SnapshotOn } from '../../chains/adapter.ts';
import { balanceChanges } from '../kit/balance-changes.ts';
import type { Checked } from '../kit/rail.ts';
import type { Arriving, Leaving } from './end.ts';

/** `failures` has, for each transfer, why the node could not run it, to follow "because". */
export async function checkedFunding(
  chain: SnapshotOn<ExpiringFamily>,
  transfers: readonly Leaving<ExpiringFamily>[],
  failures: readonly (string | null)[],
): Promise<Checked[]> {
  const changes = await balanceChanges(
    chain,
    transfers.map(({ plan }) => ({ asset: plan.from, holder: plan.account, delta: -plan.spend })),
  );
  return zip(changes, failures).map(([change, failure]) => ({
    changes: failure ? [] : [change],
    error: failure && `It would fail on ${chain.name}, because ${failure}.`,
    note: `The balances on ${chain.name} are calculated.`,
  }));
}

/** `errors` are sentences. */
export async function checkedFulfilment(
  chain: SnapshotOn<ExpiringFamily>,
  transfers: readonly Arriving<ExpiringFamily>[],
  errors: readonly (string | null)[] = [],
): Promise<Checked[]> {
  const changes = await balanceChanges(
    chain,
    transfers.map(({ plan }) => ({ asset: plan.to, holder: plan.recipient, delta: plan.amount })),
  );
  return changes.map((change, index) => ({
    changes: errors[index] ? [] : [change],
    error: errors[index] ?? null,
    note: `A delivery cannot be run on ${chain.name}, so only its recipient was checked.`,
  }));
}
