import { Anchor, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { explainFailure } from '../api/explain-failure.ts';

type Props = { error: Error | null; onRetry(): void };

/** A panel's failed query. It is low-key, since one failure often hits every panel at once. */
export function Unread({ error, onRetry }: Props): ReactNode {
  if (!error) return null;

  return (
    <Text role="alert" c="dimmed" ta="center" m="auto" p="md" maw={380}>
      <Text span display="block" c="var(--bad)" fw={500}>
        This could not be read
      </Text>
      {explainFailure(error, false).cause}{' '}
      <Anchor component="button" onClick={() => onRetry()}>
        Try again
      </Anchor>
    </Text>
  );
}
