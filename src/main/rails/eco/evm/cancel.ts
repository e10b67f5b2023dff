// Portal 2.12's early refund: cancel an expired intent on its destination, and prove that to the origin.
import {
  type Address,
  encodeAbiParameters,
  encodeFunctionData,
  encodePacked,
  pad,
  parseAbiParameters,
  zeroAddress,
} from 'viem';
import { zip } from '../../../../shared/collections.ts';
import type { EvmChainConfig } from '../../../../shared/families/evm.ts';
import type { EvmPlan } from '../../../../shared/transfer.ts';
import { numberRead } from '../../../chains/evm/call.ts';
import { readAll, tryReadAll } from '../../../chains/evm/multicall.ts';
import { readCode, type Snapshot } from '../../../chains/evm/snapshot.ts';
import type { RailContext } from '../../kit/rail.ts';
import type { RemedyCall } from '../../kit/remedies.ts';
import {
  CANCELLED,
  claimantOf,
  hasCancel,
  PORTAL_ABI,
  PROVER_ABI,
  proofTypeOf,
} from '../contracts.ts';
import { settingsFor } from '../settings.ts';
import type { EcoOrder } from '../terms.ts';

const GAS = 400_000n;

/** The bridge's fee may rise before the call is mined. The prover returns what it does not need. */
const FEE_MARGIN_PERCENT = 25n;

const HYPERLANE_DATA = parseAbiParameters('(bytes32 sourceProver, bytes metadata, address hook)');

/** Code does not change, so each chain's contracts are asked once for each load of config.json. */
const answers = new WeakMap<EvmChainConfig, Map<string, Promise<boolean>>>();

/** The destination's prover, where this intent's Portals and provers allow an early refund. */
export async function cancelProver(
  { origin, destination, config }: RailContext,
  { portal, route, reward }: EcoOrder,
): Promise<Address | null> {
  const settings = settingsFor(config, origin.name, destination.name);
  if ('error' in settings) return null;

  // A prover names its own fee, so only those that config.json pins are ever paid.
  const { prover, destinationPortal } = settings.value;
  const destinationProver = settings.value.destinationProver as Address;
  if (reward.prover !== prover || route.portal !== destinationPortal) return null;

  // An earlier Portal on the origin would take `CANCELLED` for a solver, and pay the reward to it.
  const ends = await Promise.all([
    provesCancellations(origin, portal, prover),
    provesCancellations(destination, route.portal, destinationProver),
  ]);
  return ends.every(Boolean) ? destinationProver : null;
}

/** Each bridge has its own domain ids and `data`. Only Hyperlane's are known here. */
function provesCancellations(chain: Snapshot, portal: Address, prover: Address): Promise<boolean> {
  const known = answers.get(chain.config) ?? new Map<string, Promise<boolean>>();
  answers.set(chain.config, known);

  const key = `${portal} ${prover}`;
  const answer =
    known.get(key) ??
    Promise.all([readCode(chain, portal), tryReadAll(chain, [proofTypeOf(prover)])]).then(
      ([code, [type]]) => hasCancel(code) && type === 'Hyperlane',
    );
  known.set(key, answer);
  answer.catch(() => known.delete(key));
  return answer;
}

/**
 * Each is a call on the destination, whose value is the bridge's fee. Null if it is not possible.
 */
export async function cancel(
  context: RailContext,
  plans: readonly EvmPlan<EcoOrder>[],
): Promise<(RemedyCall | null)[]> {
  const provers = await Promise.all(plans.map(({ order }) => cancelProver(context, order)));
  const messages = zip(plans, provers).flatMap(([{ order, from }, prover]) => {
    // On EVM chains, Hyperlane's domain is the chain's id.
    const domain = BigInt(from.chainId);
    const data = encodeAbiParameters(HYPERLANE_DATA, [
      { sourceProver: pad(order.reward.prover), metadata: '0x', hook: zeroAddress },
    ]);
    return prover ? { order, prover, domain, data } : [];
  });

  const [fees, claimants] = await Promise.all([
    readAll(
      context.destination,
      messages.map(({ order, prover, domain, data }) => {
        const proofs = encodePacked(
          ['uint64', 'bytes32', 'uint256'],
          [order.destination, order.intentHash, CANCELLED],
        );
        const call = { functionName: 'fetchFee', args: [domain, proofs, data] } as const;
        return numberRead(prover, encodeFunctionData({ abi: PROVER_ABI, ...call }));
      }),
    ),
    readAll(
      context.destination,
      messages.map(({ order }) => claimantOf(order.route.portal, order.intentHash)),
    ),
  ]);

  const calls = new Map(
    zip(messages, zip(fees, claimants)).map(
      ([{ order, prover, domain, data }, [fee, claimant]]) => {
        const { intentHash, route, rewardHash } = order;
        // Somebody may have cancelled it and sent no proof, or a proof may have been lost.
        const encoded =
          claimant === CANCELLED
            ? encodeFunctionData({
                abi: PORTAL_ABI,
                functionName: 'prove',
                args: [prover, domain, [intentHash], data],
              })
            : encodeFunctionData({
                abi: PORTAL_ABI,
                functionName: 'cancelAndProve',
                args: [intentHash, route, rewardHash, prover, domain, data],
              });
        const value = fee + (fee * FEE_MARGIN_PERCENT) / 100n;
        return [order, { to: route.portal, data: encoded, value, gas: GAS }];
      },
    ),
  );
  return plans.map(({ order }) => calls.get(order) ?? null);
}
