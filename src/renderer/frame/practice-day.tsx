import { Button, Input } from '@mantine/core';
import type { ReactNode } from 'react';
import { Notice } from '../components/notice.tsx';
import { usePracticeDay } from './use-practice-day.ts';

export function PracticeDay(): ReactNode {
  const { run, running, error } = usePracticeDay();

  return (
    <>
      <Input.Wrapper
        label="Practice day"
        labelElement="div"
        description="Pays over every rail, and some transfers go wrong. It takes a few seconds, and moves the clock 28 hours."
      >
        {/* Not `disabled`, which would drop the focus, so that Escape would stop working. */}
        <Button
          variant="default"
          size="xs"
          mt={8}
          fullWidth
          c={running ? 'dimmed' : undefined}
          aria-disabled={running}
          data-disabled={running || undefined}
          onClick={run}
        >
          {running ? 'Running the day…' : 'Run a practice day'}
        </Button>
      </Input.Wrapper>
      {error && (
        <Notice tone="bad" title="The practice day has stopped">
          {error} Whatever it had sent is in Batches.
        </Notice>
      )}
    </>
  );
}
