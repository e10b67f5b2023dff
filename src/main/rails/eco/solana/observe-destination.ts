import type { Hex } from 'viem';
import { zip } from '../../../../shared/collections.ts';
import { isArrival } from '../../../../shared/transfer-state.ts';
import { readAccounts, type SolanaAccount } from '../../../chains/solana/accounts.ts';
import type { SolanaReceipt } from '../../../chains/solana/receipts.ts';
import type { SolanaSnapshot } from '../../../chains/solana/snapshot.ts';
import { GapInLogs } from '../../kit/observation.ts';
import type { RailContext } from '../../kit/rail.ts';
import type { Filled, FollowedTo, Fulfilment } from '../end.ts';
import { fulfilmentChecker } from '../expiring.ts';
import type { EcoFamily } from '../terms.ts';
import { historiesOf } from './history.ts';
import { callsIn, fulfillMarkerOf, isCall, isCancellation } from './portal.ts';

type Transfer = FollowedTo<'solana'>;

/** `isClaimed`: the marker exists, and names a solver. */
type Marked = {
  transfer: Transfer;
  address: string;
  after: number;
  exists: boolean;
  isClaimed: boolean;
};

/** After Anchor's discriminator. */
const CLAIMANT = [8, 40] as const;

/**
 * A fulfilment creates a marker, which its solver may close after the route's deadline. So from then
 * on only the marker's whole history can show that an intent was not delivered.
 */
export async function observeDestination(
  { destination: chain }: RailContext<EcoFamily, 'solana'>,
  transfers: readonly Transfer[],
): Promise<Fulfilment[]> {
  const open = transfers.filter(({ settled }) => !settled.some(isArrival));
  const addresses = open.map(({ plan: { order } }) =>
    fulfillMarkerOf(order.route.portal, order.intentHash),
  );
  const markers = zip(open, zip(addresses, await readAccounts(chain, addresses))).map(
    ([transfer, marker]) => markedOf(transfer, ...marker),
  );

  // An earlier pass that found it undeliverable has read that history, which a node may since have pruned.
  const doubtful = markers.filter(
    ({ transfer: { plan, undeliverable }, isClaimed, exists }) =>
      isClaimed || (!undeliverable && (exists || chain.head.time > plan.order.route.deadline)),
  );
  const seen = await findFulfilments(chain, doubtful, 'partial');
  const unseen = doubtful.filter(({ transfer }) => !seen.has(transfer));
  const fills = new Map([...seen, ...(await findFulfilments(chain, unseen, 'whole'))]);

  if (unseen.some(({ transfer, isClaimed }) => isClaimed && !fills.has(transfer)))
    throw new GapInLogs(chain.name, 'a fulfilment');

  const check = fulfilmentChecker(chain.name);
  return transfers.map((transfer) => {
    const receipt = fills.get(transfer);
    return receipt ? check(transfer, receipt) : { stages: [], conflict: null };
  });
}

/** Anybody can send SOL to the marker's address, but only the Portal can own it. */
function markedOf(transfer: Transfer, address: string, account: SolanaAccount | null): Marked {
  const { order, since } = transfer.plan;
  const exists = account?.owner === order.route.portal;
  const isClaimed = exists && !isCancellation(account.data.subarray(...CLAIMANT));

  // Not from the cursor, which passes a fulfilment whose marker is closed just before it is read.
  return { transfer, address, after: since.destination, exists, isClaimed };
}

async function findFulfilments(
  chain: SolanaSnapshot,
  markers: readonly Marked[],
  extent: 'whole' | 'partial',
): Promise<Map<Transfer, SolanaReceipt>> {
  const histories = zip(markers, await historiesOf(chain, markers, extent));

  return new Map(
    histories.flatMap(([{ transfer }, receipts]) => {
      const { route, intentHash } = transfer.plan.order;
      const fill = receipts.find((receipt) =>
        callsIn(receipt, [route.portal]).some(
          (call) => call.name === 'fulfill' && call.intentHash === intentHash,
        ),
      );
      return fill ? [[transfer, fill]] : [];
    }),
  );
}

/** `prove` reads the marker, so it is in the marker's history. */
export async function proofsSent(
  chain: SolanaSnapshot,
  filled: readonly Filled<'solana'>[],
): Promise<{ intentHash: Hex; tx: string }[]> {
  const markers = filled.map(({ route, intentHash, block }) => ({
    address: fulfillMarkerOf(route.portal, intentHash),
    after: block - 1,
  }));

  return zip(filled, await historiesOf(chain, markers, 'partial')).flatMap(
    ([{ route, intentHash }, receipts]) =>
      receipts
        .filter(({ instructions }) =>
          instructions.some((each) => isCall(each, route.portal, 'prove')),
        )
        .map(({ id }) => ({ intentHash, tx: id })),
  );
}
