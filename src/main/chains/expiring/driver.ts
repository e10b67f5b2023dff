// What Tron and Solana each supply to the outbox that they share.
import type { GasCost } from '../../../shared/batch.ts';
import type { Group } from '../../../shared/collections.ts';
import type { ExpiringFamily, TxId } from '../../../shared/families/family.ts';
import type { Problem } from '../../../shared/problem.ts';
import type {
  ExpiringAttempt,
  ExpiringTransaction,
  SignedExpiring,
} from '../../journal/model/records.ts';
import type { Signer } from '../../signers/signer.ts';
import type { SnapshotOn } from '../adapter.ts';
import type { FundingOn } from '../outbox.ts';
import type { Receipt, Receipts } from './receipts.ts';

export type Unsigned<F extends ExpiringFamily> = Pick<
  SignedExpiring<F>,
  'purpose' | 'body' | 'transfers' | 'payments' | 'sendBy'
> & {
  /** An earlier one of the same list, which must succeed before this is sent. */
  after?: Unsigned<F>;
};

export type Built<F extends ExpiringFamily> = {
  unsigned: Unsigned<F>[];
  gas: GasCost;
  errors: Problem[];
};

export type Driver<F extends ExpiringFamily> = {
  receipts: Receipts<F>;
  tokenBalance(chain: SnapshotOn<F>, token: string, holder: string): Promise<bigint>;

  /** Packs and prices what the rails want signed. */
  build(
    chain: SnapshotOn<F>,
    account: string,
    fundings: readonly FundingOn<F>[],
  ): Promise<Built<F>>;
  /** Each call gives bytes with a new id, which are a new payment. */
  sign(
    chain: SnapshotOn<F>,
    signer: Signer,
    order: Pick<SignedExpiring<F>, 'account' | 'nonce' | 'body' | 'sendBy'>,
  ): Promise<ExpiringAttempt>;
  /** It throws a `NodeRefusal` where the node says no. No answer proves anything. */
  send(chain: SnapshotOn<F>, raw: string): Promise<unknown>;
  sendAgainSeconds: number;

  /**
   * Looks for each one's latest attempt, in few requests. Null means only that it was not seen.
   * `unchanged` and `now final` are for one that is still in the block of its outcome.
   */
  lookUp(
    chain: SnapshotOn<F>,
    open: Group<ExpiringTransaction<F>>,
  ): Promise<(Receipt | 'unchanged' | 'now final' | null)[]>;
  /** Whether no block after the final one can take it. */
  hasExpired(chain: SnapshotOn<F>, attempt: ExpiringAttempt): Promise<boolean>;
  /**
   * Of some that have expired, the ids that no block holds. Only these may be signed again. It throws
   * where the node cannot show that.
   */
  deadAmong(chain: SnapshotOn<F>, expired: Group<ExpiringTransaction<F>>): Promise<Set<TxId>>;
};
