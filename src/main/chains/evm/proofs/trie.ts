// Ethereum's Merkle Patricia trie. Few commands need its library, which is slow to load.
import { bytesToHex, type Hex, hexToBytes, keccak256, toRlp } from 'viem';
import { InvalidProof } from '../../invalid-proof.ts';
import { shortest } from './header.ts';

export const EMPTY_TRIE = keccak256('0x80');

/** The value at a key, or null where the proof shows that there is none. */
export async function lookUp(
  root: Hex,
  key: Hex,
  proof: readonly Hex[],
  what: string,
): Promise<Hex | null> {
  // The library throws on the proof of an empty trie.
  if (root === EMPTY_TRIE) return null;

  const misfit = new InvalidProof(`the ${what} proof does not fit the block`);
  if (!proof[0] || keccak256(proof[0]) !== root) throw misfit;

  const { verifyMerkleProof } = await import('@ethereumjs/mpt');
  const nodes = proof.map((node) => hexToBytes(node));
  const value = await verifyMerkleProof(hexToBytes(key), nodes, { root: hexToBytes(root) }).catch(
    () => {
      throw misfit;
    },
  );
  return value && bytesToHex(value);
}

/** A block's transactions and receipts are each in a trie, keyed by their index. */
export function keyOfIndex(index: number): Hex {
  return toRlp(shortest(`0x${index.toString(16)}`));
}

/** The proof of one item of a block's list. Null if the items do not make up `root`. */
export async function proveItem(
  root: Hex,
  items: readonly Hex[],
  index: number,
): Promise<Hex[] | null> {
  const { createMerkleProof, MerklePatriciaTrie } = await import('@ethereumjs/mpt');
  const trie = new MerklePatriciaTrie();
  for (const [place, item] of items.entries())
    await trie.put(hexToBytes(keyOfIndex(place)), hexToBytes(item));
  if (bytesToHex(trie.root()) !== root) return null;

  const nodes = await createMerkleProof(trie, hexToBytes(keyOfIndex(index)));
  return nodes.map((node) => bytesToHex(node));
}
