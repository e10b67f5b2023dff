import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { useApi } from '../api/api.tsx';
import { Copyable } from '../components/copyable.tsx';
import { Failure } from '../components/failure.tsx';
import { Notice } from '../components/notice.tsx';
import { Prose } from '../components/prose.tsx';

const AGAIN_AFTER_MS = 1_500;

const BADGES = {
  waiting: { tone: 'active', title: 'Signed' },
  done: { tone: 'good', title: 'It went through' },
  failed: { tone: 'bad', title: 'It did not go through' },
} as const;

/** Follows a remedy that has been signed to its block. */
export function RemedyProgress({ digest }: { digest: string }): ReactNode {
  const { data, error, refetch } = useQuery(
    useApi().remedies.outcome.queryOptions({
      input: { digest },
      refetchInterval: ({ state }) =>
        (state.data?.state ?? 'waiting') === 'waiting' && AGAIN_AFTER_MS,
    }),
  );

  return (
    <>
      <Notice {...BADGES[data?.state ?? 'waiting']}>
        {data && <Prose>{data.words}</Prose>} {data?.tx && <Copyable value={data.tx} />}
      </Notice>
      <Failure title="Its outcome could not be read" error={error} onRetry={refetch} />
    </>
  );
}
