import { decodeAbiParameters, parseAbiItem } from 'viem';
import type { Stage } from '../../../shared/transfer-state.ts';
import { readLogs, readTokenTransfers } from '../../chains/evm/logs.ts';
import type { Snapshot } from '../../chains/evm/snapshot.ts';
import { paymentMatcher, stageAt } from '../kit/evidence.ts';
import { type Followed, GapInLogs } from '../kit/observation.ts';
import type { RelayOrder } from './order.ts';

export type Funding = { stage: Stage; conflict: string | null };

export const DEPOSITED = parseAbiItem(
  'event RelayErc20Deposit(address from, address token, uint256 amount, bytes32 id)',
);

/** What left the account for each transfer. The funding of each must have succeeded. */
export async function observeFunding(
  chain: Snapshot,
  transfers: readonly Followed<RelayOrder>[],
): Promise<Funding[]> {
  const settledOf = ({ settled }: Followed<RelayOrder>): Stage | undefined =>
    settled.find(({ name }) => name === 'funded');
  const open = transfers.filter((each) => !settledOf(each));
  const signed = open.filter(({ plan }) => plan.order.permit);
  const blocks = open.map(({ funding }) => funding.block);

  const [outflows, logs] = await Promise.all([
    readTokenTransfers(chain, {
      tokens: open.map(({ plan }) => plan.from.address),
      side: 'from',
      holders: open.map(({ plan }) => plan.order.payer ?? plan.account),
      blocks,
    }),
    // Nothing in this event is indexed, so it is read only where Relay made the deposit.
    readLogs(chain, {
      addresses: signed.map(({ plan }) => plan.order.depository),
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

    const { account, from, spend: amount, order } = transfer.plan;
    const [tx, token] = [transfer.funding.hash, from.address];
    if (!wasPaid({ tx, token, to: order.permit?.taker ?? order.depository, amount }))
      throw new GapInLogs(chain.name, 'a payment to Relay');

    const deposited = deposits.get([tx, order.depository, account, token, order.id].join()) ?? 0n;
    return {
      stage: stageAt('funded', chain.name, { ...transfer.funding, tx }, amount),
      conflict:
        order.permit && deposited < amount
          ? 'Relay used the signature, but did not deposit the money for the order that it quoted.'
          : null,
    };
  });
}
