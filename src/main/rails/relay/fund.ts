import { must } from '../../../shared/collections.ts';
import { fundAndRun, gasToRun, payeeWatches } from '../../chains/evm/actions/runner.ts';
import type { AuthorizationRequest, Spending } from '../../chains/evm/call.ts';
import { transfer } from '../../chains/evm/erc20.ts';
import { type SimulationCall, spendingCall } from '../../chains/evm/simulate.ts';
import type { Carried, Estimated, RailContext, SimulationPlan } from '../kit/rail.ts';
import { type Filling, planSimulations } from '../kit/simulation.ts';
import { depositCall } from './deposit.ts';
import type { RelayOrder } from './order.ts';
import { PAYMENT_GAS } from './service.ts';

const DEPOSIT_GAS = 120_000n;

/**
 * An unsigned message cannot be simulated, so the deposit that it leads to is simulated instead.
 */
export function planSimulation(
  context: RailContext,
  transfers: readonly Carried<RelayOrder>[],
): Promise<SimulationPlan[]> {
  return planSimulations(context, transfers, leaving, filling);
}

function leaving({ id, plan }: Carried<RelayOrder>): SimulationCall {
  const held = { holder: plan.order.depository, token: plan.from.address, expected: plan.spend };
  return spendingCall(plan.account, deposit({ id, plan, gas: DEPOSIT_GAS }), [held]);
}

function filling({ plan: { to, recipient, amount, script } }: Carried<RelayOrder>): Filling {
  const calls = script ? fundAndRun(script) : [transfer(to.address, recipient, amount)];

  return {
    setup: calls.slice(0, -1),
    call: must(calls.at(-1)),
    gas: PAYMENT_GAS + (script ? gasToRun(script) : 0n),
    watch: script
      ? payeeWatches(script)
      : [{ holder: recipient, token: to.address, expected: amount }],
  };
}

export async function fund(
  _context: RailContext,
  transfers: readonly Estimated<RelayOrder>[],
): Promise<(Spending | AuthorizationRequest)[]> {
  return transfers.map((each) => {
    const { order, from, spend: amount, sendBy } = each.plan;
    if (!order.permit) return deposit(each);

    const { typedData, once } = order.permit;
    return {
      typedData,
      once,
      token: from.address,
      amount,
      transfer: each.id,
      orderId: order.id,
      sendBy,
    };
  });
}

function deposit({ id, plan, gas }: Estimated<RelayOrder>): Spending {
  const { account, from, spend: amount, order, sendBy } = plan;
  const [token, spender] = [from.address, order.depository];

  const call = depositCall({ ...order, chainId: from.chainId, account, token, amount });
  return { ...call, token, amount, spender, transfers: [id], gas, sendBy };
}
