import { Button, Group, Modal, Stack, Text } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { effectOfCancelling } from '../../../shared/cancellation.ts';
import { familyByForm } from '../../../shared/families/addresses.ts';
import type { Status } from '../../../shared/transfer-state.ts';
import type { BatchView } from '../../../shared/views.ts';
import { counted } from '../../../shared/words.ts';
import { useApi } from '../../api/api.tsx';
import { ActionButton } from '../../components/action-button.tsx';
import { Failure } from '../../components/failure.tsx';
import { useReturnFocus } from '../../components/use-return-focus.ts';
import { countOf } from '../batch-state.ts';
import type { Stop, StopKind } from './use-stop.ts';

type Wording = { label: string; question: string; effect: string; stops: Status[] };

export const STOPS: Record<StopKind, Wording> = {
  discard: {
    label: 'Discard',
    question: 'Discard what is unsigned?',
    effect:
      'Transfers that are not signed yet will never be sent, and their references become free. ' +
      'Whatever is already signed carries on.',
    stops: ['planned'],
  },
  cancel: {
    label: 'Cancel',
    question: 'Cancel what is not in a block?',
    effect: 'Unsigned transfers are discarded.',
    stops: ['planned', 'sending'],
  },
};

type Props = { batch: BatchView; stop: Stop; kind: StopKind; paused: boolean };

export function StopDialog({ batch, stop: { confirm, goBack }, kind, paused }: Props): ReactNode {
  useReturnFocus();
  const { label, question, effect, stops } = STOPS[kind];
  const count = countOf(batch, stops);

  function close(): void {
    // Resuming in the middle of a discard could let one more wave be signed.
    if (!confirm.busy) goBack.run();
  }

  return (
    <Modal opened onClose={close} title={question}>
      <Stack>
        <Text>{effect}</Text>
        {kind === 'cancel' && <EffectOnSigned batch={batch.id} />}
        {paused && <Text>Signing is paused while you decide, and goes on if you go back.</Text>}
        <Failure title="That did not work" error={confirm.error} spends={kind === 'cancel'} />
        <Group justify="flex-end" gap="xs">
          <Button variant="default" onClick={close} data-autofocus>
            Go back
          </Button>
          <ActionButton color="red" action={confirm} disabled={count === 0}>
            {label} {counted(count, 'transfer')}
          </ActionButton>
        </Group>
      </Stack>
    </Modal>
  );
}

function EffectOnSigned({ batch }: { batch: string }): ReactNode {
  const options = useApi().transfers.list.queryOptions({ input: { batch, status: ['sending'] } });
  const signed = useQuery(options).data?.transfers ?? [];
  if (signed.length === 0) return null;

  return (
    <Text>
      {effectOfCancelling(signed)}
      {signed.some(({ account }) => familyByForm(account) === 'evm') &&
        " A Safe's file cannot be called back: its owners must reject it."}
    </Text>
  );
}
