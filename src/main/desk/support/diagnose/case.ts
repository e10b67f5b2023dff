import { formatMoney } from '../../../../shared/amount.ts';
import type { Dismissal } from '../../../../shared/dismissal.ts';
import type { Holding } from '../../../../shared/holdings.ts';
import type { Awaited } from '../../../../shared/parts.ts';
import type { Plan } from '../../../../shared/transfer.ts';
import type { Stage, StageName, TransferState } from '../../../../shared/transfer-state.ts';
import type { ResendAdvice } from '../../../../shared/views.ts';
import type { Outcome, Transfer } from '../../../journal/model/records.ts';
import type { DiagnosisRule } from '../../../rails/kit/diagnosis.ts';
import type { Diagnostics } from '../../../rails/kit/search.ts';

/** All that is known of one transfer. Rules read nothing else. */
export type Case = Diagnostics & {
  id: string;
  batch: string;
  plan: Plan;
  standing: TransferState;
  holdings: Holding[];
  /** What became of its transaction, once that is in a block. */
  outcome?: Outcome;
  /** Why the last look-up failed, if it did. */
  unseen: string | null;
  canResend: boolean;
  resendAdvice: ResendAdvice | null;
  dismissal: Dismissal | null;
  /** Why the transfer cannot be signed yet, though it is approved. */
  held: string | null;
  /** The earlier part that it waits for, if it is a part of a split payment. */
  awaits?: Awaited | null;
  /** For a resend that was discarded: the transfer that it was to replace. */
  original?: string | null;
  /** The latest transfer in its chain of resends. */
  successor: Pick<Transfer, 'id' | 'standing'> | null;
  /** The origin's time, where its node gave it. */
  now: number | null;
  /** How long this rail usually takes, in seconds. */
  usually: number | null;
  /** What it waits for, if it is signed but not mined. */
  waiting?: Waiting;
  /** Of one that reverted: whether the token's issuer has the account frozen now. */
  isAccountFrozen?: boolean;
  /** Why a solver's delivery would fail if it were tried now. */
  fillReverts?: string;
  /** What its rail would ask today for the same transfer. */
  priceToday?: bigint;
};

export type Waiting =
  | { on: 'others' }
  | { on: 'node'; refusal: string | null }
  | { on: 'nonce'; nonce: number; behind: number }
  | { on: 'block'; overdue: boolean }
  /** On a chain with no nonces, it can only land or expire. */
  | { on: 'expiry'; isCancelled: boolean }
  /** It is held back until another transaction, such as an approval, has succeeded. */
  | { on: 'earlier' };

export type Rule = DiagnosisRule<Case>;

export function stageNamed({ standing }: Case, name: StageName): Stage | undefined {
  return standing.stages.find((stage) => stage.name === name);
}

/** Formats an amount of the origin's token. */
export function money({ plan }: Case, amount: bigint): string {
  return formatMoney({ ...plan.from, amount });
}
