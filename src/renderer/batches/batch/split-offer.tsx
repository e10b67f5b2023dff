import { Group } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { useLocation } from 'wouter';
import { asksForParts, type Split } from '../../../shared/parts.ts';
import type { BatchView } from '../../../shared/views.ts';
import { useApi } from '../../api/api.tsx';
import { useAction } from '../../api/use-action.ts';
import { ActionButton } from '../../components/action-button.tsx';
import { Failure } from '../../components/failure.tsx';
import { Notice } from '../../components/notice.tsx';
import { SplitFields } from '../../components/split-fields.tsx';
import { paths } from '../../routing/paths.ts';
import { ProblemLines } from './problem-lines.tsx';

/** Offers to send a draft's large transfers in parts. */
export function SplitOffer({ batch }: { batch: BatchView }): ReactNode {
  const api = useApi();
  const [, navigate] = useLocation();
  const [split, setSplit] = useState<Split>({});
  const apply = useAction(async () => {
    const from = window.location.href;
    const result = await api.batches.split.call({ batch: batch.id, ...split });

    // The draft is discarded by now, which may have unmounted this.
    if (result.batch && window.location.href === from)
      navigate(paths.batch(result.batch.id), { replace: true });
    return result;
  });

  if (!batch.review.warnings.some(({ code }) => code === 'large_transfer')) return null;

  return (
    <>
      <Notice tone="neutral" title="Send each large transfer in parts?">
        Each part is signed once the one before is delivered, and has its own fee.
        <Group gap={8} align="flex-end" mt={4}>
          <SplitFields split={split} onChange={setSplit} />
          <ActionButton action={apply} variant="default" disabled={!asksForParts(split)}>
            Split and simulate
          </ActionButton>
        </Group>
      </Notice>
      <Failure title="Nothing was split" error={apply.error} />
      {apply.result?.batch === null && (
        <Notice tone="bad" title="Nothing was split">
          <ProblemLines problems={apply.result.errors} />
        </Notice>
      )}
    </>
  );
}
