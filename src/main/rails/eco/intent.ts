// Each half of an intent is encoded as its own chain's Portal hashes it: in Borsh on Solana, and in
// the ABI elsewhere. The form of its addresses says which.
import {
  type Address,
  concat,
  decodeAbiParameters,
  encodeAbiParameters,
  type Hex,
  keccak256,
  numberToHex,
  parseAbiParameters,
} from 'viem';
import { familyByForm } from '../../../shared/families/addresses.ts';
import { abiAddressOf, tronAddressOf } from '../../../shared/families/tron.ts';
import type { Request } from '../../../shared/transfer.ts';
import * as borsh from './solana/borsh.ts';
import type { EcoFamily, Hashes, Intent, Reward, Route } from './terms.ts';

export const STRUCTS = [
  'struct TokenAmount { address token; uint256 amount; }',
  'struct Call { address target; bytes data; uint256 value; }',
  'struct Route { bytes32 salt; uint64 deadline; address portal; uint256 nativeAmount; TokenAmount[] tokens; Call[] calls; }',
  'struct Reward { uint64 deadline; address creator; address prover; uint256 nativeAmount; TokenAmount[] tokens; }',
] as const;

export const ROUTE = parseAbiParameters(['Route route', ...STRUCTS]);
const REWARD = parseAbiParameters(['Reward reward', ...STRUCTS]);

export function encodeRoute(route: Route<EcoFamily>): Hex {
  return familyByForm(route.portal) === 'solana'
    ? borsh.encodeRoute(route as Route<'solana'>)
    : encodeAbiParameters(ROUTE, [respellRoute<'evm'>(route, inAbi)]);
}

/** Null if it is no route for a chain of that family. */
export function decodeRoute(family: EcoFamily, bytes: Hex): Route<EcoFamily> | null {
  if (family === 'solana') return borsh.decode(bytes, borsh.readRoute);

  try {
    const [route] = decodeAbiParameters(ROUTE, bytes);
    return family === 'tron' ? respellRoute<'tron'>(route, tronAddressOf) : route;
  } catch {
    return null;
  }
}

export function hashIntent({ destination, route, reward }: Intent<EcoFamily>): Hashes {
  return hashParts(destination, keccak256(encodeRoute(route)), reward);
}

/** An origin knows a route only by its hash. */
export function hashParts(destination: bigint, routeHash: Hex, reward: Reward<EcoFamily>): Hashes {
  const rewardHash = keccak256(
    familyByForm(reward.creator) === 'solana'
      ? borsh.encodeReward(reward as Reward<'solana'>)
      : encodeAbiParameters(REWARD, [rewardInAbi(reward)]),
  );
  const chain = numberToHex(destination, { size: 8 });

  return { routeHash, rewardHash, intentHash: keccak256(concat([chain, routeHash, rewardHash])) };
}

export function rewardInAbi(reward: Reward<EcoFamily>): Reward {
  return respellReward<'evm'>(reward, inAbi);
}

/** A reward that was decoded from the ABI, with the addresses of the chain that it is on. */
export function rewardOn(family: EcoFamily, reward: Reward): Reward<EcoFamily> {
  return family === 'tron' ? respellReward<'tron'>(reward, tronAddressOf) : reward;
}

/** A contract on Tron knows an address by its last 20 bytes. */
function inAbi(address: string): Address {
  return address.startsWith('T') ? abiAddressOf(address) : (address as Address);
}

type Spelling<F extends EcoFamily> = (address: string) => Route<F>['portal'];

function respellRoute<F extends EcoFamily>(route: Route<EcoFamily>, spell: Spelling<F>): Route<F> {
  return {
    ...route,
    portal: spell(route.portal),
    tokens: route.tokens.map(({ token, amount }) => ({ token: spell(token), amount })),
    calls: route.calls.map((call) => ({ ...call, target: spell(call.target) })),
  };
}

function respellReward<F extends EcoFamily>(
  reward: Reward<EcoFamily>,
  spell: Spelling<F>,
): Reward<F> {
  return {
    ...reward,
    creator: spell(reward.creator),
    prover: spell(reward.prover),
    tokens: reward.tokens.map(({ token, amount }) => ({ token: spell(token), amount })),
  };
}

/** A request, with what the destination's Executor is to do with an amount. */
export type Payout = Request<EcoFamily, EcoFamily> & {
  callsFor(amount: bigint): Route<EcoFamily>['calls'];
};

/** All that is left to choose once a request, a price and the contracts are known. */
export type Freedoms = { salt: Hex; deliverBy: bigint; reclaimFrom: bigint };

/** The contracts that config.json pins for a route, and Eco's ids for its two chains. */
export type Contracts = {
  portal: string;
  prover: string;
  destinationPortal: string;
  ids: { origin: number; destination: number };
};

/**
 * The only shape of intent that is ever funded: one reward token, listed once, and a first call that
 * spends exactly the route's tokens. The Executor is shared, so anyone could take a remainder.
 */
export function payoutIntent(
  { account, from, to, amount, callsFor }: Payout,
  spend: bigint,
  { prover, destinationPortal, ids }: Contracts,
  { salt, deliverBy, reclaimFrom }: Freedoms,
): Intent<EcoFamily> {
  return {
    destination: BigInt(ids.destination),
    route: {
      salt,
      deadline: deliverBy,
      portal: destinationPortal,
      nativeAmount: 0n,
      tokens: [{ token: to.address, amount }],
      calls: callsFor(amount),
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
