import { Button } from '@mantine/core';
import type { ReactNode } from 'react';
import { waitingIn } from '../../shared/waiting.ts';
import { inDeskWords } from '../../shared/words.ts';
import { explainFailure } from '../api/explain-failure.ts';
import { Notice } from './notice.tsx';

type Props = {
  title: string;
  error: Error | null;
  /** The call that failed signs something. */
  spends?: boolean;
  onRetry?: () => void;
};

/** A failed call, if there is one. */
export function Failure({ title, error, spends = false, onRetry }: Props): ReactNode {
  if (!error) return null;

  if (waitingIn(error)) {
    return (
      <Notice tone="active" title="It waits for a second admin">
        {error.message} They find it in Settings, under Waiting.
      </Notice>
    );
  }

  const { cause, advice, retry } = explainFailure(error, spends);
  const action = retry && onRetry && (
    <Button variant="default" size="xs" onClick={() => onRetry()}>
      Try again
    </Button>
  );

  return (
    <Notice tone="bad" title={title} action={action}>
      {inDeskWords(cause)} {advice}
    </Notice>
  );
}
