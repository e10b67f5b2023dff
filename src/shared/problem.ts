/** Something wrong with a file or a plan. An error stops the whole batch; a warning does not. */
export type Problem = {
  /** Counted from 1, or null if the problem is about the whole batch. */
  line: number | null;
  /** The column that has the problem, if any. */
  column: string | null;
  code: ProblemCode;
  message: string;
  /** The index of the action that has the problem, if any. */
  action?: number;
};

export type ProblemCode =
  | 'bad_file'
  | 'bad_value'
  | 'unknown_column'
  | 'column_matters'
  | 'file_changed'
  | 'comment_changed'
  | 'ignored'
  | 'decimal_mark'
  | 'assumed'
  | 'named'
  | 'name_moved'
  | 'frozen_recipient'
  | 'listed_recipient'
  | 'bad_recipient'
  | 'program_recipient'
  | 'unused_address'
  | 'rent_again'
  | 'reference_in_use'
  | 'already_paid'
  | 'repeat'
  | 'superseded'
  | 'discarded'
  | 'new_recipient'
  | 'changed_address'
  | 'unlisted_chain'
  | 'unusual_amount'
  | 'missing_payee'
  | 'no_rate'
  | 'converted'
  | 'dated'
  | 'as_planned'
  | 'look_alike'
  | 'recent_payment'
  | 'found_payment'
  | 'may_be_settled'
  | 'token_recipient'
  | 'no_code'
  | 'no_comment'
  | 'large_transfer'
  | 'not_split'
  | 'high_fee'
  | 'fee_may_rise'
  | 'nothing_back'
  | 'bad_action'
  | 'no_rail'
  | 'unverified'
  | 'not_quoted'
  | 'refund_elsewhere'
  | 'no_refund'
  | 'policy'
  | 'needs_approval'
  | 'over_limit'
  | 'unknown_approver'
  | 'fee_over_cap'
  | 'price_moved'
  | 'bad_config'
  | 'home_unchecked'
  | 'shortfall'
  | 'would_revert'
  | 'not_simulated'
  | 'history_unchecked'
  | 'journal_behind';

export type Findings = { errors: Problem[]; warnings: Problem[] };

export function mergeFindings(...all: Partial<Findings>[]): Findings {
  const byLine = (a: Problem, b: Problem): number => (a.line ?? 0) - (b.line ?? 0);

  return {
    errors: all.flatMap(({ errors = [] }) => errors).sort(byLine),
    warnings: all.flatMap(({ warnings = [] }) => warnings).sort(byLine),
  };
}

export function batchProblem(code: ProblemCode, message: string): Problem {
  return { line: null, column: null, code, message };
}

export function rowProblem(
  { line }: { line: number },
  code: ProblemCode,
  message: string,
  column: string | null = null,
): Problem {
  return { line, column, code, message };
}
