import { encodeFunctionData, pad } from 'viem';
import type { Spending } from '../../chains/evm/call.ts';
import { approvalFromZero, type SimulationCall, spendingCall } from '../../chains/evm/simulate.ts';
import type { FundingOn } from '../../chains/outbox.ts';
import type { Carried, Estimated, RailContext, SimulationPlan } from '../kit/rail.ts';
import { type Filling, planSimulations, SOLVER } from '../kit/simulation.ts';
import { reservationIn } from './check.ts';
import { encodeOrderCall, SETTLER_ABI } from './contracts.ts';
import type { OifOrder } from './order.ts';
import { authorisationOf } from './signing.ts';

const OPEN_GAS = 170_000n;
const FILL_GAS = 170_000n;

/**
 * An unsigned authorization cannot be simulated, so the order is simulated as opened by a
 * transaction.
 */
export function planSimulation(
  context: RailContext,
  transfers: readonly Carried<OifOrder>[],
): Promise<SimulationPlan[]> {
  return planSimulations(context, transfers, leaving, filling);
}

function leaving({ id, plan }: Carried<OifOrder>): SimulationCall {
  const escrow = {
    holder: plan.order.inputSettler,
    token: plan.from.address,
    expected: plan.spend,
  };
  return spendingCall(plan.account, opening({ id, plan, gas: OPEN_GAS }), [escrow]);
}

function filling({ plan: { order, to, recipient } }: Carried<OifOrder>): Filling {
  const {
    outputs: [output],
    fillDeadline,
  } = order.standard;
  const solver = reservationIn(output.context)?.solver ?? pad(SOLVER);
  const args = [order.id, output, fillDeadline, solver] as const;

  return {
    setup: approvalFromZero(to.address, order.outputSettler, output.amount),
    call: {
      to: order.outputSettler,
      data: encodeFunctionData({ abi: SETTLER_ABI, functionName: 'fill', args }),
    },
    gas: FILL_GAS,
    watch: [{ holder: recipient, token: to.address, expected: output.amount }],
  };
}

export async function fund(
  _context: RailContext,
  transfers: readonly Estimated<OifOrder>[],
): Promise<FundingOn<'evm'>[]> {
  return transfers.map((transfer) => {
    const { signing } = transfer.plan.order;
    return signing ? authorisationOf(transfer, signing) : opening(transfer);
  });
}

function opening({ id, plan, gas }: Estimated<OifOrder>): Spending {
  const { inputSettler, standard } = plan.order;

  return {
    to: inputSettler,
    data: encodeOrderCall('open', standard),
    token: plan.from.address,
    amount: plan.spend,
    spender: inputSettler,
    transfers: [id],
    gas,
    sendBy: plan.sendBy,
  };
}
