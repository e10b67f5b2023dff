import type { GasCost } from '../../../../shared/batch.ts';
import type { Group } from '../../../../shared/collections.ts';
import type { Problem } from '../../../../shared/problem.ts';
import type { UnknownHistory } from '../../../../shared/views.ts';
import { counted } from '../../../../shared/words.ts';
import type { ChainViews } from '../../../chains/views.ts';
import type {
  AnySigned,
  AnyTransaction,
  Checkpoint,
  Outcome,
  Unknown,
} from '../../../journal/model/records.ts';
import type { Db } from '../../../journal/model/tables.ts';
import type { Desk } from '../../model/desk.ts';
import type { Draft, Simulated } from '../../model/draft.ts';
import type { Funds } from '../../model/funds.ts';

/**
 * How many transfers are signed at a time from one chain. The next wave waits for this one's block,
 * so that a pause takes hold soon and no signature sits behind a long queue.
 */
export const WAVE_SIZE = 250;

/** What is ready to be signed for one account on one chain. */
export type Payload = {
  /** Gives signed bytes that have gone nowhere, each with the transfers that it carries. */
  sign(
    labels: Pick<AnySigned, 'batch' | 'signedAt'>,
  ): Promise<{ signed: AnySigned; transfers: string[] }[]>;
  /** Whether nothing else has been signed in its place since it was prepared. Ask it inside the write. */
  stands(db: Db): Promise<boolean>;
};

export const NOTHING_TO_SIGN: Payload = { sign: async () => [], stands: async () => true };

export type Prepared = {
  funds: Funds;
  gas: GasCost;
  payload: Payload /** Faults in the transactions as a whole. */;
  errors: Problem[];
};

/** An account's history that the journal lacks, and the point up to which a person could vouch for it. */
export type Behind = UnknownHistory & {
  checkpoint: Checkpoint;
  /** The node's logs lack some of it, so a recovery from them would miss payments. */
  logsLag?: true;
};

/** What a check of an account's history found. Where nonces order its payments, it covers those below `nextNonce`. */
export type History = { behind: Behind | null; nextNonce?: number };

/** How one kind of account pays. Each question is about one account on one chain. */
export type Payer = {
  /** Those of `drafts` that can be signed now, as one wave. */
  nextWave<T extends Draft>(desk: Desk, drafts: Group<T>): Promise<T[]>;
  funds(desk: Desk, views: ChainViews, drafts: Group<Draft>): Promise<Funds>;
  /** `history` is what the check of that chain found, through the same `views`. */
  prepare(
    desk: Desk,
    views: ChainViews,
    drafts: Group<Simulated>,
    history: History,
  ): Promise<Prepared>;
  history(desk: Desk, views: ChainViews, chain: string, account: string): Promise<History>;
};

/** How one kind of record is sent and followed, whatever its account's signer has since become. */
export type Outbox = {
  push(desk: Desk, views: ChainViews, waiting: Group<AnyTransaction>): Promise<void>;
  outcomes(views: ChainViews, open: Group<AnyTransaction>): Promise<(Outcome | Unknown | null)[]>;
};

export type Sender = Payer & Outbox;

/** `transactions` is null where they cannot be counted. */
export function unknownHistory(
  account: string,
  chain: string,
  transactions: number | null,
): string {
  const made =
    transactions === null
      ? 'may have made payments'
      : `has made ${counted(transactions, 'transaction')}`;
  return (
    `${account} ${made} on ${chain} that this journal ` +
    'does not know, so it may have paid these rows already. Recover its history (waybill ' +
    'recover), or check the account yourself and then acknowledge it (waybill acknowledge).'
  );
}
