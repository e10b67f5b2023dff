import { Button, Group, Modal, Stack, TextInput } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { spokenTotal } from '../../shared/amount.ts';
import { counted, inDeskWords } from '../../shared/words.ts';
import { useApi } from '../api/api.tsx';
import { useMay } from '../api/me.ts';
import { useAction } from '../api/use-action.ts';
import { ActionButton } from '../components/action-button.tsx';
import { Allowed } from '../components/allowed.tsx';
import { Failure } from '../components/failure.tsx';
import { isLockedError } from '../components/keys/locked-error.ts';
import { LockedNotice } from '../components/keys/locked-notice.tsx';
import { useKeys } from '../components/keys/use-keys.ts';
import { Loading } from '../components/loading.tsx';
import { Notice } from '../components/notice.tsx';
import { useReturnFocus } from '../components/use-return-focus.ts';
import { RefundSummary } from './refund-summary.tsx';
import { Refusals } from './refusals.tsx';
import { ResendDialog } from './resend-dialog.tsx';

type Props = {
  /** Left out, it means all that can be reclaimed now. */
  ids?: string[];
  onClose(): void;
};

/** Simulates refunds, and then sends exactly those that the simulation showed. */
export function RefundDialog({ ids, onClose }: Props): ReactNode {
  useReturnFocus();

  const api = useApi();
  const preview = useQuery(api.refunds.preview.queryOptions({ input: { ids }, gcTime: 0 }));
  const refunds = preview.data?.refunds ?? [];

  const [reason, setReason] = useState('');

  const send = useAction(() =>
    api.refunds.send.call({
      ids: refunds.map(({ transfer }) => transfer),
      reason: reason.trim() || undefined,
    }),
  );
  const { refusals = [], troubles = [] } = send.result ?? preview.data ?? {};
  const signed = send.result?.transfers.length ?? 0;

  const locked = useKeys().filter(
    (key) => key.locked && refunds.some(({ caller }) => caller === key.address),
  );
  const finished = send.result !== undefined;

  const unpaid = send.result?.transfers.filter(({ resendAdvice }) => resendAdvice) ?? [];
  const mayResend = useMay('plan') && unpaid.some(({ canResend }) => canResend);
  const [resending, setResending] = useState(false);
  if (resending) return <ResendDialog of={{ ids: unpaid.map(({ id }) => id) }} onClose={onClose} />;

  return (
    <Modal opened onClose={onClose} title="Refund" size={760} padding="lg">
      <Stack>
        {preview.isPending && <Loading>Simulating…</Loading>}
        <Failure title="Could not simulate" error={preview.error} onRetry={preview.refetch} />
        {preview.data && !finished && <RefundSummary preview={preview.data} />}
        {refunds.length > 0 && !finished && (
          <TextInput
            label="Reason"
            placeholder="Optional. It is kept in the audit trail."
            maxLength={1_000}
            value={reason}
            onChange={({ target }) => setReason(target.value)}
          />
        )}

        {signed > 0 && (
          <Notice tone="good" title={`${counted(signed, 'refund')} signed`}>
            A transfer reads “Refunded” once its money is seen back in the account.
          </Notice>
        )}
        {!finished &&
          locked.map(({ name }) => (
            <LockedNotice key={name} name={name}>
              Unlock it, and then refund.
            </LockedNotice>
          ))}
        <Refusals refusals={refusals} verb="refunded" />
        {troubles.length > 0 && (
          <Notice tone="warn" title="A chain gave no answer, so this may be incomplete">
            {troubles.map(inDeskWords).join(' ')}
          </Notice>
        )}
        <Failure
          title="The refund was not confirmed"
          error={isLockedError(send.error) ? null : send.error}
          spends
        />

        <Group justify="flex-end" gap="xs">
          <Button variant="default" onClick={onClose}>
            {finished ? 'Done' : 'Go back'}
          </Button>
          {mayResend && (
            // The second click of a double click on "Refund" lands here.
            <Button onClick={({ detail: clicks }) => setResending(clicks <= 1)}>Pay again…</Button>
          )}
          {refunds.length > 0 && !finished && (
            <Allowed to="refund">
              <ActionButton action={send}>
                Refund {spokenTotal(refunds)} from {counted(refunds.length, 'transfer')}
              </ActionButton>
            </Allowed>
          )}
        </Group>
      </Stack>
    </Modal>
  );
}
