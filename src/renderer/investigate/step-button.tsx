import { Button, Group } from '@mantine/core';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { Diagnosed, Finding } from '../../shared/investigation.ts';
import { useApi } from '../api/api.tsx';
import { isWatched, useNetwork } from '../api/network.ts';
import { useAction } from '../api/use-action.ts';
import { ActionButton } from '../components/action-button.tsx';
import { Allowed } from '../components/allowed.tsx';
import { RemedyButtons } from '../remedies/remedy-buttons.tsx';
import { paths } from '../routing/paths.ts';
import { useOpenTransfer } from '../routing/use-open-transfer.ts';

/** The button for a finding's next step, once that step is available. */
export function StepButton({
  transfer,
  finding: { code, step },
}: {
  transfer: Diagnosed;
  finding: Finding;
}): ReactNode {
  const { id, batch, canResend, diagnosis } = transfer;
  const api = useApi();
  const watched = isWatched(useNetwork(), transfer.account);
  const { hrefOf } = useOpenTransfer();
  const sync = useAction(() => api.sync.call({}));

  const link = (href: string, label: string): ReactNode => (
    <Button component={Link} href={href} variant="default" size="xs">
      {label}
    </Button>
  );

  return (
    <Group gap={8} wrap="nowrap">
      {step === 'publish' && link(paths.batch(batch), 'Open the batch')}
      {step === 'resend' && canResend && !watched && link(hrefOf(id), 'Resend…')}
      {step === 'sync' && (
        <Allowed to="publish">
          <ActionButton action={sync} size="xs">
            Sync now
          </ActionButton>
        </Allowed>
      )}
      <RemedyButtons transfer={transfer} suggested={step} withOthers={code === diagnosis.code} />
    </Group>
  );
}
