import { Button } from '@mantine/core';
import { useDisclosure } from '@mantine/hooks';
import type { ReactNode } from 'react';
import { useLocation } from 'wouter';
import type { ResendAdvice, TransferView } from '../../../shared/views.ts';
import { inDeskWords } from '../../../shared/words.ts';
import { useApi } from '../../api/api.tsx';
import { isWatched, useNetwork } from '../../api/network.ts';
import { useAction } from '../../api/use-action.ts';
import { Failure } from '../../components/failure.tsx';
import { ReasonDialog } from '../../components/form/reason-dialog.tsx';
import { Notice } from '../../components/notice.tsx';
import { paths } from '../../routing/paths.ts';

const TITLES: Record<ResendAdvice['verdict'], string> = {
  safe: 'The recipient has not been paid',
  wait: 'Do not pay it again yet',
  unknown: 'This desk cannot tell whether it is still owed',
  dismissed: 'It was dismissed',
};

/**
 * Plans the same payment again, and opens that plan for review. Planning clears `canResend`, so the
 * component must stay mounted without its button, or the plan would never open.
 */
export function Resend({ transfer }: { transfer: TransferView }): ReactNode {
  const { id, canResend, resendAdvice: advice } = transfer;
  const api = useApi();
  const watched = isWatched(useNetwork(), transfer.account);
  const [, navigate] = useLocation();
  const [overruling, { open, close }] = useDisclosure();

  const resend = useAction(
    (why?: { reason: string }) => api.transfers.resend.call({ id, overrule: why?.reason }),
    ({ batch }) => (batch ? navigate(paths.batch(batch.id)) : close()),
  );
  const refusal = resend.result?.errors.map(({ message }) => message).join(' ');

  const button = canResend && !watched && (
    <Button
      variant="default"
      size="xs"
      loading={resend.busy}
      onClick={advice?.verdict === 'dismissed' ? open : () => resend.run(undefined)}
    >
      {advice?.verdict === 'dismissed' ? 'Overrule…' : 'Resend…'}
    </Button>
  );

  return (
    <>
      {advice && (
        <Notice
          tone={advice.verdict === 'safe' ? 'neutral' : 'warn'}
          title={TITLES[advice.verdict]}
          action={button}
        >
          {inDeskWords(advice.reason)}
          {watched && ' Its account is only watched, so it cannot be resent from here.'}
        </Notice>
      )}
      {overruling && (
        <ReasonDialog
          title="Overrule the dismissal?"
          submit="Plan the resend"
          action={resend}
          onClose={close}
        >
          If it was settled elsewhere, the recipient will be paid twice. Nothing is signed until you
          approve the new plan.
        </ReasonDialog>
      )}
      {refusal && (
        <Notice tone="bad" title="The resend could not be planned">
          {inDeskWords(refusal)} No money moved.
        </Notice>
      )}
      <Failure title="The resend could not be planned" error={overruling ? null : resend.error} />
    </>
  );
}
