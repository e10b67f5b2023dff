import { useQuery } from '@tanstack/react-query';
import { useLocation } from 'wouter';
import type { BatchView } from '../../../shared/views.ts';
import { useApi } from '../../api/api.tsx';
import { type Action, useAction } from '../../api/use-action.ts';
import { paths } from '../../routing/paths.ts';
import { withFindings } from '../draft.ts';
import { useDraftOpener } from '../opening/draft-opener.tsx';
import { useStoreDraft } from '../stored-draft.ts';

/**
 * Reopens an unsigned batch in the editor, with its errors. Null if it did not come from a file.
 */
export function useEditFile({ id, options, review }: BatchView): Action | null {
  const api = useApi();
  const [, navigate] = useLocation();
  const store = useStoreDraft();
  const { mayReplace } = useDraftOpener();

  const { data: source } = useQuery({
    // A key of its own, since a batch's file never changes and can be large.
    queryKey: ['source', id],
    queryFn: ({ signal }) => api.batches.source.call({ batch: id }, { signal }),
    gcTime: 0,
  });

  const edit = useAction(async () => {
    if (!source || !(await mayReplace())) return;

    const draft = { ...source, options: { ...options, editOf: id }, pinned: [] };
    await store.mutateAsync(withFindings(draft, review));
    // Discarding frees the references, which the corrected file will want.
    await api.batches.discard.call({ batch: id });
    navigate(paths.newBatch);
  });

  return source ? edit : null;
}
