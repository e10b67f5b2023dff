import { ORPCError } from '@orpc/client';
import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { useApi } from '../../api/api.tsx';
import { Failure } from '../../components/failure.tsx';
import { Loading } from '../../components/loading.tsx';
import { Notice } from '../../components/notice.tsx';
import { Screen } from '../../components/screen.tsx';
import { BATCHES } from '../../routing/paths.ts';
import { awaitsApproval } from '../batch-state.ts';
import { ProgressScreen } from './progress-screen.tsx';
import { ReviewScreen } from './review-screen.tsx';

/** One batch: its review while it awaits approval, and its progress from then on. */
export function BatchScreen({ id }: { id: string }): ReactNode {
  const options = useApi().batches.get.queryOptions({ input: { batch: id } });
  const { data: batch, error, refetch } = useQuery(options);

  if (batch && !error) {
    return awaitsApproval(batch) ? (
      <ReviewScreen batch={batch} />
    ) : (
      <ProgressScreen batch={batch} />
    );
  }

  // The usual "This moved no money" would be read as being about the batch.
  const isUnknown = error instanceof ORPCError && error.code === 'REFUSED';

  return (
    <Screen title="Batch" parent={BATCHES}>
      {isUnknown ? (
        <Notice tone="bad" title="The batch could not be read">
          {error.message} If a backup was restored, the batch may have been paid all the same.
        </Notice>
      ) : (
        <Failure title="The batch could not be read" error={error} onRetry={refetch} />
      )}
      {!error && <Loading>Reading the journal…</Loading>}
    </Screen>
  );
}
