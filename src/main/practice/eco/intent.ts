import { type ContractFunctionArgs, encodePacked, type Hex, keccak256 } from 'viem';
import type { portalAbi } from './contracts.ts';

// An address in these is hex on every chain: 32 bytes on Solana, and 20 elsewhere.
export type Route = ContractFunctionArgs<typeof portalAbi, 'payable', 'fulfill'>[1];
export type Reward = ContractFunctionArgs<typeof portalAbi, 'nonpayable', 'withdraw'>[2];

/** As the source Portal sees it, with the route as opaque bytes. */
export type Intent = { destination: bigint; route: Hex; reward: Reward };

export function hashIntent(destination: bigint, routeHash: Hex, rewardHash: Hex): Hex {
  const parts = [destination, routeHash, rewardHash] as const;
  return keccak256(encodePacked(['uint64', 'bytes32', 'bytes32'], parts));
}
