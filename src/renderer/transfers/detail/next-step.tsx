import { Button } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { Link } from 'wouter';
import { formatMoney } from '../../../shared/amount.ts';
import type { RemedyStep } from '../../../shared/remedy.ts';
import type { Reclaim } from '../../../shared/transfer-state.ts';
import type { TransferView } from '../../../shared/views.ts';
import { properName } from '../../../shared/words.ts';
import { useApi } from '../../api/api.tsx';
import { useRail } from '../../api/rails.ts';
import { Allowed } from '../../components/allowed.tsx';
import { Countdown } from '../../components/countdown.tsx';
import { Notice } from '../../components/notice.tsx';
import { Prose } from '../../components/prose.tsx';
import { RemedyDialog } from '../../remedies/remedy-dialog.tsx';
import { paths } from '../../routing/paths.ts';
import { Attention } from './attention.tsx';
import { Resend } from './resend.tsx';
import { Successor } from './successor.tsx';

type Props = { transfer: TransferView; onRefund(): void };

/** Answers "must I do anything", with a button wherever the answer is yes. */
export function NextStep({ transfer, onRefund }: Props): ReactNode {
  const { id, batch, status, reclaim, resentAs, completable } = transfer;
  const [step, setStep] = useState<RemedyStep | null>(null);
  const awaits = transfer.part?.awaits;

  return (
    <>
      {status === 'planned' && (
        <Notice
          tone="active"
          title={awaits ? 'It goes out after the parts before it' : 'It goes out with its batch'}
          action={<GoTo href={paths.batch(batch)}>Open the batch</GoTo>}
        />
      )}
      {completable && <Completing transfer={transfer} onComplete={() => setStep('complete')} />}
      {(status === 'sending' || status === 'in_flight') && !completable && (
        <Notice tone="active" title="Nothing to do. Waybill is following it." />
      )}
      {status === 'attention' && <Attention transfer={transfer} />}
      {reclaim && (
        <Reclaiming
          transfer={transfer}
          reclaim={reclaim}
          onRefund={onRefund}
          onCancel={() => setStep('cancel-intent')}
        />
      )}
      {step && <RemedyDialog id={id} step={step} onClose={() => setStep(null)} />}
      <Allowed to="plan">
        <Resend transfer={transfer} />
      </Allowed>
      {resentAs !== null && <Successor id={resentAs} />}
    </>
  );
}

function Completing({
  transfer: { id, chain },
  onComplete,
}: {
  transfer: TransferView;
  onComplete(): void;
}): ReactNode {
  // The journal does not know whether the destination would refuse the step now.
  const { data } = useQuery(useApi().support.diagnose.queryOptions({ input: { id }, gcTime: 0 }));
  const isBlocked = data?.diagnosis.remedies.includes('complete') === false;

  const button = !isBlocked && (
    <Allowed to="remedy">
      <Button size="xs" onClick={onComplete}>
        Complete…
      </Button>
    </Allowed>
  );
  return (
    <Notice tone="warn" title={`It waits to be completed on ${properName(chain)}`} action={button}>
      {isBlocked ? (
        <Prose>{data.diagnosis.summary}</Prose>
      ) : (
        'Anybody may take that step. It costs only gas, and pays the recipient once.'
      )}
    </Notice>
  );
}

type ReclaimingProps = Props & { reclaim: Reclaim; onCancel(): void };

function Reclaiming({
  transfer: { from, rail },
  reclaim,
  onRefund,
  onCancel,
}: ReclaimingProps): ReactNode {
  const money = formatMoney({ ...from, amount: reclaim.amount });
  const { returning } = useRail(rail);

  switch (reclaim.state) {
    case 'now': {
      const button = (
        <Button size="xs" onClick={onRefund}>
          Simulate the refund
        </Button>
      );
      return <Notice tone="warn" title={`${money} can be reclaimed now`} action={button} />;
    }

    case 'later': {
      const button = reclaim.early === 'possible' && (
        <Allowed to="investigate">
          <Button size="xs" onClick={onCancel}>
            Refund early…
          </Button>
        </Allowed>
      );
      return (
        <Notice tone="neutral" title="Nothing to reclaim yet" action={button}>
          {money} can be reclaimed <Countdown chain={from.chain} until={reclaim.from} />.
          {reclaim.early === 'possible' && ' Cancelling its intent opens the escrow sooner.'}
          {reclaim.early === 'begun' &&
            ' Its escrow opens sooner, once its cancellation is proven.'}
        </Notice>
      );
    }

    case 'returning':
      return (
        <Notice tone="active" title={`${money} is on its way back`}>
          {returning && (
            <>
              {returning.text}
              {returning.countdown && (
                <>
                  {' '}
                  <Countdown chain={from.chain} until={reclaim.from} />
                </>
              )}
              . There is nothing to claim.
            </>
          )}
        </Notice>
      );
  }
}

function GoTo({ href, children }: { href: string; children: string }): ReactNode {
  return (
    <Button component={Link} href={href} variant="default" size="xs">
      {children}
    </Button>
  );
}
