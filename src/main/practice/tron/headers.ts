// The header of a block with transactions, hashed and signed as java-tron's BlockCapsule does it.
import { createHash } from 'node:crypto';
import { secp256k1 } from '@noble/curves/secp256k1';
import { must } from '../../../shared/collections.ts';
import { practiceTronKey } from '../../signers/practice.ts';
import { tronRole } from './addresses.ts';
import { encodeLanded, type Result, type Transaction } from './wire.ts';

export type Header = { id: string; txTrieRoot: string; hash: Buffer };

export type Included = { transaction: Transaction; receipt: { result: Result } };

type Contents = { number: number; timeMs: number; parentId: string; landed: readonly Included[] };

export const BLOCK_VERSION = 32;
export const WITNESS = tronRole('producer');

const hashOf = (bytes: Uint8Array): Buffer => createHash('sha256').update(bytes).digest();

export function headerOf({ number, timeMs, parentId, landed }: Contents): Header {
  const txTrieRoot = merkleRoot(
    landed.map(({ transaction, receipt }) => hashOf(encodeLanded(transaction, receipt.result))),
  ).toString('hex');

  // tronweb has no class for `BlockHeader.raw`. Each value follows its protobuf key.
  const raw = [
    `08${varint(timeMs)}`,
    `1220${txTrieRoot}`,
    `1a20${parentId}`,
    `38${varint(number)}`,
    `4a1541${WITNESS.slice(2)}`,
    `50${varint(BLOCK_VERSION)}`,
  ];
  const hash = hashOf(Buffer.from(raw.join(''), 'hex'));
  return { id: number.toString(16).padStart(16, '0') + hash.toString('hex', 8), txTrieRoot, hash };
}

/** r, s, and then v as 0 or 1. */
export function witnessSignature({ hash }: Header): string {
  const signature = secp256k1.sign(hash, practiceTronKey('producer').slice(2));
  return `${signature.toCompactHex()}0${signature.recovery}`;
}

/** The left subtree is the largest full one, which is what carrying odd nodes up comes to. */
function merkleRoot(leaves: readonly Buffer[]): Buffer {
  if (leaves.length === 1) return must(leaves[0]);

  const half = 2 ** (Math.ceil(Math.log2(leaves.length)) - 1);
  return hashOf(Buffer.concat([leaves.slice(0, half), leaves.slice(half)].map(merkleRoot)));
}

function varint(value: number): string {
  const [low, rest] = [value % 128, Math.floor(value / 128)];
  return rest > 0 ? (low + 128).toString(16) + varint(rest) : low.toString(16).padStart(2, '0');
}
