import { must } from '../../../shared/collections.ts';
import type { Stage } from '../../../shared/transfer-state.ts';
import { readLogs, readTokenTransfers } from '../../chains/evm/logs.ts';
import type { Snapshot } from '../../chains/evm/snapshot.ts';
import { paymentMatcher, stageAt } from '../kit/evidence.ts';
import { type Followed, GapInLogs } from '../kit/observation.ts';
import { DEPOSITED } from './contracts.ts';
import { type AcrossOrder, exclusiveUntil, markOf, type Relay, relayOf } from './deposit.ts';
import { argumentsIn } from './logs.ts';

type Transfer = Followed<AcrossOrder>;

/** A transfer whose deposit is on chain. `stages` are all that it has on the origin, or had settled. */
export type Deposited = Transfer & { relay: Relay; stages: Stage[] };

/** Each transfer's transaction must have succeeded. A deposit's id is kept in its stage. */
export async function observeDeposits(
  chain: Snapshot,
  transfers: readonly Transfer[],
): Promise<Deposited[]> {
  const unsettled = transfers.filter(({ settled }) => idIn(settled) === undefined);
  const stagesOf = await readDeposits(chain, unsettled);

  return transfers.map((transfer) => {
    const { plan, funding, settled } = transfer;
    const stages = idIn(settled) === undefined ? [...settled, ...stagesOf(transfer)] : [...settled];

    const id = BigInt(must(idIn(stages)));
    const relay = relayOf(plan.order.deposit, plan.from.chainId, id, funding.time);
    return { ...transfer, relay, stages };
  });
}

export function idIn(stages: readonly Stage[]): string | undefined {
  return stages.find(({ name }) => name === 'published')?.orderId;
}

async function readDeposits(
  chain: Snapshot,
  transfers: readonly Transfer[],
): Promise<(transfer: Transfer) => Stage[]> {
  const blocks = transfers.map(({ funding }) => funding.block);
  const holders = transfers.map(({ plan }) => plan.account);
  const payers = transfers.map(({ plan }) => plan.order.payer ?? plan.account);
  const tokens = transfers.map(({ plan }) => plan.from.address);

  const [logs, outflows] = await Promise.all([
    readLogs(chain, {
      addresses: transfers.map(({ plan }) => plan.order.pool),
      events: [DEPOSITED],
      topic: { position: 3, values: holders },
      blocks,
    }),
    readTokenTransfers(chain, { tokens, side: 'from', holders: payers, blocks }),
  ]);
  const wasPaid = paymentMatcher(outflows);

  const ids = new Map(
    logs.map((log) => {
      const logged = argumentsIn(DEPOSITED, log);
      const key = [log.tx, log.address, markOf(logged), logged.exclusivityDeadline];
      return [key.join(), logged.depositId];
    }),
  );

  return ({ plan: { from, spend, order }, funding }) => {
    const { hash: tx, time } = funding;

    // The relay hash is computed from these terms, so the pool must have logged exactly the same.
    const key = [tx, order.pool, markOf(order.deposit), exclusiveUntil(order.deposit, time)];
    const id = ids.get(key.join());
    if (id === undefined) throw new GapInLogs(chain.name, 'a deposit');
    if (!wasPaid({ tx, token: from.address, to: order.pool, amount: spend })) {
      throw new GapInLogs(chain.name, 'the tokens of a deposit');
    }

    const place = { ...funding, tx };
    return [
      { ...stageAt('published', chain.name, place), orderId: `${id}` },
      stageAt('funded', chain.name, place, spend),
    ];
  };
}
