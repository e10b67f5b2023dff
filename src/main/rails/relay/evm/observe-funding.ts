import { type Address, decodeAbiParameters } from 'viem';
import type { Stage } from '../../../../shared/transfer-state.ts';
import { readLogs, readTokenTransfers } from '../../../chains/evm/logs.ts';
import type { Snapshot } from '../../../chains/evm/snapshot.ts';
import { paymentMatcher, stageAt } from '../../kit/evidence.ts';
import { GapInLogs } from '../../kit/observation.ts';
import { DEPOSITED, depositOf } from '../deposit.ts';
import type { Funding, Tracked } from '../part.ts';

export async function observeFunding(
  chain: Snapshot,
  transfers: readonly Tracked<'evm'>[],
): Promise<Funding[]> {
  const settledOf = ({ settled }: Tracked): Stage | undefined =>
    settled.find(({ name }) => name === 'funded');
  const open = transfers.filter((each) => !settledOf(each));
  const signed = open.filter(({ plan }) => plan.order.permit);
  const blocks = open.map(({ funding }) => funding.block);

  const [outflows, logs] = await Promise.all([
    readTokenTransfers(chain, {
      tokens: open.map(({ plan }) => plan.from.address),
      side: 'from',
      holders: open.map(({ plan }) => (plan.order.payer ?? plan.account) as Address),
      blocks,
    }),
    // Nothing in this event is indexed, so it is read only where Relay made the deposit.
    readLogs(chain, {
      addresses: signed.map(({ plan }) => depositOf(plan).depository),
      events: [DEPOSITED],
      blocks,
    }),
  ]);
  const wasPaid = paymentMatcher(outflows);
  const deposits = new Map(
    logs.map(({ tx, address, data }) => {
      const [from, token, amount, id] = decodeAbiParameters(DEPOSITED.inputs, data);
      return [[tx, address, from, token, id].join(), amount];
    }),
  );

  return transfers.map((transfer) => {
    const settled = settledOf(transfer);
    if (settled) return { stage: settled, conflict: null };

    const { account, token, amount, depository } = depositOf(transfer.plan);
    const [tx, { order }] = [transfer.funding.hash, transfer.plan];
    if (!wasPaid({ tx, token, to: order.permit?.taker ?? depository, amount }))
      throw new GapInLogs(chain.name, 'a payment to Relay');

    const deposited = deposits.get([tx, depository, account, token, order.id].join()) ?? 0n;
    return {
      stage: stageAt('funded', chain.name, { ...transfer.funding, tx }, amount),
      conflict:
        order.permit && deposited < amount
          ? 'Relay used the signature, but did not deposit the money for the order that it quoted.'
          : null,
    };
  });
}
