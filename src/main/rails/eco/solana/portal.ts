// The accounts and instructions of Eco's Portal program, as in eco-routes-svm at 6b227d9.
import { createHash } from 'node:crypto';
import { bytesToHex, type Hex, hexToBytes, keccak256 } from 'viem';
import type { SolanaAddress } from '../../../../shared/families/solana.ts';
import {
  ASSOCIATED_TOKEN_PROGRAM,
  associatedAccount,
  derivedAddress,
  instruction,
  type Mint,
  readonly,
  SYSTEM_PROGRAM,
  TOKEN_2022_PROGRAM,
  TOKEN_PROGRAM,
  u64,
  writable,
} from '../../../chains/solana/programs.ts';
import type { AccountMeta, Instruction } from '../../../journal/model/records.ts';
import { CANCELLED } from '../contracts.ts';
import { encodeRoute, hashParts } from '../intent.ts';
import type { EcoFamily, EcoOrder, Reward } from '../terms.ts';
import { bytes, decode, encodeReward, readReward } from './borsh.ts';

type Order = EcoOrder<'solana', EcoFamily>;

/** All that the origin knows of an intent once it is published. */
type Escrowed = Pick<Order, 'portal' | 'destination' | 'routeHash' | 'reward' | 'intentHash'>;

/** What an instruction to the Portal does, and to which intent. */
type PortalCall = { portal: SolanaAddress; intentHash: Hex } & (
  | { name: 'publish'; destination: bigint; route: Hex; reward: Reward<'solana'> }
  | { name: 'fund' | 'refund' | 'withdraw' | 'fulfill' }
);

const NAMES = ['publish', 'fund', 'refund', 'withdraw', 'fulfill'] as const;
const TAG_BYTES = 8;

export function executorOf(portal: SolanaAddress): SolanaAddress {
  return derivedAddress(portal, 'executor');
}

/** It owns the token account that holds the reward. */
export function vaultOf(portal: SolanaAddress, intentHash: Hex): SolanaAddress {
  return derivedAddress(portal, 'vault', hexToBytes(intentHash));
}

export function fulfillMarkerOf(portal: SolanaAddress, intentHash: Hex): SolanaAddress {
  return derivedAddress(portal, 'fulfill_marker', hexToBytes(intentHash));
}

export function withdrawnMarkerOf({ portal, intentHash }: Escrowed): SolanaAddress {
  return derivedAddress(portal, 'claimed_marker', hexToBytes(intentHash));
}

/** A withdrawal closes it. */
export function proofAccountOf({ reward, intentHash }: Escrowed): SolanaAddress {
  return derivedAddress(reward.prover, 'proof', hexToBytes(intentHash));
}

/**
 * It takes no accounts, and ignores any. With the vault among them, the vault's history leads to the
 * route, without which the transfer could not be rebuilt from the chain.
 */
export function publish({ portal, vault, destination, route, reward }: Order): Instruction {
  const terms = [u64(destination), bytes(encodeRoute(route)), hexToBytes(encodeReward(reward))];
  return instruction(portal, [readonly(vault)], tagOf('publish'), ...terms);
}

/** The creator pays, never in part. It creates the vault's token account. */
export function fund(intent: Escrowed, mint: Mint): Instruction {
  const { portal, intentHash, reward } = intent;
  const vault = vaultOf(portal, intentHash);
  const accounts = [
    signer(reward.creator),
    signer(reward.creator),
    writable(vault),
    ...[TOKEN_PROGRAM, TOKEN_2022_PROGRAM, ASSOCIATED_TOKEN_PROGRAM, SYSTEM_PROGRAM].map(readonly),
    ...tokenAccounts(reward.creator, vault, mint),
  ];
  return instruction(portal, accounts, tagOf('fund'), ...termsOf(intent), [0]);
}

/** It closes the vault's token account, whose rent goes to `payer`. */
export function refund(intent: Escrowed, mint: Mint, payer: SolanaAddress): Instruction {
  const { portal, intentHash, reward } = intent;
  const vault = vaultOf(portal, intentHash);
  const accounts = [
    signer(payer),
    writable(reward.creator),
    writable(vault),
    readonly(proofAccountOf(intent)),
    writable(withdrawnMarkerOf(intent)),
    ...[TOKEN_PROGRAM, TOKEN_2022_PROGRAM, SYSTEM_PROGRAM].map(readonly),
    ...tokenAccounts(vault, reward.creator, mint),
  ];
  return instruction(portal, accounts, tagOf('refund'), ...termsOf(intent));
}

/** Those to any of `portals`. A failed transaction's receipt has none. */
export function callsIn(
  { instructions }: { instructions: readonly Instruction[] },
  portals: readonly SolanaAddress[],
): PortalCall[] {
  return instructions.flatMap(({ program: portal, data }) => {
    if (!portals.includes(portal)) return [];

    const call = decode(data, (next): PortalCall | null => {
      const tag = hexToBytes(next.hex(TAG_BYTES));
      const name = NAMES.find((each) => tagOf(each).equals(tag));
      if (!name) return null;
      if (name === 'fulfill') return { portal, name, intentHash: next.hex(32) };

      const destination = next.u64();
      const route = name === 'publish' ? next.bytes() : next.hex(32);
      const reward = readReward(next);
      const routeHash = name === 'publish' ? keccak256(route) : route;
      const { intentHash } = hashParts(destination, routeHash, reward);
      return name === 'publish'
        ? { portal, name, intentHash, destination, route, reward }
        : { portal, name, intentHash };
    });
    return call ?? [];
  });
}

export function isCall(
  { program, data }: Instruction,
  portal: SolanaAddress,
  name: 'prove',
): boolean {
  return program === portal && data.startsWith(bytesToHex(tagOf(name)));
}

/** A later Portal lets anybody cancel an expired intent, and then names this claimant. */
export function isCancellation(claimant: Uint8Array): boolean {
  return BigInt(bytesToHex(claimant.subarray(-20))) === CANCELLED;
}

/** Anchor's discriminator. */
function tagOf(name: PortalCall['name'] | 'prove'): Buffer {
  return createHash('sha256').update(`global:${name}`).digest().subarray(0, TAG_BYTES);
}

function termsOf({ destination, routeHash, reward }: Escrowed): Uint8Array[] {
  return [u64(destination), hexToBytes(routeHash), hexToBytes(encodeReward(reward))];
}

function tokenAccounts(from: SolanaAddress, to: SolanaAddress, mint: Mint): AccountMeta[] {
  const accounts = [from, to].map((owner) => writable(associatedAccount(owner, mint)));
  return [...accounts, readonly(mint.address)];
}

function signer(address: SolanaAddress): AccountMeta {
  return { ...writable(address), isSigner: true };
}
