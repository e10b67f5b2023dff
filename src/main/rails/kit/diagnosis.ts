// What a rail adds to the diagnosis of its transfers.
import type { Finding } from '../../../shared/investigation.ts';
import type { Plan } from '../../../shared/transfer.ts';
import type { TransferState } from '../../../shared/transfer-state.ts';
import type { Diagnostics } from './search.ts';

/** The part of a case that a rail's rules can read. */
type RailCase = Diagnostics & {
  plan: Plan;
  standing: TransferState;
  /** The origin's chain time, if it could be read. */
  now: number | null;
  /** Why a delivery would revert now. */
  fillReverts?: string;
};

/** `next` leaves out whether to pay it again, and is empty where there is nothing else to say. */
export type Advice = Pick<Finding, 'summary' | 'next'> &
  Partial<Pick<Finding, 'step'>> & {
    /** Chain time, in Unix seconds. */
    from?: number | undefined;
    /** Ends the sentence "Your transfer of … " in the reply. The default depends on the status. */
    told?: string;
  };

export type DiagnosisRule<Facts = RailCase> = {
  code: string;
  /** The rule is reported even if an earlier rule has matched. */
  aside?: true;
  /** Falsy where it does not apply. */
  advise(facts: Facts): Advice | false | null | undefined | '' | 0;
};

export type RailDiagnosis = {
  /** Tried before the desk's rules about an escrow. Title each code in `display.findings`. */
  escrow?: readonly DiagnosisRule[];
  /** Tried before the desk's rules about a transfer that is on its way. */
  underway?: readonly DiagnosisRule[];
  /** The next step for another token in the escrow, where the desk cannot recover it. */
  wrongToken?(facts: RailCase): NextStep;
  /** The next step for a deposit that its service does not know of. Null for the usual advice. */
  unknownToService?(facts: RailCase): NextStep | null;
};

export type NextStep = Omit<Advice, 'summary'>;
