import type { Check, Scope, Verdict } from '../../../../shared/doctor.ts';
import { orFailure } from '../../model/failures.ts';

export const passed = (message: string): Verdict => ({ state: 'passed', message });
export const warning = (message: string): Verdict => ({ state: 'warning', message });
export const failed = (message: string): Verdict => ({ state: 'failed', message });

/** A check that gets no answer has failed. */
export async function check(
  subject: string,
  scope: Scope,
  work: () => Promise<Verdict>,
): Promise<Check> {
  const verdict = await orFailure(work);
  return { subject, scope, ...('failure' in verdict ? failed(verdict.failure) : verdict) };
}
