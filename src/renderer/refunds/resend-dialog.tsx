import { Button, Group, Modal, NativeSelect, Stack, Text } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { Link, useLocation } from 'wouter';
import { counted } from '../../shared/words.ts';
import { useApi } from '../api/api.tsx';
import { useNetwork } from '../api/network.ts';
import { useRailChoices } from '../api/rails.ts';
import { useAction } from '../api/use-action.ts';
import { ActionButton } from '../components/action-button.tsx';
import { Allowed } from '../components/allowed.tsx';
import { Failure } from '../components/failure.tsx';
import { Notice } from '../components/notice.tsx';
import { useReturnFocus } from '../components/use-return-focus.ts';
import { paths } from '../routing/paths.ts';
import { Refusals } from './refusals.tsx';

type Props = { of: { ids: string[] } | { batch: string }; onClose(): void };

/** Plans one batch of all that is safe to pay again. If anything unpaid is left out, it says why first. */
export function ResendDialog({ of, onClose }: Props): ReactNode {
  useReturnFocus();

  const api = useApi();
  const [, navigate] = useLocation();
  const rails = useRailChoices(useNetwork().rails);
  const [rail, setRail] = useState('');

  const plan = useAction(
    () => api.transfers.resendMany.call({ ...of, rail: rail || undefined }),
    ({ batch, refusals }) => {
      if (!batch || refusals.some(({ paid }) => !paid)) return;
      onClose();
      navigate(paths.batch(batch.id));
    },
  );
  const { batch, transfers = [], refusals = [], errors = [] } = plan.result ?? {};
  const unpaid = refusals.filter(({ paid }) => !paid);
  const paid = refusals.length - unpaid.length;
  const isNew = transfers.some(({ status }) => status === 'planned');

  return (
    <Modal
      opened
      onClose={onClose}
      title={
        'ids' in of ? `Resend ${counted(of.ids.length, 'transfer')}` : 'Resend what was not paid'
      }
      size={640}
      padding="lg"
    >
      <Stack>
        {batch ? (
          <Notice
            tone="good"
            title={`${counted(transfers.length, 'transfer')} ${isNew ? 'planned again' : 'resent already'}`}
          >
            {isNew && 'Nothing is signed until you approve the batch.'}
          </Notice>
        ) : (
          <>
            <Text>
              Each transfer is checked on the chains. Those that can never be delivered go into one
              new batch, for you to review. The rest are left out, each with its reason.
            </Text>
            <NativeSelect
              label="Rail"
              data={[{ value: '', label: 'Chosen as before' }, ...rails]}
              value={rail}
              onChange={({ target }) => setRail(target.value)}
            />
          </>
        )}
        {batch === null && (
          <Notice tone="neutral" title="Nothing was planned">
            {errors.map(({ message }) => message).join(' ')} No money moved.
          </Notice>
        )}
        <Refusals refusals={unpaid} verb="resent" />
        {paid > 0 && (
          <Text c="dimmed">Left out, and paid already: {counted(paid, 'transfer')}.</Text>
        )}
        <Failure title="The resend could not be planned" error={plan.error} />

        <Group justify="flex-end" gap="xs">
          <Button variant="default" onClick={onClose}>
            {plan.result ? 'Close' : 'Go back'}
          </Button>
          {batch ? (
            <Button component={Link} href={paths.batch(batch.id)} onClick={onClose}>
              {isNew ? 'Review the batch' : 'Open the batch'}
            </Button>
          ) : (
            <Allowed to="plan">
              <ActionButton action={plan}>Plan the resend</ActionButton>
            </Allowed>
          )}
        </Group>
      </Stack>
    </Modal>
  );
}
