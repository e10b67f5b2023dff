import { Button, Group } from '@mantine/core';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { PlanResult } from '../../../shared/views.ts';
import { inDeskWords } from '../../../shared/words.ts';
import { ConfirmButton } from '../../components/confirm-button.tsx';
import { Notice } from '../../components/notice.tsx';
import { paths } from '../../routing/paths.ts';

type Props = { result: PlanResult; plan(again: boolean): void };

/** Why a file did not become a batch, with the options other than editing it. */
export function PlanOutcome({ result, plan }: Props): ReactNode {
  const { batch, transfers, errors } = result;

  // Only a row without a reference can be paid again.
  const repeats =
    errors.some(({ code }) => code === 'repeat') ||
    transfers.some(({ reference }) => reference === null);
  // The rest are in the list beside the text.
  const general = errors.filter(({ line }) => line === null);

  const actions = (
    <Group gap={8}>
      {batch && (
        <Button component={Link} href={paths.batch(batch.id)} variant="default">
          Open that batch
        </Button>
      )}
      {repeats && (
        <ConfirmButton
          label="These are new payments"
          question="Pay the same recipients the same amounts again?"
          confirm="Simulate them as new payments"
          perform={async () => plan(true)}
        >
          Rows without a reference will be paid even though they match earlier payments. You will
          review the batch before anything is sent. A row with a reference is never paid twice.
        </ConfirmButton>
      )}
    </Group>
  );

  return (
    <Notice tone={batch ? 'warn' : 'bad'} title={titleOf(batch !== null, repeats)} action={actions}>
      {general.map(({ message }) => (
        <div key={message}>{inDeskWords(message)}</div>
      ))}
      Nothing new was planned, and no money moved.
    </Notice>
  );
}

function titleOf(known: boolean, repeats: boolean): string {
  if (known) return 'This file has been sent before';
  return repeats ? 'Some rows repeat earlier payments' : 'The file cannot be paid as it stands';
}
