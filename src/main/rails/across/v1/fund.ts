import { encodeFunctionData } from 'viem';
import type { Spending } from '../../../chains/evm/call.ts';
import { transfer } from '../../../chains/evm/erc20.ts';
import { spendingCall } from '../../../chains/evm/simulate.ts';
import type { Carried, Estimated, RailContext, SimulationPlan } from '../../kit/rail.ts';
import { planSimulations } from '../../kit/simulation.ts';
import { ADAPTER_ABI, type V1Order } from './order.ts';

const STORE_GAS = 150_000n;
const PAYMENT_GAS = 90_000n;

/** The relayer's call is not known, so a plain payment shows whether the recipient can be paid. */
export function planSimulation(
  context: RailContext,
  transfers: readonly Carried<V1Order>[],
): Promise<SimulationPlan[]> {
  return planSimulations(
    context,
    transfers,
    ({ id, plan }) =>
      spendingCall(plan.account, storing({ id, plan, gas: STORE_GAS }), [
        { holder: plan.order.adapter, token: plan.from.address, expected: plan.spend },
      ]),
    ({ plan: { to, recipient, amount } }) => ({
      setup: [],
      call: transfer(to.address, recipient, amount),
      gas: PAYMENT_GAS,
      watch: [{ holder: recipient, token: to.address, expected: amount }],
    }),
  );
}

/** Across wants each deposit sent by the depositor itself, so none are bundled. */
export async function fund(
  _context: RailContext,
  transfers: readonly Estimated<V1Order>[],
): Promise<Spending[]> {
  return transfers.map(storing);
}

function storing({ id, plan, gas }: Estimated<V1Order>): Spending {
  const { from, spend, order, sendBy } = plan;

  return {
    to: order.adapter,
    data: encodeFunctionData({
      abi: ADAPTER_ABI,
      functionName: 'store',
      args: [order.witness, from.address, spend],
    }),
    token: from.address,
    amount: spend,
    spender: order.adapter,
    transfers: [id],
    gas,
    sendBy,
  };
}
