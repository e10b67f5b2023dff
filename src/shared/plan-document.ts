import type { PlanResult } from './views.ts';

/** A plan as `--json` and /v1 give it. Scripts rely on these names: only add to them. */
export function planDocument({ batch, transfers, errors, warnings }: PlanResult): object {
  const { errors: _, warnings: __, ...review } = batch?.review ?? {};
  return {
    batch: batch?.id ?? null,
    transfers,
    errors,
    warnings,
    review: batch && review,
    figures: batch?.figures ?? null,
  };
}
