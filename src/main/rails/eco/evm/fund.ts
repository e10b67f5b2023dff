import { encodeFunctionData, pad } from 'viem';
import { grouped } from '../../../../shared/collections.ts';
import { gasToRun, payeeWatches } from '../../../chains/evm/actions/runner.ts';
import type { Spending } from '../../../chains/evm/call.ts';
import { findPublisher, publishTogether } from '../../../chains/evm/publisher.ts';
import {
  approvalFromZero,
  type SimulationCall,
  spendingCall,
} from '../../../chains/evm/simulate.ts';
import type { Snapshot } from '../../../chains/evm/snapshot.ts';
import type { SimulationPlan } from '../../kit/rail.ts';
import { planFills, SOLVER } from '../../kit/simulation.ts';
import { publishAndFund } from '../calls.ts';
import { PORTAL_ABI } from '../contracts.ts';
import type { Arriving, Leaving } from '../end.ts';
import { encodeRoute } from '../intent.ts';

type Estimated = Leaving<'evm'> & { gas: bigint };

const PUBLISH_GAS = 170_000n;
const FULFILL_GAS = 220_000n;

export async function planFunding(
  _chain: Snapshot,
  transfers: readonly Leaving<'evm'>[],
): Promise<SimulationCall[]> {
  return transfers.map(({ id, plan }) => {
    const escrow = { holder: plan.order.vault, token: plan.from.address, expected: plan.spend };
    return spendingCall(plan.account, publishAlone({ id, plan, gas: PUBLISH_GAS }), [escrow]);
  });
}

export function planFulfilment(
  chain: Snapshot,
  transfers: readonly Arriving<'evm'>[],
): Promise<SimulationPlan['destination'][]> {
  return planFills(chain, transfers, ({ plan: { order, to, recipient, amount, script } }) => {
    const { intentHash, route, rewardHash } = order;
    const args = [intentHash, route, rewardHash, pad(SOLVER)] as const;

    return {
      setup: approvalFromZero(to.address, route.portal, amount),
      call: {
        to: route.portal,
        data: encodeFunctionData({ abi: PORTAL_ABI, functionName: 'fulfill', args }),
      },
      gas: FULFILL_GAS + (script ? gasToRun(script) : 0n),
      watch: script
        ? payeeWatches(script)
        : [{ holder: recipient, token: to.address, expected: amount }],
    };
  });
}

export async function fund(origin: Snapshot, transfers: readonly Estimated[]): Promise<Spending[]> {
  const publisher = await findPublisher(origin);
  if (!publisher) return transfers.map(publishAlone);

  return grouped(transfers, ({ plan }) => `${plan.from.address} ${plan.order.portal}`).flatMap(
    (alike) => {
      const { from, order } = alike[0].plan;
      const intents = alike.map(({ id, plan: { order, spend, sendBy }, gas }) => ({
        transfer: id,
        destination: order.destination,
        route: encodeRoute(order.route),
        rewardDeadline: order.reward.deadline,
        prover: order.reward.prover,
        amount: spend,
        sendBy,
        gas,
      }));
      return publishTogether(publisher, { token: from.address, portal: order.portal }, intents);
    },
  );
}

function publishAlone({ id, plan, gas }: Estimated): Spending {
  return {
    to: plan.order.portal,
    data: publishAndFund(plan.order),
    token: plan.from.address,
    amount: plan.spend,
    spender: plan.order.portal,
    transfers: [id],
    gas,
    sendBy: plan.sendBy,
  };
}
