import {
  type Address,
  decodeFunctionResult,
  encodeFunctionData,
  getAbiItem,
  getContractAddress,
  type Hex,
  parseAbi,
  prepareEncodeFunctionData,
  size,
  toFunctionSelector,
} from 'viem';
import { numberRead, type Read, whether, wordOf } from '../../chains/evm/call.ts';
import type { Reverts } from '../../chains/evm/revert.ts';
import { STRUCTS } from './intent.ts';

export const PORTAL_ABI = parseAbi([
  ...STRUCTS,
  'function publishAndFund(uint64 destination, bytes route, Reward reward, bool allowPartial)',
  'function refund(uint64 destination, bytes32 routeHash, Reward reward)',
  'function refundTo(uint64 destination, bytes32 routeHash, Reward reward, address refundee)',
  'function recoverToken(uint64 destination, bytes32 routeHash, Reward reward, address token)',
  'function fund(uint64 destination, bytes32 routeHash, Reward reward, bool allowPartial)',
  'function withdraw(uint64 destination, bytes32 routeHash, Reward reward)',
  'function fulfill(bytes32 intentHash, Route route, bytes32 rewardHash, bytes32 claimant)',
  'function prove(address prover, uint64 sourceDomain, bytes32[] intentHashes, bytes data) payable',
  'function cancelAndProve(bytes32 intentHash, Route route, bytes32 rewardHash, address prover, uint64 sourceDomain, bytes data) payable',
  'function intentVaultAddress(uint64 destination, bytes route, Reward reward) view returns (address)',
  'function claimants(bytes32 intentHash) view returns (bytes32)',
  'function getRewardStatus(bytes32 intentHash) view returns (uint8)',
  // Eco's guide marks other fields as indexed. These are as the Portal emits them.
  'event IntentPublished(bytes32 indexed intentHash, uint64 destination, bytes route, address indexed creator, address indexed prover, uint64 rewardDeadline, uint256 rewardNativeAmount, TokenAmount[] rewardTokens)',
  'event IntentFunded(bytes32 intentHash, address funder, bool complete)',
  // It says only that a proof was sent. The prover on the origin logs its arrival.
  'event IntentProven(bytes32 indexed intentHash, bytes32 indexed claimant)',
  'event IntentFulfilled(bytes32 indexed intentHash, bytes32 indexed claimant)',
  'event IntentWithdrawn(bytes32 intentHash, address indexed claimant)',
  'event IntentRefunded(bytes32 intentHash, address indexed refundee)',
]);

export const PROVER_ABI = parseAbi([
  'function challengeIntentProof(uint64 destination, bytes32 routeHash, bytes32 rewardHash)',
  'function fetchFee(uint64 sourceDomain, bytes proofs, bytes data) view returns (uint256)',
  'function getProofType() pure returns (string)',
  'function provenIntents(bytes32 intentHash) view returns (address claimant, uint64 destination)',
  'event IntentProven(bytes32 indexed intentHash, address indexed claimant, uint64 destination)',
]);

export const PUBLISHED = getAbiItem({ abi: PORTAL_ABI, name: 'IntentPublished' });
export const FUNDED = getAbiItem({ abi: PORTAL_ABI, name: 'IntentFunded' });
export const PROOF_SENT = getAbiItem({ abi: PORTAL_ABI, name: 'IntentProven' });
export const FULFILLED = getAbiItem({ abi: PORTAL_ABI, name: 'IntentFulfilled' });
export const WITHDRAWN = getAbiItem({ abi: PORTAL_ABI, name: 'IntentWithdrawn' });
export const REFUNDED = getAbiItem({ abi: PORTAL_ABI, name: 'IntentRefunded' });
export const PROVEN = getAbiItem({ abi: PROVER_ABI, name: 'IntentProven' });

const CLAIMANTS = prepareEncodeFunctionData({ abi: PORTAL_ABI, functionName: 'claimants' });
const STATUSES = prepareEncodeFunctionData({ abi: PORTAL_ABI, functionName: 'getRewardStatus' });
const PROOFS = prepareEncodeFunctionData({ abi: PROVER_ABI, functionName: 'provenIntents' });

const REWARD_STATUS = { withdrawn: 2n, refunded: 3n };

/**
 * From Portal 2.12 on, anybody may cancel an intent that is past its route's deadline. Its claimant
 * then becomes this sentinel: the last 20 bytes of the hash of "eco.portal.intent.cancelled".
 */
export const CANCELLED = 0xe685056aec77686a83e2a6bdf37c6f71dd2fdb5fn;

export function isSolver(claimant: bigint): boolean {
  return claimant !== 0n && claimant !== CANCELLED;
}

const CANCEL_SELECTOR = toFunctionSelector(getAbiItem({ abi: PORTAL_ABI, name: 'cancelAndProve' }));

/** Whether a Portal's code has a PUSH4 of that selector. `version()` does not order Eco's builds. */
export function hasCancel(code: Hex): boolean {
  return code.includes(`63${CANCEL_SELECTOR.slice(2)}`);
}

/** Non-zero once the destination has fulfilled the intent, or cancelled it. */
export function claimantOf(portal: Address, intentHash: Hex): Read<bigint> {
  return numberRead(portal, encodeFunctionData({ ...CLAIMANTS, args: [intentHash] }));
}

/** True even where nothing was moved, since anyone can "refund" an empty vault. */
export function isMarkedRefunded(portal: Address, intentHash: Hex): Read<boolean> {
  return whether(rewardStatusOf(portal, intentHash), (status) => status === REWARD_STATUS.refunded);
}

export function rewardStatusOf(portal: Address, intentHash: Hex): Read<bigint> {
  return numberRead(portal, encodeFunctionData({ ...STATUSES, args: [intentHash] }));
}

export function isSettled(status: bigint): boolean {
  return status === REWARD_STATUS.withdrawn || status === REWARD_STATUS.refunded;
}

/** The chain on which a proof says the intent was fulfilled, or cancelled. Zero where none does. */
export type Proof = { fulfilledOn: bigint; cancelledOn: bigint };

/** Eco's design gives a cancellation no claimant and this third word. Its Sauce SDK reads `CANCELLED`. */
const OUTCOME_CANCELLED = 2n;

export function proofOf(prover: Address, intentHash: Hex): Read<Proof> {
  return {
    to: prover,
    data: encodeFunctionData({ ...PROOFS, args: [intentHash] }),
    size: 64,
    decode(answer) {
      const [claimant, chain] = [wordOf(answer, 0), wordOf(answer, 1)];
      const cancelled =
        claimant === CANCELLED ||
        (claimant === 0n && size(answer) >= 96 && wordOf(answer, 2) === OUTCOME_CANCELLED);
      return { fulfilledOn: isSolver(claimant) ? chain : 0n, cancelledOn: cancelled ? chain : 0n };
    },
  };
}

export function provenDestination(prover: Address, intentHash: Hex): Read<bigint> {
  const read = proofOf(prover, intentHash);
  return { ...read, decode: (answer) => read.decode(answer).fulfilledOn };
}

/** The type that a prover reports for itself, which proves nothing. */
export function proofTypeOf(prover: Address): Read<string | null> {
  const call = { abi: PROVER_ABI, functionName: 'getProofType' } as const;
  return {
    to: prover,
    data: encodeFunctionData(call),
    size: 64,
    decode(data) {
      try {
        return decodeFunctionResult({ ...call, data });
      } catch {
        return null;
      }
    },
  };
}

/** The Portal's constructor deploys the vaults' implementation, and then the Executor. */
export function vaultImplementationOf(portal: Address): Address {
  return getContractAddress({ from: portal, nonce: 1n });
}

export function executorOf(portal: Address): Address {
  return getContractAddress({ from: portal, nonce: 2n });
}

export const REVERTS: Reverts = [
  { signature: 'InsufficientFunds(bytes32)', meaning: 'the balance is too low' },
  { signature: 'IntentAlreadyExists(bytes32)', meaning: 'this intent has been settled before' },
  { signature: 'InvalidStatusForFunding(uint8)', meaning: 'this intent has been settled before' },
  { signature: 'IntentAlreadyFulfilled(bytes32)', meaning: 'this intent is already fulfilled' },
  { signature: 'IntentExpired()', meaning: "the route's deadline has passed" },
  {
    signature: 'IntentNotClaimed(bytes32)',
    meaning: 'a solver has proven delivery, and the reward is theirs',
  },
  {
    signature: 'InvalidStatusForRefund(uint8,uint256,uint256)',
    meaning: "the reward's deadline has not come",
  },
  { signature: 'RouteNotExpired(uint64)', meaning: "the route's deadline has not passed" },
  { signature: 'CancelledIntent(bytes32)', meaning: 'this intent was cancelled' },
  { signature: 'InsufficientFee(uint256)', meaning: "the bridge's fee has risen" },
  { signature: 'NotCreatorCaller(address)', meaning: "only the intent's creator may do this" },
  { signature: 'InvalidRecoverToken(address)', meaning: 'that token is part of the reward' },
  { signature: 'ZeroRecoverTokenBalance(address)', meaning: 'the vault holds none of that token' },
  { signature: 'InvalidPortal(address)', meaning: 'the route names another Portal' },
  { signature: 'InvalidHash(bytes32)', meaning: 'the Portal hashes the intent differently' },
  { signature: 'AddressEmptyCode(address)', meaning: 'the token has no code' },
  { signature: 'CallToEOA(address)', meaning: 'the route calls an address that has no code' },
  { signature: 'CallFailed((address,bytes,uint256),bytes)', meaning: ([, inner]) => inner as Hex },
];
