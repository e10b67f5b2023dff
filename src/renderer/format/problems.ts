import type { ProblemCode } from '../../shared/problem.ts';
import { listed } from '../../shared/words.ts';

/** The heading for each kind of problem. */
export const PROBLEM_HEADINGS: Record<ProblemCode, string> = {
  bad_file: 'The file cannot be read',
  bad_value: 'A value is wrong',
  unknown_column: 'A column is ignored',
  column_matters: 'A column may change what a row means',
  file_changed: 'The file was changed',
  comment_changed: 'A comment may have been changed',
  ignored: 'A line is not paid',
  decimal_mark: 'An amount could be read two ways',
  assumed: 'How the file was read',
  named: 'Recipients given by name',
  name_moved: 'A name has changed since this was planned',
  frozen_recipient: 'The recipient is frozen',
  listed_recipient: 'A beneficiary is on a screening list',
  bad_recipient: 'The address cannot be paid',
  program_recipient: 'The recipient belongs to a program',
  unused_address: 'The address has never been used',
  rent_again: 'Rent is paid again',
  reference_in_use: 'A reference is in use on other terms',
  already_paid: 'Already paid, and left out',
  repeat: 'Repeated payments',
  new_recipient: 'New recipients',
  changed_address: 'An address has changed',
  unlisted_chain: 'The payee does not list this chain',
  unusual_amount: 'Unusual amounts',
  missing_payee: 'Paid last time, and missing now',
  no_rate: 'A rate is needed',
  converted: 'Invoices are converted',
  dated: 'Some rows wait for their day',
  as_planned: 'The plan stays as it was',
  look_alike: 'Looks like another address',
  recent_payment: 'Paid recently',
  found_payment: 'May have been paid already',
  may_be_settled: 'May have been settled already',
  token_recipient: 'The recipient is a token',
  no_code: 'No contract on the destination',
  no_comment: 'A memo is not sent',
  bad_action: 'An action cannot be planned',
  nothing_back: 'A call gives nothing back',
  fee_may_rise: 'Fees may rise before signing',
  large_transfer: 'Large transfers',
  not_split: 'Nothing was split',
  high_fee: 'High fees',
  unverified: 'The quote cannot be checked in full',
  not_quoted: 'No solver has quoted it',
  refund_elsewhere: 'A refund may land on another chain',
  no_refund: 'The rail gives no refunds',
  no_rail: 'No rail can carry this',
  policy: "The account's policy refuses this",
  needs_approval: 'Approvers must sign this first',
  over_limit: 'Over the daily limit',
  unknown_approver: 'An approver is not a known user',
  fee_over_cap: 'A fee is over the cap',
  price_moved: 'The price has moved',
  superseded: 'The batch has changed',
  discarded: 'Discarded before',
  bad_config: 'The configuration is at fault',
  shortfall: 'The account is short',
  would_revert: 'This would fail on the chain',
  not_simulated: 'Could not simulate',
  journal_behind: 'The journal may be behind the account',
  home_unchecked: 'The home needs a check-up',
  history_unchecked: 'A chain could not be checked',
};

const LINES_NAMED = 5;

/** `line 2`, `lines 2 and 4`, or for many, `lines 2, 3, 4, 5, 6 and 94 more`. */
export function spokenLines(lines: readonly number[]): string {
  const more = lines.length - LINES_NAMED;
  const named = lines.slice(0, LINES_NAMED).map(String);
  if (more > 0) named.push(`${more.toLocaleString('en-US')} more`);
  return `${lines.length > 1 ? 'lines' : 'line'} ${listed(named)}`;
}

/** A note says how the batch is paid, and not that anything is amiss. */
export function isNote(code: ProblemCode): boolean {
  return code === 'converted' || code === 'dated';
}
