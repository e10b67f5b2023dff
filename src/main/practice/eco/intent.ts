import {
  type ContractFunctionArgs,
  decodeAbiParameters,
  encodeAbiParameters,
  encodePacked,
  getAbiItem,
  type Hex,
  keccak256,
} from 'viem';
import { portalAbi } from './contracts.ts';

export type Route = ContractFunctionArgs<typeof portalAbi, 'payable', 'fulfill'>[1];
export type Reward = ContractFunctionArgs<typeof portalAbi, 'nonpayable', 'withdraw'>[2];

/** As the source Portal sees it, with the route as opaque bytes. */
export type Intent = { destination: bigint; route: Hex; reward: Reward };

const ROUTE = getAbiItem({ abi: portalAbi, name: 'fulfill' }).inputs[1];
const REWARD = getAbiItem({ abi: portalAbi, name: 'withdraw' }).inputs[2];

export function encodeRoute(route: Route): Hex {
  return encodeAbiParameters([ROUTE], [route]);
}

/** Gives nothing for bytes that are no route. */
export function decodeRoute(bytes: Hex): Route | undefined {
  try {
    return decodeAbiParameters([ROUTE], bytes)[0];
  } catch {
    return undefined;
  }
}

export function hashReward(reward: Reward): Hex {
  return keccak256(encodeAbiParameters([REWARD], [reward]));
}

export function hashIntent({ destination, route, reward }: Intent): Hex {
  const parts = [destination, keccak256(route), hashReward(reward)] as const;
  return keccak256(encodePacked(['uint64', 'bytes32', 'bytes32'], parts));
}
