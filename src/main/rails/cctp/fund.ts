import { zip } from '../../../shared/collections.ts';
import type { Spending } from '../../chains/evm/call.ts';
import { withTags } from '../../chains/evm/row-tags.ts';
import { spendingCall } from '../../chains/evm/simulate.ts';
import type { Carried, Estimated, RailContext, SimulationPlan } from '../kit/rail.ts';
import { callOf } from './contracts.ts';
import type { Minting } from './destination.ts';
import { destinationOf } from './destinations.ts';
import type { CctpOrder } from './message.ts';

const BURN_GAS = 200_000n;

export async function planSimulation<To extends Minting>(
  { destination: chain }: RailContext<'evm', To>,
  transfers: readonly Carried<CctpOrder, 'evm', To>[],
): Promise<SimulationPlan[]> {
  const arrivals = await (await destinationOf(chain)).planArrivals(chain, transfers);

  return zip(transfers, arrivals).map(([transfer, destination]) => ({
    origin: spendingCall(transfer.plan.account, burning({ ...transfer, gas: BURN_GAS })),
    destination,
  }));
}

/** The messenger has no call for several burns, so each is a transaction. They share one approval. */
export async function fund(
  _context: RailContext<'evm', Minting>,
  transfers: readonly Estimated<CctpOrder, 'evm', Minting>[],
): Promise<Spending[]> {
  return transfers.map(burning);
}

function burning({ id, plan, gas }: Estimated<CctpOrder, 'evm', Minting>): Spending {
  const {
    from,
    spend,
    sendBy,
    order: { burn, messenger },
  } = plan;
  const { destinationDomain, mintRecipient, destinationCaller, maxFee, minFinalityThreshold } =
    burn;
  const { data } = callOf(messenger, {
    functionName: 'depositForBurn',
    args: [
      spend,
      destinationDomain,
      mintRecipient,
      from.address,
      destinationCaller,
      maxFee,
      minFinalityThreshold,
    ],
  });

  return {
    ...{ to: messenger, data: withTags(data, [plan]), spender: messenger },
    ...{ token: from.address, amount: spend, transfers: [id], gas, sendBy },
  };
}
