import type { ButtonProps } from '@mantine/core';
import type { ReactNode } from 'react';
import type { SettingsChange } from '../../shared/settings.ts';
import { useApi } from '../api/api.tsx';
import { useNetwork } from '../api/network.ts';
import { ConfirmButton } from '../components/confirm-button.tsx';

type Props = {
  noun: 'account' | 'chain' | 'token' | 'market';
  name: string;
  change: SettingsChange;
  trigger: ButtonProps;
  /** What the removal leaves behind. */
  children: string;
};

export function RemoveButton({ noun, name, change, trigger, children }: Props): ReactNode {
  const api = useApi();
  const { network } = useNetwork();

  return (
    <ConfirmButton
      trigger={{ ...trigger, 'aria-label': `Remove ${name}` }}
      label="Remove"
      question={`Remove ${name}?`}
      confirm={`Remove the ${noun}`}
      perform={() => api.settings.change.call(change)}
    >
      {children} Its transfers stay in the journal.
      {network === 'practice' && ' The practice network will not put it back.'}
    </ConfirmButton>
  );
}
