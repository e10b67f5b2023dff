import {
  type Address,
  concat,
  encodeAbiParameters,
  type Hex,
  keccak256,
  numberToHex,
  parseAbiParameters,
} from 'viem';
import type { EvmRequest } from '../../../shared/transfer.ts';
import { fundAndRun } from '../../chains/evm/actions/runner.ts';
import { transfer } from '../../chains/evm/erc20.ts';

type TokenAmount = { token: Address; amount: bigint };

/** What a solver must do on the destination. */
export type Route = {
  salt: Hex;
  deadline: bigint;
  portal: Address;
  nativeAmount: bigint;
  tokens: readonly TokenAmount[];
  calls: readonly { target: Address; data: Hex; value: bigint }[];
};

/** What the origin's vault pays for it. */
type Reward = {
  deadline: bigint;
  creator: Address;
  prover: Address;
  nativeAmount: bigint;
  tokens: readonly TokenAmount[];
};

export type Intent = { destination: bigint; route: Route; reward: Reward };

/** An intent's hash alone cannot refund it, so the journal keeps all of this. */
export type EcoOrder = Intent &
  Hashes & {
    /** The origin's Portal. The destination's is in the route. */
    portal: Address;
    vault: Address;
    /** The quote that this very intent came from, or null where it was built here. */
    quote: string | null;
    /** How long the quote expects delivery to take. */
    seconds: number | null;
  };

export type Hashes = { routeHash: Hex; rewardHash: Hex; intentHash: Hex };

export const STRUCTS = [
  'struct TokenAmount { address token; uint256 amount; }',
  'struct Call { address target; bytes data; uint256 value; }',
  'struct Route { bytes32 salt; uint64 deadline; address portal; uint256 nativeAmount; TokenAmount[] tokens; Call[] calls; }',
  'struct Reward { uint64 deadline; address creator; address prover; uint256 nativeAmount; TokenAmount[] tokens; }',
] as const;

export const ROUTE = parseAbiParameters(['Route route', ...STRUCTS]);
const REWARD = parseAbiParameters(['Reward reward', ...STRUCTS]);

export function encodeRoute(route: Route): Hex {
  return encodeAbiParameters(ROUTE, [route]);
}

export function hashIntent({ destination, route, reward }: Intent): Hashes {
  const routeHash = keccak256(encodeRoute(route));
  const rewardHash = keccak256(encodeAbiParameters(REWARD, [reward]));
  const chain = numberToHex(destination, { size: 8 });

  return { routeHash, rewardHash, intentHash: keccak256(concat([chain, routeHash, rewardHash])) };
}

/** All that is left to choose once a request, a price and the contracts are known. */
export type Freedoms = { salt: Hex; deliverBy: bigint; reclaimFrom: bigint };

/** The contracts that config.json pins for a route. */
export type Contracts = { portal: Address; prover: Address; destinationPortal: Address };

/** What the destination's Executor is to do with the amount. */
export function routeCalls({ to, recipient, amount, script }: EvmRequest): Route['calls'] {
  const calls = script ? fundAndRun(script) : [transfer(to.address, recipient, amount)];
  return calls.map(({ to: target, data }) => ({ target, data, value: 0n }));
}

/**
 * The only shape of intent that is ever funded: one reward token, listed once, and a first call that
 * spends exactly the route's tokens. The Executor is shared, so anyone could take a remainder.
 */
export function payoutIntent(
  request: EvmRequest,
  spend: bigint,
  { prover, destinationPortal }: Contracts,
  { salt, deliverBy, reclaimFrom }: Freedoms,
): Intent {
  const { account, from, to, amount } = request;

  return {
    destination: BigInt(to.chainId),
    route: {
      salt,
      deadline: deliverBy,
      portal: destinationPortal,
      nativeAmount: 0n,
      tokens: [{ token: to.address, amount }],
      calls: routeCalls(request),
    },
    reward: {
      deadline: reclaimFrom,
      creator: account,
      prover,
      nativeAmount: 0n,
      tokens: [{ token: from.address, amount: spend }],
    },
  };
}
