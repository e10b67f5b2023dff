import { Text } from '@mantine/core';
import type { ReactNode } from 'react';
import type { TransferView } from '../../../shared/views.ts';
import { OnFailure } from '../../components/actions/on-failure.tsx';
import { Steps } from '../../components/actions/steps.tsx';
import { Section } from '../../components/section.tsx';

/** The actions as requested and simulated. Their actual result is shown with the books. */
export function ActionSection({ transfer }: { transfer: TransferView }): ReactNode {
  const { actions, simulation, token } = transfer;
  if (!actions) return null;

  return (
    <Section order={3} title="Actions, as simulated">
      {actions.recipe !== null && <Text c="dimmed">From the recipe “{actions.recipe}”.</Text>}
      <Steps actions={actions} traces={simulation.actions} />
      <OnFailure token={token} fallback={actions.fallback} />
    </Section>
  );
}
