import { type Address, encodeFunctionData } from 'viem';
import type { Remedies, RemedyCall } from '../../kit/remedies.ts';
import { callAbout } from '../calls.ts';
import { PROVER_ABI, provenDestination } from '../contracts.ts';
import type { EcoFamily, EcoOrder } from '../terms.ts';

type Order = EcoOrder<'evm', EcoFamily>;

/** The first call that takes anything out of a vault also deploys it. */
const GAS = 200_000n;

export function refund({ order }: { order: Order }): RemedyCall {
  return onPortal(order, 'refund');
}

/** These are calls on the origin, so they serve an intent to any chain. */
export const remedies: Remedies<Order, 'evm', EcoFamily> = {
  refundTo: ({ order }, to) => onPortal(order, 'refundTo', to),
  recoverToken: ({ order }, token) => onPortal(order, 'recoverToken', token),
  release: ({ order }) => onPortal(order, 'withdraw'),

  topUp: ({ order }) => ({
    ...onPortal(order, 'fund', false),
    spender: order.portal,
    sendBy: Number(order.route.deadline),
  }),

  challenge: ({ order: { destination, routeHash, rewardHash, intentHash, reward } }) => ({
    to: reward.prover,
    data: encodeFunctionData({
      abi: PROVER_ABI,
      functionName: 'challengeIntentProof',
      args: [destination, routeHash, rewardHash],
    }),
    gas: GAS,
    proof: provenDestination(reward.prover, intentHash),
  }),
};

function onPortal(
  order: Order,
  functionName: Parameters<typeof callAbout>[1],
  ...rest: (Address | boolean)[]
): RemedyCall {
  return { to: order.portal, data: callAbout(order, functionName, ...rest), gas: GAS };
}
