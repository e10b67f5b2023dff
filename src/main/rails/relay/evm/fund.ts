import { must } from '../../../../shared/collections.ts';
import { fundAndRun, gasToRun, payeeWatches } from '../../../chains/evm/actions/runner.ts';
import type { AuthorizationRequest, Spending } from '../../../chains/evm/call.ts';
import { transfer } from '../../../chains/evm/erc20.ts';
import { type SimulationCall, spendingCall } from '../../../chains/evm/simulate.ts';
import type { Snapshot } from '../../../chains/evm/snapshot.ts';
import type { Carried, Estimated, SimulationPlan } from '../../kit/rail.ts';
import { type Filling, planFills } from '../../kit/simulation.ts';
import { depositCall, depositOf } from '../deposit.ts';
import type { RelayOrder, Served } from '../order.ts';
import { PAYMENT_GAS } from '../service.ts';

type Arriving = Carried<RelayOrder, Served, 'evm'>;
type Leaving = Estimated<RelayOrder, 'evm', Served>;

const DEPOSIT_GAS = 120_000n;

/**
 * An unsigned message cannot be simulated, so the deposit that it leads to is simulated instead.
 */
export async function simulateDeposits(
  _chain: Snapshot,
  transfers: readonly Omit<Leaving, 'gas'>[],
): Promise<SimulationCall[]> {
  return transfers.map(({ id, plan }) => {
    const { depository: holder, token, amount: expected } = depositOf(plan);
    const spending = deposit({ id, plan, gas: DEPOSIT_GAS });
    return spendingCall(plan.account, spending, [{ holder, token, expected }]);
  });
}

export function simulateFills(
  chain: Snapshot,
  transfers: readonly Arriving[],
): Promise<SimulationPlan['destination'][]> {
  return planFills(chain, transfers, filling);
}

function filling({ plan: { to, recipient, amount, script } }: Arriving): Filling {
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
  _chain: Snapshot,
  transfers: readonly Leaving[],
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

function deposit({ id, plan, gas }: Leaving): Spending {
  const terms = depositOf(plan);
  const { token, amount, depository: spender } = terms;
  return {
    ...depositCall(terms),
    token,
    amount,
    spender,
    transfers: [id],
    gas,
    sendBy: plan.sendBy,
  };
}
