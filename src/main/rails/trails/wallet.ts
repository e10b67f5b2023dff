// An intent's address is a Sequence v3 wallet. It is derived from a tree of all who may spend from
// it.
import { Config, Context, Payload, Address as Sequence } from '@0xsequence/wallet-primitives';
import {
  type Address,
  encodeAbiParameters,
  type Hex,
  hexToBytes,
  keccak256,
  parseAbiParameters,
  toHex,
  zeroAddress,
} from 'viem';
import { z } from 'zod';
import { sameHex } from '../../../shared/address.ts';
import { sum } from '../../../shared/amount.ts';
import type { Parsed } from '../../../shared/parsed.ts';
import { address, hash, units } from '../kit/wire.ts';
import type { TrailsContracts } from './definition.ts';
import type { Wallet } from './order.ts';

export const whole = z.union([units, z.int().nonnegative().transform(BigInt)]);

const treeSchema: z.ZodType<Config.Topology> = z.lazy(() =>
  z.union([
    hash,
    z.tuple([treeSchema, treeSchema]),
    z
      .object({ address, weight: whole, imageHash: hash.nullish() })
      .transform(({ imageHash, ...signer }) =>
        imageHash
          ? { type: 'sapient-signer' as const, imageHash, ...signer }
          : { type: 'signer' as const, ...signer },
      ),
    z
      .object({ tree: treeSchema, weight: whole, threshold: whole })
      .transform((nested) => ({ type: 'nested' as const, ...nested })),
    z
      .object({ subdigest: hash, isAnyAddress: z.boolean().nullish() })
      .transform(({ subdigest: digest, isAnyAddress }) =>
        isAnyAddress
          ? { type: 'any-address-subdigest' as const, digest }
          : { type: 'subdigest' as const, digest },
      ),
  ]),
);

export const configurationSchema = z
  .object({
    threshold: whole,
    checkpoint: whole,
    checkpointer: address.nullish(),
    tree: treeSchema,
  })
  .transform(
    ({ tree, checkpointer, ...rest }): Config.Config => ({
      ...rest,
      checkpointer: checkpointer ?? undefined,
      topology: tree,
    }),
  );

/** What a quote says of one of the intent's addresses. */
export type Described = {
  address: Address;
  chainId: number;
  configuration: Config.Config;
  calls: Payload.Calls;
  /** When its timed refund opens, if it has one. */
  unlock: bigint | null;
};

/** `explained` is false where the tree holds more than the desk can read. An error is a clause. */
export function checkWallet(
  { address, chainId, configuration, calls, unlock }: Described,
  owner: Address,
  contracts: TrailsContracts,
): Parsed<{ wallet: Wallet; explained: boolean }> {
  if (!isImageOf({ address, contracts }, toHex(Config.hashConfiguration(configuration)))) {
    return { error: `the spender, ${address}, is not the wallet that its configuration gives` };
  }

  const { threshold, topology, checkpointer = zeroAddress } = configuration;
  const leaves = leavesOf(topology);
  const signers = leaves.filter(Config.isSignerLeaf);
  const weightOf = (ours: boolean): bigint =>
    sum(signers.map((each) => (sameHex(each.address, owner) === ours ? each.weight : 0n)));

  if (weightOf(true) < threshold) {
    return {
      error: `the refund address is not the account, which could not spend from ${address}`,
    };
  }
  if (weightOf(false) >= threshold) return { error: `another key could spend from ${address}` };

  const digest = digestOf(zeroAddress, chainId, calls);
  const isKnown = (leaf: Config.Leaf): boolean => {
    if (Config.isSignerLeaf(leaf)) return sameHex(leaf.address, owner);
    if (Config.isAnyAddressSubdigestLeaf(leaf)) return leaf.digest === digest;
    return (
      Config.isSapientSignerLeaf(leaf) &&
      leaf.address === contracts.timedRefund &&
      unlock !== null &&
      leaf.imageHash === timedRefundTo(owner, unlock)
    );
  };
  const explained = checkpointer === zeroAddress && leaves.every(isKnown);
  return { value: { wallet: { address, contracts }, explained } };
}

/** Whether deploying this configuration gives the wallet's address. */
export function isImageOf({ address, contracts }: Wallet, imageHash: Hex): boolean {
  const context = { ...Context.Rc5, factory: contracts.factory, stage1: contracts.mainModule };
  return sameHex(Sequence.from(hexToBytes(imageHash), context), address);
}

function leavesOf(topology: Config.Topology): Config.Leaf[] {
  return Config.isNode(topology) ? topology.flatMap(leavesOf) : [topology];
}

function timedRefundTo(owner: Address, unlock: bigint): Hex {
  const types = parseAbiParameters('string, address, uint256');
  return keccak256(encodeAbiParameters(types, ['timed-refund', owner, unlock]));
}

/** What the wallet's owner signs for these calls, and what the wallet logs as it makes them. */
export function digestOf(wallet: Address, chainId: number, calls: Payload.Calls): Hex {
  return toHex(Payload.hash(wallet, chainId, calls));
}

/**
 * Null for bytes that are not a packed list of calls. One list has many encodings, but one digest.
 */
export function unpackCalls(packed: Hex, self: Address): Payload.Calls | null {
  try {
    return Payload.decode(hexToBytes(packed), self);
  } catch {
    return null;
  }
}
