import type { Address } from 'viem';
import { zip } from '../../../shared/collections.ts';
import type { Family } from '../../../shared/families/family.ts';
import { fortunesFor } from '../../chains/evm/balance-slot.ts';
import type { SimulationCall } from '../../chains/evm/simulate.ts';
import type { Snapshot } from '../../chains/evm/snapshot.ts';
import type { Carried, RailContext, SimulationPlan } from './rail.ts';

/** The address that pays on the destination in simulations. Nobody has its key. */
export const SOLVER: Address = '0x0000000000000000000000000000000000050150';

/** What `SOLVER` does on the destination, once a state override has funded it. */
export type Filling = Omit<SimulationCall, 'from' | 'storage'>;

/** For a rail on which the account pays in on the origin, and somebody else pays out. */
export async function planSimulations<Order>(
  { destination }: RailContext,
  transfers: readonly Carried<Order>[],
  leaving: (transfer: Carried<Order>) => SimulationCall,
  filling: (transfer: Carried<Order>) => Filling,
): Promise<SimulationPlan[]> {
  const fills = await planFills(destination, transfers, filling);
  return zip(transfers, fills).map(([transfer, fill]) => ({
    origin: leaving(transfer),
    destination: fill,
  }));
}

/** The destination's half, for a transfer from any family to an EVM chain. */
export async function planFills<T extends Carried<unknown, Family, 'evm'>>(
  destination: Snapshot,
  transfers: readonly T[],
  filling: (transfer: T) => Filling,
): Promise<SimulationPlan['destination'][]> {
  const tokens = transfers.map(({ plan }) => plan.to.address);
  const fortunes = await fortunesFor(destination, tokens, SOLVER);

  return transfers.map((transfer) => {
    const fortune = fortunes.get(transfer.plan.to.address);
    return fortune ? { from: SOLVER, storage: [fortune], ...filling(transfer) } : 'unavailable';
  });
}
