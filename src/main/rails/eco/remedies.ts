import { type Abi, type Address, encodeFunctionData } from 'viem';
import type { EvmPlan } from '../../../shared/transfer.ts';
import type { Remedies, RemedyCall } from '../kit/remedies.ts';
import { cancel } from './cancel.ts';
import { PORTAL_ABI, PROVER_ABI, provenDestination } from './contracts.ts';
import type { EcoOrder } from './intent.ts';

/** The first call that takes anything out of a vault also deploys it. */
const GAS = 200_000n;

export function refund({ order }: EvmPlan<EcoOrder>): RemedyCall {
  return onPortal(order, 'refund');
}

export const remedies: Remedies<EcoOrder, 'evm', 'evm'> = {
  refundTo: ({ order }, to) => onPortal(order, 'refundTo', to),
  recoverToken: ({ order }, token) => onPortal(order, 'recoverToken', token),
  release: ({ order }) => onPortal(order, 'withdraw'),

  cancel,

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

/** These all name an intent by the same three arguments. */
function onPortal(
  { portal, destination, routeHash, reward }: EcoOrder,
  functionName: 'refund' | 'refundTo' | 'recoverToken' | 'withdraw' | 'fund',
  ...rest: (Address | boolean)[]
): RemedyCall {
  const args = [destination, routeHash, reward, ...rest];
  return {
    to: portal,
    data: encodeFunctionData<Abi>({ abi: PORTAL_ABI, functionName, args }),
    gas: GAS,
  };
}
