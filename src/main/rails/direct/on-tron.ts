import { isCoin } from '../../../shared/assets.ts';
import type { TronFunding, TrxFunding } from '../../chains/tron/build.ts';
import { tokenCall, whyTransferFails } from '../../chains/tron/contracts.ts';
import type { Carried, RailContext, SimulationPlan } from '../kit/rail.ts';
import { paymentOf, simulated } from './expiring.ts';

export { observe, offer } from './expiring.ts';

type OnTron = RailContext<'tron', 'tron'>;
type Transfers = readonly Carried<null, 'tron', 'tron'>[];

export async function planSimulation(
  context: OnTron,
  transfers: Transfers,
): Promise<SimulationPlan[]> {
  const failures = (await fund(context, transfers)).map((each) =>
    'call' in each ? whyTransferFails(context.origin, each.payment) : null,
  );
  return simulated(context, transfers, await Promise.all(failures));
}

/** A transaction holds one call, so each transfer has its own. */
export async function fund(
  _context: OnTron,
  transfers: Transfers,
): Promise<(TronFunding | TrxFunding)[]> {
  return transfers.map(({ id, plan }) => {
    const funding = { transfer: id, payment: paymentOf(plan), sendBy: plan.sendBy };
    if (isCoin(plan.from)) return funding;

    const call = tokenCall('transfer', plan.from.address, plan.recipient, plan.amount);
    return { ...funding, purpose: 'fund', call, spender: null };
  });
}
