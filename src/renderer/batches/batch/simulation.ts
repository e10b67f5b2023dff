import type { Review } from '../../../shared/batch.ts';
import type { Problem } from '../../../shared/problem.ts';
import { type Badge, SIMULATION_BADGES } from '../../format/statuses.ts';

export function isUnsimulated({ errors, warnings }: Review): boolean {
  return [...errors, ...warnings].some(({ code }) => code === 'not_simulated');
}

/** The simulation of a whole batch, which is as good as that of its worst transfer. */
export function simulationOf(review: Review): Badge {
  const fails = ({ code }: Problem): boolean => code === 'would_revert' || code === 'shortfall';

  if (review.errors.some(fails)) return SIMULATION_BADGES.failed;
  return isUnsimulated(review) ? SIMULATION_BADGES.unavailable : SIMULATION_BADGES.passed;
}
