import { Button } from '@mantine/core';
import { type ReactNode, useMemo } from 'react';
import { Link } from 'wouter';
import { isEndorsed, isReviewCurrent } from '../../../shared/batch.ts';
import { visible } from '../../../shared/parsed.ts';
import { AUTO } from '../../../shared/routing.ts';
import type { BatchView } from '../../../shared/views.ts';
import { counted } from '../../../shared/words.ts';
import { useApi } from '../../api/api.tsx';
import { useMay, useMe } from '../../api/me.ts';
import { useAction } from '../../api/use-action.ts';
import { useInboxItem } from '../../approvals/use-inbox.ts';
import { ActionButton } from '../../components/action-button.tsx';
import { Allowed } from '../../components/allowed.tsx';
import { Failure } from '../../components/failure.tsx';
import { Notice } from '../../components/notice.tsx';
import { Screen } from '../../components/screen.tsx';
import { Tag } from '../../components/tag.tsx';
import { hrefToAddTo } from '../../compose/target.ts';
import { BATCHES } from '../../routing/paths.ts';
import { badgeOf, countOf } from '../batch-state.ts';
import { RejectionNotice } from './approval-notices.tsx';
import { ApprovalsPanel } from './approvals-panel.tsx';
import { DiscardButton } from './discard-button.tsx';
import { Findings } from './findings.tsx';
import { OriginOffer } from './origin-offer.tsx';
import { PlanDetails } from './plan-details.tsx';
import { ReviewFigures } from './review-figures.tsx';
import { SendBar } from './send-bar.tsx';
import { SplitOffer } from './split-offer.tsx';
import { StatusSummary } from './status-summary.tsx';
import { SubmittedBar } from './submitted-bar.tsx';
import { useEditFile } from './use-edit-file.ts';

/** All that a person approves: what leaves, what arrives, and what is unusual about it. */
export function ReviewScreen({ batch }: { batch: BatchView }): ReactNode {
  const api = useApi();
  const { isTeam } = useMe();
  const mayPlan = useMay('plan');
  const { id, review, submission } = batch;
  const unsigned = countOf(batch, ['planned']);
  const begun = batch.payouts.reduce((count, { transfers }) => count + transfers, 0) - unsigned;

  const approvals = useInboxItem(id);
  const item = approvals.data;
  // Where files are all that policy takes and nobody shares the desk, there is no inbox to ask.
  const asksInbox =
    item && (isTeam || item.takes.users) && item.tally.given.length < item.tally.required;
  const submits = Boolean(asksInbox) || submission?.state === 'rejected';

  const approve = useAction((total: string | undefined) =>
    (submits ? api.approvals.submit : api.batches.approve).call({
      batch: id,
      digest: review.digest,
      total,
    }),
  );
  const withdraw = useAction(() => api.approvals.withdraw.call({ batch: id }));
  const replan = useAction(() => api.batches.replan.call({ batch: id }), approve.reset);
  const reorigin = useAction(
    () => api.batches.replan.call({ batch: id, from: AUTO }),
    approve.reset,
  );
  const edit = useEditFile(batch);
  const takeOut = useAction(
    (transfer: string) => api.transfers.discard.call({ id: transfer }),
    approve.reset,
  );

  const isCurrent = isReviewCurrent(batch) || takeOut.busy;
  // Taking up an offer would end the submission, and void its approvals.
  const mayImprove = mayPlan && submission?.state !== 'waiting';
  const composing = mayPlan && batch.source === 'composed' && begun === 0;
  // After a row is removed, this error remains until the rest has been simulated again.
  const errors = review.errors.filter(({ code }) => !takeOut.busy || code !== 'superseded');
  const warnings = useMemo(
    () => review.warnings.filter(({ code }) => code !== 'needs_approval'),
    [review],
  );

  return (
    <Screen
      title={visible(batch.name)}
      parent={BATCHES}
      tag={<Tag {...badgeOf(batch)} />}
      actions={
        <Allowed to="plan">
          {edit && begun === 0 && (
            <ActionButton action={edit} variant="default">
              Edit the file
            </ActionButton>
          )}
          {composing && (
            <Button component={Link} href={hrefToAddTo(batch)} variant="default">
              Add another
            </Button>
          )}
          <ActionButton action={replan} variant="default">
            Simulate again
          </ActionButton>
          <DiscardButton batch={batch} />
        </Allowed>
      }
      footer={
        <Allowed to="publish">
          {submission?.state === 'waiting' ? (
            <SubmittedBar submission={submission} withdraw={withdraw} />
          ) : (
            <SendBar
              submits={submits}
              key={review.digest}
              batch={batch}
              approve={approve}
              held={
                replan.busy ||
                reorigin.busy ||
                takeOut.busy ||
                (isEndorsed(review) && approvals.isPending)
              }
            />
          )}
        </Allowed>
      }
    >
      <Failure
        title={`The batch was not ${submits ? 'submitted' : 'approved'}`}
        error={approve.error}
        spends
      />
      <Failure title="The batch was not withdrawn" error={withdraw.error} />
      <Failure title="Could not simulate" error={replan.error} />
      <Failure title="The origins were not changed" error={reorigin.error} />
      <Failure title="The batch could not be brought up to date" error={takeOut.error} />
      <Failure title="The file could not be reopened" error={edit?.error ?? null} />

      {begun > 0 && (
        <>
          <StatusSummary batch={batch} />
          <Notice tone="warn" title="The rest of this batch needs your approval again">
            What follows covers only its {counted(unsigned, 'unsigned transfer')}.
          </Notice>
        </>
      )}

      {isCurrent && <ReviewFigures review={review} />}
      <RejectionNotice batch={batch} />
      <Findings errors={errors} warnings={warnings} replan={replan} />
      {mayImprove && begun === 0 && <SplitOffer batch={batch} />}
      {mayImprove && isCurrent && <OriginOffer batch={batch} choose={reorigin} />}
      <Failure
        title="The approvals could not be read"
        error={approvals.error}
        onRetry={approvals.refetch}
      />
      {item && errors.length === 0 && (
        <ApprovalsPanel key={review.digest} item={item} onAdded={approve.reset} />
      )}
      <PlanDetails batch={batch} takeOut={composing ? takeOut : null} />
    </Screen>
  );
}
