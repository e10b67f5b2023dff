import { hashKey } from '@tanstack/react-query';
import { useLocation } from 'wouter';
import type { Composition } from '../../shared/compose.ts';
import type { Problem } from '../../shared/problem.ts';
import type { BatchView } from '../../shared/views.ts';
import { useApi } from '../api/api.tsx';
import { useAction } from '../api/use-action.ts';
import { countOf } from '../batches/batch-state.ts';
import { paths } from '../routing/paths.ts';

type Addition = {
  composition: Composition;
  /** Undefined opens a new batch, under `name`. */
  draft: BatchView | undefined;
  name: string;
  /** Runs even if the person has left the screen, so that the form is not there to add twice. */
  onAdded(batch: string): void;
};

export type Add = {
  run(): void;
  reset(): void;
  busy: boolean;
  error: Error | null;
  /** Why the form's current contents were not added. */
  refusal: Problem[] | null;
};

/** Adds the transfer to its batch, and leads on to that batch's review. */
export function useAdd({ composition, draft, name, onAdded }: Addition): Add {
  const api = useApi();
  const [, navigate] = useLocation();
  const key = hashKey([composition, draft?.id]);

  const { run, reset, busy, error, result } = useAction(
    async () => {
      const into = draft ? { batch: draft.id } : { name };
      const { batch, errors } = await api.compose.add.call({ ...composition, into });

      if (batch) onAdded(batch.id);
      return { key, batch, errors: errors.map((problem) => attribute(problem, draft)) };
    },
    ({ batch }) => batch && navigate(paths.batch(batch.id)),
  );

  const refused = result?.key === key && result.batch === null;
  return { run, reset, busy, error, refusal: refused ? result.errors : null };
}

/**
 * Adding reprices the whole draft. An error in an earlier row must not be shown on this form's
 * fields.
 */
function attribute(problem: Problem, draft: BatchView | undefined): Problem {
  const { line, message } = problem;
  if (!draft || line === null || line > countOf(draft)) return problem;

  return { ...problem, column: null, message: `Line ${line} of the batch: ${message}` };
}
