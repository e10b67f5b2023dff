import { formatMoney } from '../../../shared/amount.ts';
import { zip } from '../../../shared/collections.ts';
import type { Family } from '../../../shared/families/family.ts';
import { type Request, tokenAmountsOf } from '../../../shared/transfer.ts';
import type { Stage } from '../../../shared/transfer-state.ts';
import { readRuns } from '../../chains/evm/actions/runs.ts';
import { readTokenTransfers } from '../../chains/evm/logs.ts';
import type { Snapshot } from '../../chains/evm/snapshot.ts';
import { type Place, paymentMatcher, stageAt } from './evidence.ts';
import { GapInLogs } from './observation.ts';

/** A transaction on the destination that is said to have delivered a transfer. */
export type Claim = {
  plan: Request<Family, 'evm'>;
  place: Place & { block: number };
  /** What the rail says was paid, where that can be more than was planned. */
  paid?: bigint;
  /** The transaction may be unrelated, so only the exact payment counts. */
  isDoubtful?: boolean;
};

/** `lacking` ends a sentence that begins "…, but". */
export type Delivery = { stage: Stage } | { lacking: string };

/**
 * Verifies claimed deliveries against the tokens' own logs. The stage is called `name`, unless the
 * transfer's actions failed and its tokens went to the fallback.
 */
export async function verifyDeliveries(
  chain: Snapshot,
  name: 'delivered' | 'fulfilled',
  claims: readonly Claim[],
): Promise<Delivery[]> {
  const scripted = claims.flatMap(({ plan: { script }, place }) =>
    script ? { script, ...place } : [],
  );

  const [payments, runsOf] = await Promise.all([
    readTokenTransfers(chain, {
      tokens: claims.flatMap(({ plan }) => tokenAmountsOf(plan).map(({ to }) => to.address)),
      side: 'to',
      holders: claims.map(({ plan }) => plan.script?.runner ?? plan.recipient),
      blocks: claims.map(({ place }) => place.block),
    }),
    readRuns(chain, scripted),
  ]);
  const wasPaid = paymentMatcher(payments);

  const unpaidAmounts = claims.map(({ plan, place, paid: amount = plan.amount }) => {
    const payee = { tx: place.tx, to: plan.script?.runner ?? plan.recipient };
    return tokenAmountsOf({ ...plan, amount }).find(
      (tokenAmount) => !wasPaid({ ...tokenAmount, ...payee, token: tokenAmount.to.address }),
    );
  });

  return zip(claims, unpaidAmounts).map(([claim, unpaid]): Delivery => {
    const { plan, place, paid: amount = plan.amount, isDoubtful } = claim;
    const { recipient, script } = plan;
    if (amount < plan.amount)
      return { lacking: `it paid only ${formatMoney({ ...plan.to, amount })}` };

    if (unpaid) {
      const isPlain = !script && !plan.extras?.length && !isDoubtful;
      const payment = { tx: place.tx, token: plan.to.address, to: recipient, amount };
      const less = isPlain && wasPaid.shortOf(payment);
      if (less) return { stage: stageAt(name, chain.name, place, less) };

      const payee = script ? "the actions' runner" : 'the recipient';
      return {
        lacking: `the token shows no payment of ${formatMoney({ ...unpaid.to, amount: unpaid.amount })} to ${payee} in it`,
      };
    }

    const stage = stageAt(name, chain.name, place, amount);
    if (!script) return { stage };

    const [run, second] = runsOf({ script, ...place });
    if (!run) throw new GapInLogs(chain.name, 'a run of actions');
    if (second)
      return {
        lacking: 'its actions ran more than once in it, and ours cannot be told from the rest',
      };

    const { moves, failure: reason } = run;
    return {
      stage: reason === null ? { ...stage, moves } : { ...stage, name: 'fell_back', moves, reason },
    };
  });
}
