// The Borsh layouts and the PDAs of eco/eco-routes-svm at 6b227d9.
import {
  type Address,
  addCodecSizePrefix,
  fixCodecSize,
  getAddressCodec,
  getArrayCodec,
  getBooleanCodec,
  getBytesCodec,
  getStructCodec,
  getU8Codec,
  getU32Codec,
  getU64Codec,
  type ReadonlyUint8Array,
  transformCodec,
} from '@solana/kit';
import { bytesToHex, type Hex, hexToBytes, keccak256 } from 'viem';
import { bytesOf } from '../../solana/addresses.ts';
import { pda, type Seeds } from '../../solana/program.ts';
import { hashIntent, type Reward, type Route } from '../intent.ts';
import { portalProgram } from './addresses.ts';

export function hexOf(bytes: ReadonlyUint8Array): Hex {
  return bytesToHex(bytes as Uint8Array);
}

const hex = transformCodec(getBytesCodec(), (text: Hex) => hexToBytes(text), hexOf);
const word = fixCodecSize(hex, 32);
const bytes = addCodecSizePrefix(hex, getU32Codec());
const address = getAddressCodec();
const bool = getBooleanCodec();
const u8 = getU8Codec();
const u64 = getU64Codec();

const tokens = getArrayCodec(
  getStructCodec([
    ['token', word],
    ['amount', u64],
  ]),
);

const call = getStructCodec([
  ['target', word],
  ['data', bytes],
]);

export const ROUTE = transformCodec(
  getStructCodec([
    ['salt', word],
    ['deadline', u64],
    ['portal', word],
    ['nativeAmount', u64],
    ['tokens', tokens],
    ['calls', getArrayCodec(call)],
  ]),
  (route: Route) => ({ ...route, tokens: [...route.tokens], calls: [...route.calls] }),
  (route): Route => ({ ...route, calls: route.calls.map((each) => ({ ...each, value: 0n })) }),
);

const REWARD = transformCodec(
  getStructCodec([
    ['deadline', u64],
    ['creator', word],
    ['prover', word],
    ['nativeAmount', u64],
    ['tokens', tokens],
  ]),
  (reward: Reward) => ({ ...reward, tokens: [...reward.tokens] }),
  (reward): Reward => reward,
);

/** A call's data as `fulfill` takes it. Its accounts come with the instruction. */
export const CALLDATA = getStructCodec([
  ['data', bytes],
  ['accountCount', u8],
]);

const meta = getStructCodec([
  ['address', address],
  ['isSigner', bool],
  ['isWritable', bool],
]);

/** A call's data as it is published and hashed. */
export const CALLDATA_WITH_ACCOUNTS = getStructCodec([
  ['calldata', CALLDATA],
  ['accounts', getArrayCodec(meta)],
]);

export const PUBLISH_ARGS = getStructCodec([
  ['destination', u64],
  ['route', bytes],
  ['reward', REWARD],
]);

/** The arguments of `refund` and `withdraw`. */
export const VAULT_ARGS = getStructCodec([
  ['destination', u64],
  ['routeHash', word],
  ['reward', REWARD],
]);

export const FUND_ARGS = getStructCodec([
  ['vault', VAULT_ARGS],
  ['allowPartial', bool],
]);

export const FULFILL_ARGS = getStructCodec([
  ['hash', word],
  ['route', ROUTE],
  ['rewardHash', word],
  ['claimant', word],
]);

export const PROVE_ARGS = getStructCodec([
  ['prover', address],
  ['source', u64],
  ['hashes', getArrayCodec(word)],
  ['data', bytes],
]);

export const CLOSE_ARGS = getStructCodec([['hash', word]]);

/** IntentFulfilled, IntentProven, IntentWithdrawn and IntentRefunded, and one fill in a proof. */
export const HASH_AND_PARTY = getStructCodec([
  ['hash', word],
  ['party', word],
]);

export const FILLS = getStructCodec([
  ['destination', u64],
  ['fills', getArrayCodec(HASH_AND_PARTY)],
]);

/** What the Portal's `prove` hands to the prover's. */
export const PROVER_ARGS = getStructCodec([
  ['source', u64],
  ['proof', FILLS],
  ['data', bytes],
]);

export const PUBLISHED = getStructCodec([
  ['hash', word],
  ['intent', PUBLISH_ARGS],
]);

export const FUNDED = getStructCodec([
  ['hash', word],
  ['funder', address],
  ['complete', bool],
]);

export const MARKER_CLOSED = getStructCodec([
  ['hash', word],
  ['payer', address],
  ['claimant', word],
  ['lamports', u64],
]);

/** The prover's IntentProven. */
export const PROOF_ARRIVED = getStructCodec([
  ['hash', word],
  ['claimant', word],
  ['destination', u64],
]);

export const FULFILL_MARKER = getStructCodec([
  ['claimant', word],
  ['payer', address],
  ['deadline', u64],
  ['bump', u8],
]);

export const PROOF = getStructCodec([
  ['destination', u64],
  ['claimant', word],
]);

export type VaultArgs = { destination: bigint; routeHash: Hex; reward: Reward };

export function hashReward(reward: Reward): Hex {
  return keccak256(hexOf(REWARD.encode(reward)));
}

export function hashOf({ destination, routeHash, reward }: VaultArgs): Hex {
  return hashIntent(destination, routeHash, hashReward(reward));
}

export const SEEDS = {
  vault: (hash: Hex): Seeds => ['vault', hexToBytes(hash)],
  fulfillMarker: (hash: Hex): Seeds => ['fulfill_marker', hexToBytes(hash)],
  withdrawnMarker: (hash: Hex): Seeds => ['claimed_marker', hexToBytes(hash)],
  dispatcher: (prover: Address): Seeds => ['dispatcher', bytesOf(prover)],
  proofCloser: (prover: Address): Seeds => ['proof_closer', bytesOf(prover)],
  executor: ['executor'],
  // These two are the prover's.
  proof: (hash: Hex): Seeds => ['proof', hexToBytes(hash)],
  eventAuthority: ['__event_authority'],
};

export function portalPda(seeds: Seeds): Address {
  return pda(portalProgram(), ...seeds);
}
