import type { Check, Scope, Verdict } from '../../../../shared/doctor.ts';
import { failed } from '../../../../shared/doctor.ts';
import { orFailure } from '../../../../shared/errors.ts';
import type { Probe } from '../../../rails/kit/checks.ts';

/** A check that gets no answer has failed. */
export async function check(
  subject: string,
  scope: Scope,
  work: () => Promise<Verdict>,
): Promise<Check> {
  const verdict = await orFailure(work);
  return { subject, scope, ...('failure' in verdict ? failed(verdict.failure) : verdict) };
}

export function runProbe({ subject, scope, run }: Probe): Promise<Check> {
  return check(subject, scope, run);
}
