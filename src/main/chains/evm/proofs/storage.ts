// Checks the two halves of an answer to `eth_getProof` (EIP-1186).
import { type Address, fromRlp, type Hex, keccak256 } from 'viem';
import { InvalidProof } from '../../invalid-proof.ts';
import { rlpList } from './header.ts';
import { EMPTY_TRIE, lookUp } from './trie.ts';

export type Account = { storageRoot: Hex; codeHash: Hex };

export async function provenAccount(
  stateRoot: Hex,
  address: Address,
  proof: readonly Hex[],
): Promise<Account> {
  const account = await lookUp(stateRoot, keccak256(address), proof, 'account');
  if (account === null) return { storageRoot: EMPTY_TRIE, codeHash: keccak256('0x') };

  const [, , storageRoot, codeHash] = rlpList(account);
  if (!storageRoot || !codeHash) throw new InvalidProof('the account proof ends in no account');
  return { storageRoot, codeHash };
}

/** A slot that holds zero is left out of the trie, and its proof shows that it is. */
export async function provenSlot(
  { storageRoot }: Account,
  slot: Hex,
  proof: readonly Hex[],
): Promise<bigint> {
  const value = await lookUp(storageRoot, keccak256(slot), proof, 'storage');
  return value === null ? 0n : BigInt(`0x0${`${fromRlp(value)}`.slice(2)}`);
}
