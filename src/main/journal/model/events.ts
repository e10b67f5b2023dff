import type { Address, Hex } from 'viem';
import type { Action } from '../../../shared/actions/action.ts';
import type { ChangedValue } from '../../../shared/audit.ts';
import type { Rule, Run } from '../../../shared/automation.ts';
import type { Approval, BatchSource, PlanOptions, Review } from '../../../shared/batch.ts';
import type { SupportCase } from '../../../shared/cases.ts';
import type { TxId } from '../../../shared/families/family.ts';
import type { Payee } from '../../../shared/payee.ts';
import type { Policy } from '../../../shared/policy.ts';
import type { ListEntry, ListState, Screening } from '../../../shared/screening/lists.ts';
import type { Plan, Row, Simulation } from '../../../shared/transfer.ts';
import type { TransferNeed, TransferState } from '../../../shared/transfer-state.ts';
import type { BookEvent } from './book-events.ts';
import type {
  AnySigned,
  AppRequest,
  Attempt,
  Checkpoint,
  ExpiringAttempt,
  ExternalTransaction,
  Outcome,
  Scan,
  TakenRemedy,
  TonAttempt,
  Usage,
  Withdrawal,
} from './records.ts';

/** All that can happen. Each event holds enough to derive the tables from the log alone. */
export type JournalEvent =
  | BatchEvent
  | TransferEvent
  | TransactionEvent
  | AccountEvent
  | ContactEvent
  | PayeeEvent
  | RecipeEvent
  | CaseEvent
  | RuleEvent
  | BookEvent
  | RemedyEvent
  | ScreeningEvent
  | PolicyEvent
  | ChangeEvent;

export type EventKind = JournalEvent['kind'];

export type EventOf<Kind extends EventKind> = JournalEvent & { kind: Kind };

/**
 * `by` is the id of the user who acted. The desk's own reviews have none, nor have older events.
 * `coauthors` are the ids of those who planned the drafts that this batch takes over, or is an edit of.
 */
export type BatchEvent = { batch: string } & (
  | {
      kind: 'batch_opened';
      name: string;
      source: BatchSource;
      file: { digest: string; text: string } | null;
      options: PlanOptions;
      review: Review;
      by?: string;
      coauthors?: string[];
    }
  /** A new review always takes back the approval of the one before. */
  | {
      kind: 'batch_reviewed';
      options: PlanOptions;
      review: Review;
      by?: string;
      coauthors?: string[];
    }
  | { kind: 'batch_approval'; approval: Approval }
  | { kind: 'batch_endorsed'; digest: string; approver: Address; signature: Hex }
  /** Asks approvers for their answer, and the desk to publish the plan once it has enough. */
  | { kind: 'batch_submitted'; digest: string; by: string }
  | { kind: 'batch_withdrawn' }
  /** One user's approval, where `batch_approval` is the decision to sign. */
  | { kind: 'batch_accepted'; digest: string; by: string }
  | { kind: 'batch_rejected'; digest: string; by: string; reason: string }
  | { kind: 'batch_reported' }
);

export type TransferEvent = { transfer: string } & (
  | {
      kind: 'transfer_planned';
      batch: string;
      row: Row;
      plan: Plan;
      simulation: Simulation;
      standing: TransferState;
      predecessor: string | null;
    }
  | {
      kind: 'transfer_found';
      batch: string;
      row: Row;
      plan: Plan;
      standing: TransferState;
      transaction: string;
    }
  | { kind: 'transfer_replanned'; plan: Plan; simulation: Simulation }
  | { kind: 'transfer_discarded'; batch: string; standing: TransferState }
  | { kind: 'transfer_signed'; transaction: string; standing: TransferState }
  | { kind: 'transfer_reclaimed'; transaction: string; standing: TransferState; reason?: string }
  | { kind: 'transfer_seen'; standing: TransferState }
  /** Only journals from before format 12 hold these. */
  | { kind: 'transfer_stale'; reason: string }
  /** Its `pay_date` has come. */
  | { kind: 'transfer_due' }
  | { kind: 'transfer_noted'; text: string }
  | { kind: 'transfer_dismissed'; need: TransferNeed; reason?: string }
);

export type TransactionEvent = { transaction: string } & (
  | { kind: 'transaction_signed'; signed: AnySigned }
  | { kind: 'transaction_sighted'; signed: ExternalTransaction }
  | { kind: 'transaction_replaced'; attempt: Attempt | TonAttempt | ExpiringAttempt }
  | { kind: 'transaction_requested'; hash: Hex; request: AppRequest }
  /** `overtaken`: another home paid at an earlier nonce, and may have paid these rows too. */
  | { kind: 'transaction_cancel_wanted'; overtaken?: true }
  | { kind: 'transaction_accepted'; hash: TxId; time: number }
  /** `time` is the chain's, on an EVM chain. */
  | { kind: 'transaction_rejected'; reason: string; time?: number }
  | { kind: 'transaction_seen'; outcome: Outcome | null }
  | { kind: 'transaction_withdraws'; withdrawal: Withdrawal }
);

export type AccountEvent =
  /** `history_acknowledged` is a person's statement. The other two are verified on chain. */
  | {
      kind: 'history_checked' | 'history_recovered' | 'history_acknowledged';
      checkpoint: Checkpoint;
      /** By nonce: others' transactions past the checkpoint, in which no token left the account. */
      harmless?: Record<number, Hex>;
      /** The account has sent transactions that could not be read, and may have paid its native coin in them. */
      coinUnread?: true;
      /** Others' transactions that paid the native coin. */
      coinPaid?: { tx: Hex; block: number }[];
      /** Those of them that a recovery has journalled. */
      coinRecovered?: Hex[];
    }
  | { kind: 'history_scanned'; scan: Scan };

/** Only release 0.1.0 wrote these. Each is a payee with one address, which is also its id. */
export type ContactEvent = { contact: string } & (
  | { kind: 'contact_saved'; name: string }
  | { kind: 'contact_removed' }
);

/** Null is for a payee who did not exist, or no longer does. `act` says what was done, in words. */
export type PayeeEvent = {
  kind: 'payee_changed';
  payee: string;
  act: string;
  before: Payee | null;
  after: Payee | null;
  reason?: string;
};

export type RecipeEvent = { recipe: string } & (
  | { kind: 'recipe_saved'; actions: Action[] }
  | { kind: 'recipe_removed' }
);

export type ScreeningEvent =
  /** `saved` are the entries that are new or changed. */
  | {
      kind: 'list_changed';
      act: string;
      before: ListState | null;
      after: ListState;
      saved: ListEntry[];
      removed: ListEntry[];
    }
  /** It goes with an approval or a signature. `subject` is the batch, or the transfer. */
  | { kind: 'beneficiaries_screened'; subject: string; screening: Screening };

export type RuleEvent = { rule: string } & (
  | {
      kind: 'rule_changed';
      act: string;
      before: Rule | null;
      after: Rule | null;
      /** A schedule's file, where that is new. */
      text?: string;
      /** Runs that were due by then are not made. */
      doneUntil?: string;
    }
  | { kind: 'rule_ran'; run: Run }
  /** Its standing authority sent the run, or left it to a person. */
  | { kind: 'rule_decided'; run: Run }
  | { kind: 'rule_troubled'; message: string | null }
);

export type CaseEvent = { kind: 'case_changed'; before: SupportCase | null; after: SupportCase };

export type RemedyEvent = { kind: 'remedy_taken'; remedy: TakenRemedy };

export type PolicyEvent = {
  account: string;
} /** `name` is the account's. `changes` are there if the policy before is known as it was written. */ & (
  | { kind: 'policy_seen'; policy: Policy | null; name?: string; changes?: ChangedValue[] }
  | { kind: 'permissions_used'; usages: Usage[] }
);

/**
 * For the audit trail alone: a change to something that is kept outside the journal. Null is for what
 * did not exist. Neither value may hold a secret.
 */
export type ChangeEvent = {
  kind: 'change_made';
  area: 'settings' | 'users' | 'tokens' | 'webhooks' | 'backups' | 'changes';
  subject: string;
  before: unknown;
  after: unknown;
  /** Where the values do not show what was done. */
  act?: string;
  reason?: string;
};
