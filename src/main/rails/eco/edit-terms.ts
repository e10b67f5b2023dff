import type { ConfigInput } from '../../../shared/config.ts';
import { RefusedError } from '../../../shared/errors.ts';
import { MOST_WAIT_SECONDS, type SettingsChange } from '../../../shared/settings.ts';

/** The edit of config.json that Eco's settings form asks for. */
export function editEcoTerms(
  change: Extract<SettingsChange, { kind: 'eco' }>,
): (file: ConfigInput) => void {
  const { kind: _, rewardBps, ...times } = change;
  if (Math.max(times.fillSeconds, times.proofSeconds) > MOST_WAIT_SECONDS)
    throw new RefusedError(
      'Nothing was saved, since a time to deliver or to prove may be 30 days at most.',
    );

  return (file) => {
    file.rails = {
      ...file.rails,
      eco: { ...file.rails?.eco, ...times, rewardBps: rewardBps ?? undefined },
    };
  };
}
