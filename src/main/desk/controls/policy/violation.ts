import type { Draft } from '../../../../shared/draft.ts';
import { type Problem, rowProblem } from '../../../../shared/problem.ts';

/** `rule` is the key of the violated rule in the account's policy. */
export function violation({ row }: Draft, rule: string, words: string, column: string): Problem {
  return rowProblem(row, 'policy', `${words} (policy.${rule})`, column);
}
