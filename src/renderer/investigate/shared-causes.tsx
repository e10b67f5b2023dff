import { Button, Group } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { spokenTotal } from '../../shared/amount.ts';
import { byCause, causeOf } from '../../shared/cases.ts';
import type { Diagnosed } from '../../shared/investigation.ts';
import type { TransferView } from '../../shared/views.ts';
import { counted, properName } from '../../shared/words.ts';
import { useRails } from '../api/rails.ts';
import { Allowed } from '../components/allowed.tsx';
import { Notice } from '../components/notice.tsx';
import { RefundDialog } from '../refunds/refund-dialog.tsx';
import { ResendDialog } from '../refunds/resend-dialog.tsx';
import { titleOf } from './titles.ts';

type Step = { kind: 'refund' | 'resend'; ids: string[] };

type Props = { transfers: readonly Diagnosed[]; selected?: readonly Diagnosed[] };

/** Each cause that several transfers share, and then the selection, with one action for all. */
export function SharedCauses({ transfers, selected = [] }: Props): ReactNode {
  const viewOf = useRails();
  // It is kept here, since a step changes the causes while its dialog is still open.
  const [step, setStep] = useState<Step | null>(null);
  const close = (): void => setStep(null);

  return (
    <>
      {byCause(transfers)
        .filter(({ length }) => length > 1)
        .map((group) => {
          const [{ diagnosis, rail, from, chain }] = group;
          const { label, tone } = titleOf(diagnosis, viewOf(rail));
          const unpaid = group.filter(({ canResend }) => canResend).length;
          const resent = group.filter(({ resentAs }) => resentAs).length;

          return (
            <Notice
              key={causeOf(group[0])}
              tone={tone === 'good' && unpaid > 0 ? 'warn' : tone}
              title={`${counted(group.length, 'transfer')}: ${label}`}
              action={<Steps transfers={group} onStep={setStep} />}
            >
              {spokenTotal(group)} from {properName(from.chain)} to {properName(chain)}, by{' '}
              {viewOf(rail).title}.{unpaid > 0 && ` Not paid again: ${unpaid}.`}
              {resent > 0 && ` Replaced by a resend: ${resent}.`}
            </Notice>
          );
        })}
      {selected.length > 0 && (
        <Notice
          tone="neutral"
          title={`${selected.length} selected`}
          action={<Steps transfers={selected} onStep={setStep} />}
        >
          {spokenTotal(selected)}
        </Notice>
      )}

      {step?.kind === 'refund' && <RefundDialog ids={step.ids} onClose={close} />}
      {step?.kind === 'resend' && <ResendDialog of={{ ids: step.ids }} onClose={close} />}
    </>
  );
}

function Steps({
  transfers,
  onStep,
}: {
  transfers: readonly TransferView[];
  onStep(step: Step): void;
}): ReactNode {
  const refundable = transfers.flatMap(({ id, reclaim }) => (reclaim?.state === 'now' ? id : []));
  const resendable = transfers.flatMap(({ id, canResend }) => (canResend ? id : []));

  return (
    <Group gap={8} wrap="nowrap">
      {refundable.length > 0 && (
        <Button
          variant="default"
          size="xs"
          onClick={() => onStep({ kind: 'refund', ids: refundable })}
        >
          Refund {refundable.length}…
        </Button>
      )}
      {resendable.length > 0 && (
        <Allowed to="plan">
          <Button
            variant="default"
            size="xs"
            onClick={() => onStep({ kind: 'resend', ids: resendable })}
          >
            Resend {resendable.length}…
          </Button>
        </Allowed>
      )}
    </Group>
  );
}
