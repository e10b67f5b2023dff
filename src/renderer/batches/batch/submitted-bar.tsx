import { Text } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Submission } from '../../../shared/approval.ts';
import type { Action } from '../../api/use-action.ts';
import { ActionButton } from '../../components/action-button.tsx';

type Props = { submission: Submission; withdraw: Action };

export function SubmittedBar({ submission, withdraw }: Props): ReactNode {
  return (
    <>
      <Text flex={1}>
        {submission.by} submitted this batch. Waybill sends it by itself as soon as it has its
        approvals.
      </Text>
      <ActionButton action={withdraw} variant="default">
        Withdraw
      </ActionButton>
    </>
  );
}
