// What a case file holds of a transaction, and how that is rechecked, whichever family it is of.
import type { Family } from '../../shared/families/family.ts';
import type { TransactionProofOn, Verification } from '../../shared/proofs.ts';
import type { SnapshotOn } from './adapter.ts';

/** The transfer's two parties, and its tokens on this chain. A party may be of another family. */
export type Parties = { chainId: number; holders: readonly string[]; tokens: readonly string[] };

/** `time` is in Unix seconds. `item` is the NFT that the transfer moves. */
export type Wanted = Parties & { tx: string; block: number | null; time: number; item?: bigint };

/** A party is null where the evidence does not name it. `toAccount` is a token account of `to`. */
export type Payment = {
  token: string;
  from: string | null;
  to: string | null;
  toAccount?: string;
  amount: bigint;
  /** It has left `from`, and only a later transaction can show that `to` got it. */
  mayBounce?: true;
};

type Checked = {
  /** Null where the evidence does not show that the transaction is on the chain. */
  block: Omit<Verification['blocks'][number], 'chainId'> | null;
  payments: Payment[];
  /** A clause that says what the payments depend on. Null if the evidence shows them made. */
  condition: string | null;
  /** Sentences, as are the next two. */
  proved: string[];
  /** What a node can settle, and the file cannot. */
  needsNode: string[];
  unchecked: string[];
};

/** `payments` is null where a node shows no more of them than the file does. */
export type Confirmed = { sentence: string; block: number | null; payments: Payment[] | null };

export type Evidence<F extends Family> = {
  /** Throws `UnavailableError` if the node cannot supply it. */
  gather: (chain: SnapshotOn<F>, wanted: Wanted) => Promise<TransactionProofOn<F>>;
  /** Needs no node. Throws `InvalidProof` if the proof does not hold. */
  check: (tx: string, proof: TransactionProofOn<F>, parties: Parties) => Promise<Checked>;
  /**
   * Asks a node about a proof that passed `check`. Throws `InvalidProof` if the node contradicts it,
   * and `UnavailableError` if the node does not have it as final.
   */
  confirm: (chain: SnapshotOn<F>, tx: string, proof: TransactionProofOn<F>) => Promise<Confirmed>;
};

export const IF_IT_LANDED = 'If it took effect';

export const NOT_IN_A_BLOCK = 'The desk has not seen it in a block.';
