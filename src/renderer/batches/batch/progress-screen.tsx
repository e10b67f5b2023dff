import { Button } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { Link } from 'wouter';
import { spokenDated, spokenStop } from '../../../shared/batch-figures.ts';
import { visible } from '../../../shared/parsed.ts';
import { spokenStopped } from '../../../shared/parts.ts';
import type { BatchView, Stopped } from '../../../shared/views.ts';
import { counted, inDeskWords, spokenTime } from '../../../shared/words.ts';
import { useApi } from '../../api/api.tsx';
import { useAction } from '../../api/use-action.ts';
import { RepeatButton, useRepeat } from '../../automation/repeat-button.tsx';
import { ActionButton } from '../../components/action-button.tsx';
import { Allowed } from '../../components/allowed.tsx';
import { ConfirmButton } from '../../components/confirm-button.tsx';
import { Failure } from '../../components/failure.tsx';
import { Notice } from '../../components/notice.tsx';
import { SafeFiles } from '../../components/safe-files.tsx';
import { Screen } from '../../components/screen.tsx';
import { Tag } from '../../components/tag.tsx';
import { ResendDialog } from '../../refunds/resend-dialog.tsx';
import { BATCHES, paths } from '../../routing/paths.ts';
import { badgeOf, countOf } from '../batch-state.ts';
import { HeldNotice } from './held-notice.tsx';
import { ProgressTable } from './progress-table.tsx';
import { StatusSummary } from './status-summary.tsx';
import { STOPS, StopDialog } from './stop-dialog.tsx';
import { type StopKind, useStop } from './use-stop.ts';

/** A batch that has been approved, followed live. */
export function ProgressScreen({ batch }: { batch: BatchView }): ReactNode {
  const api = useApi();
  const pause = useAction(() => api.batches.pause.call({ batch: batch.id }));
  const resume = useAction(() => api.batches.resume.call({ batch: batch.id }));
  const stop = useStop(batch);
  const repeat = useRepeat(batch);
  const [resending, setResending] = useState(false);

  const unsigned = countOf(batch, ['planned']);
  // What is `sending` may be waiting for its wallet app to be asked again.
  const paused = batch.approval === 'paused' && countOf(batch, ['planned', 'sending']) > 0;
  const isRepeatable =
    countOf(batch, ['planned', 'sending']) === 0 &&
    batch.source !== 'found' &&
    batch.figures.state !== 'discarded';

  function stopButton(kind: StopKind): ReactNode {
    const { label, stops } = STOPS[kind];
    const action = { ...stop.ask, run: () => stop.ask.run(kind) };

    return (
      countOf(batch, stops) > 0 && (
        <ActionButton action={action} variant="default">
          {label}
        </ActionButton>
      )
    );
  }

  return (
    <Screen
      title={visible(batch.name)}
      parent={BATCHES}
      tag={<Tag {...badgeOf(batch)} />}
      actions={
        <Allowed to="publish">
          {unsigned > 0 && !paused && (
            <ActionButton action={pause} variant="default">
              Pause
            </ActionButton>
          )}
          {paused && <ActionButton action={resume}>Resume sending</ActionButton>}
          {stopButton('discard')}
          {stopButton('cancel')}
          {hasUnpaid(batch) && (
            <Button variant="default" onClick={() => setResending(true)}>
              Resend unpaid…
            </Button>
          )}
          {isRepeatable && <RepeatButton batch={batch} repeat={repeat} />}
        </Allowed>
      }
    >
      <Failure title="The batch was not paused" error={pause.error ?? stop.ask.error} spends />
      <Failure title="The batch was not resumed" error={resume.error ?? stop.goBack.error} spends />
      <Failure title="No draft was made" error={repeat.error} />
      {stop.ask.result && <StopDialog batch={batch} stop={stop} {...stop.ask.result} />}
      {resending && <ResendDialog of={{ batch: batch.id }} onClose={() => setResending(false)} />}

      <StatusSummary batch={batch} />
      <StopNotice batch={batch} stopped={stop.confirm.result} />
      {paused && (
        <Notice
          tone="warn"
          title={unsigned > 0 ? `Paused, with ${counted(unsigned, 'transfer')} unsigned` : 'Paused'}
        >
          {batch.paused &&
            `${visible(batch.paused.by)} paused it, ${spokenTime(batch.paused.at)}. `}
          No other transfer is signed until you resume. Those already signed carry on unless you
          cancel them, and one that expires may be signed again.
        </Notice>
      )}
      <Allowed to="publish">
        <HeldNotice batch={batch} />
      </Allowed>
      {batch.stopped && (
        <Notice tone="warn" title="A split payment is stopped">
          {spokenStopped(batch.stopped)}
        </Notice>
      )}
      {batch.dated && (
        <Notice tone="active" title="Waiting for a pay date">
          {spokenDated(batch.dated)}
        </Notice>
      )}
      <Resending batch={batch} />
      <SafeFiles batch={batch.id} />
      <Undelivered batch={batch} />
      <ProgressTable batch={batch.id} />
    </Screen>
  );
}

const UNPAID = ['failed', 'refund_pending', 'refundable', 'refunded'] as const;

function hasUnpaid({ figures, resending }: BatchView): boolean {
  return resending === 0 && UNPAID.some((outcome) => figures.outcomes[outcome]);
}

/** What a discard or a cancellation has just done, and what is still open about it. */
function StopNotice({ batch, stopped }: { batch: BatchView; stopped?: Stopped }): ReactNode {
  const { cancelling } = batch.figures;
  if (!stopped && cancelling === 0) return null;

  const title = spokenStop(stopped ?? { discarded: 0, cancelling });
  if (cancelling > 0) {
    return (
      <Notice tone="warn" title={title}>
        Until a block says otherwise, {counted(cancelling, 'transfer')} may still be paid.{' '}
        {stopped?.troubles.map(inDeskWords).join(' ')}
      </Notice>
    );
  }
  return (
    <Notice tone="neutral" title={title}>
      {Boolean(stopped?.cancelling) && 'Those that were cancelled in time read “Failed”.'}
    </Notice>
  );
}

function Resending({ batch: { id, resending } }: { batch: BatchView }): ReactNode {
  const api = useApi();
  if (resending === 0) return null;

  const these = counted(resending, 'transfer');
  const button = (
    <ConfirmButton
      label="Do not send again"
      trigger={{ size: 'xs' }}
      question={`Leave ${these} unpaid?`}
      confirm="Leave them unpaid"
      perform={() => api.batches.discard.call({ batch: id })}
    >
      They stay failed, and can be resent by hand. Anything in this batch that is still unsigned is
      discarded too.
    </ConfirmButton>
  );

  return (
    <Notice tone="warn" title={`Do not pay ${these} another way`} action={button}>
      Their transaction was too large for the node, and was cancelled. Once that is final, the desk
      sends them again in a batch of their own.
    </Notice>
  );
}

function Undelivered({ batch }: { batch: BatchView }): ReactNode {
  const now = countOf(batch, ['refundable']);
  const all = countOf(batch, ['refundable', 'refund_pending']);
  if (all === 0) return null;

  const href = now > 0 ? paths.refunds : `${paths.refunds}?state=later`;
  const button = (
    <Button component={Link} href={href} variant="default" size="xs">
      Go to Refunds
    </Button>
  );

  return (
    <Notice
      tone="warn"
      title={`${counted(all, 'transfer')} did not arrive in time`}
      action={button}
    >
      The money is due back to the account{now > 0 && `, and ${now} can be reclaimed now`}. Open a
      transfer before you pay it another way: on some rails it may still arrive.
    </Notice>
  );
}
