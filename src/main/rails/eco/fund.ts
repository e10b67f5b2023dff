import { type Address, encodeFunctionData, pad } from 'viem';
import { grouped } from '../../../shared/collections.ts';
import type { EvmPlan } from '../../../shared/transfer.ts';
import { gasToRun, payeeWatches } from '../../chains/evm/actions/runner.ts';
import { fortunesFor } from '../../chains/evm/balance-slot.ts';
import type { Spending } from '../../chains/evm/call.ts';
import { findPublisher, publishTogether } from '../../chains/evm/publisher.ts';
import { approvalFromZero, type SimulationCall, spendingCall } from '../../chains/evm/simulate.ts';
import type { StoredWord } from '../../chains/evm/simulator.ts';
import type { Carried, Estimated, RailContext, SimulationPlan } from '../kit/rail.ts';
import { PORTAL_ABI } from './contracts.ts';
import { type EcoOrder, encodeRoute } from './intent.ts';

const PUBLISH_GAS = 170_000n;
const FULFILL_GAS = 220_000n;

/** The solver's address in simulations. Nobody has its key. */
const SOLVER: Address = '0x0000000000000000000000000000000000050150';

export async function planSimulation(
  { destination }: RailContext,
  transfers: readonly Carried<EcoOrder>[],
): Promise<SimulationPlan[]> {
  const tokens = transfers.map(({ plan }) => plan.to.address);
  const fortunes = await fortunesFor(destination, tokens, SOLVER);

  return transfers.map(({ id, plan }) => {
    const escrow = { holder: plan.order.vault, token: plan.from.address, expected: plan.spend };
    const fortune = fortunes.get(plan.to.address);

    return {
      origin: spendingCall(plan.account, publishAlone({ id, plan, gas: PUBLISH_GAS }), [escrow]),
      destination: fortune ? fulfilment(plan, fortune) : 'unavailable',
    };
  });
}

function fulfilment(
  { order, to, recipient, amount, script }: EvmPlan<EcoOrder>,
  fortune: StoredWord,
): SimulationCall {
  const { intentHash, route, rewardHash } = order;
  const args = [intentHash, route, rewardHash, pad(SOLVER)] as const;

  return {
    from: SOLVER,
    storage: [fortune],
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
}

export async function fund(
  { origin }: RailContext,
  transfers: readonly Estimated<EcoOrder>[],
): Promise<Spending[]> {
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

/** Never `publishAndFundFor`, which wants an allowance for each vault, and never in part. */
function publishAlone({ id, plan, gas }: Estimated<EcoOrder>): Spending {
  const { portal, destination, route, reward } = plan.order;
  const args = [destination, encodeRoute(route), reward, false] as const;

  return {
    to: portal,
    data: encodeFunctionData({ abi: PORTAL_ABI, functionName: 'publishAndFund', args }),
    token: plan.from.address,
    amount: plan.spend,
    spender: portal,
    transfers: [id],
    gas,
    sendBy: plan.sendBy,
  };
}
