import { isCoin } from '../../../shared/assets.ts';
import type { TronFunding, TrxFunding } from '../../chains/tron/build.ts';
import { isBlacklisted, simulateCall, tokenCall } from '../../chains/tron/contracts.ts';
import type { Carried, RailContext, SimulationPlan } from '../kit/rail.ts';
import { paymentOf, simulated } from './expiring.ts';

export { observe, offer } from './expiring.ts';

type OnTron = RailContext<'tron', 'tron'>;
type Transfers = readonly Carried<null, 'tron', 'tron'>[];

export async function planSimulation(
  context: OnTron,
  transfers: Transfers,
): Promise<SimulationPlan[]> {
  const { origin } = context;
  const failures = (await fund(context, transfers)).map(async (each) => {
    if (!('call' in each)) return null;

    const { token, from } = each.payment;
    const { error } = await simulateCall(origin, from, each.call);
    // USDT gives no reason when it reverts.
    return error && (await isBlacklisted(origin, token, from))
      ? "the token's issuer has frozen the account"
      : error;
  });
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
