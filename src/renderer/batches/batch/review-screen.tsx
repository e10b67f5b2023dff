import { Button } from '@mantine/core';
import { type ReactNode, useMemo } from 'react';
import { Link } from 'wouter';
import { isReviewCurrent } from '../../../shared/batch.ts';
import { visible } from '../../../shared/parsed.ts';
import { AUTO } from '../../../shared/routing.ts';
import type { BatchView } from '../../../shared/views.ts';
import { counted } from '../../../shared/words.ts';
import { useApi } from '../../api/api.tsx';
import { isOffEvm, useNetwork } from '../../api/network.ts';
import { useAction } from '../../api/use-action.ts';
import { ActionButton } from '../../components/action-button.tsx';
import { Allowed } from '../../components/allowed.tsx';
import { Failure } from '../../components/failure.tsx';
import { Notice } from '../../components/notice.tsx';
import { Screen } from '../../components/screen.tsx';
import { Tag } from '../../components/tag.tsx';
import { hrefToAddTo } from '../../compose/target.ts';
import { BATCHES } from '../../routing/paths.ts';
import { badgeOf, countOf } from '../batch-state.ts';
import { ApprovalsPanel } from './approvals-panel.tsx';
import { BalancePreview } from './balance-preview.tsx';
import { DiscardButton } from './discard-button.tsx';
import { Findings } from './findings.tsx';
import { OriginOffer } from './origin-offer.tsx';
import { PlannedActions } from './planned-actions.tsx';
import { PlannedOptions } from './planned-options.tsx';
import { PlannedTable } from './planned-table.tsx';
import { ReviewFigures } from './review-figures.tsx';
import { SendBar } from './send-bar.tsx';
import { SplitOffer } from './split-offer.tsx';
import { StatusSummary } from './status-summary.tsx';
import { useEditFile } from './use-edit-file.ts';

/** All that a person approves: what leaves, what arrives, and what is unusual about it. */
export function ReviewScreen({ batch }: { batch: BatchView }): ReactNode {
  const api = useApi();
  const network = useNetwork();
  const { id, review } = batch;
  const mayHaveOptions = [...review.gas, ...review.payouts].some(({ chain }) =>
    isOffEvm(network, chain),
  );
  const unsigned = countOf(batch, ['planned']);
  const begun = batch.payouts.reduce((count, { transfers }) => count + transfers, 0) - unsigned;

  const approve = useAction((total: string | undefined) =>
    api.batches.approve.call({ batch: id, digest: review.digest, total }),
  );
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
  const composing = batch.source === 'composed' && begun === 0;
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
          <SendBar
            key={review.digest}
            batch={batch}
            approve={approve}
            held={replan.busy || reorigin.busy || takeOut.busy}
          />
        </Allowed>
      }
    >
      <Failure title="The batch was not approved" error={approve.error} spends />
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
      <Findings errors={errors} warnings={warnings} replan={replan} />
      {begun === 0 && <SplitOffer batch={batch} />}
      {isCurrent && <OriginOffer batch={batch} choose={reorigin} />}
      {warnings.length < review.warnings.length && errors.length === 0 && (
        <ApprovalsPanel key={review.digest} batch={batch} onAdded={approve.reset} />
      )}
      {batch.options.again && (
        <Notice
          tone="warn"
          title="Rows that repeat earlier payments will be paid again, as asked."
        />
      )}
      {isCurrent && <BalancePreview review={review} />}
      {mayHaveOptions && <PlannedOptions batch={id} />}
      <PlannedTable batch={batch} takeOut={composing ? takeOut : null} />
      {review.payouts.some(({ intoActions }) => intoActions) && <PlannedActions batch={id} />}
    </Screen>
  );
}
