import { Button } from '@mantine/core';
import { ORPCError } from '@orpc/client';
import { useQuery } from '@tanstack/react-query';
import { type ReactNode, useMemo, useState } from 'react';
import { Link, Redirect } from 'wouter';
import type { InboxItem } from '../../shared/inbox.ts';
import { visible } from '../../shared/parsed.ts';
import { useApi } from '../api/api.tsx';
import { useAction } from '../api/use-action.ts';
import { ApprovalsNotice, RejectionNotice } from '../batches/batch/approval-notices.tsx';
import { Findings } from '../batches/batch/findings.tsx';
import { PlanDetails } from '../batches/batch/plan-details.tsx';
import { ReviewFigures } from '../batches/batch/review-figures.tsx';
import { badgeOf } from '../batches/batch-state.ts';
import { Failure } from '../components/failure.tsx';
import { Loading } from '../components/loading.tsx';
import { Notice } from '../components/notice.tsx';
import { Screen } from '../components/screen.tsx';
import { ShowMore } from '../components/show-more.tsx';
import { Tag } from '../components/tag.tsx';
import { APPROVALS, paths } from '../routing/paths.ts';
import { DecisionBar } from './decision-bar.tsx';
import { NotSigned } from './not-signed.tsx';
import { Sentence } from './sentence.tsx';
import { useDecision } from './use-decision.ts';
import { useInboxItem } from './use-inbox.ts';

/** One batch, as its approver sees it. Once it is sent or discarded, its own screen takes over. */
export function ApprovalScreen({ id }: { id: string }): ReactNode {
  const { data: item, error, refetch } = useInboxItem(id);
  // With no answer the frame says so, and the plan must stay to say what became of an approval.
  if (item && !(error instanceof ORPCError)) return <Plan item={item} />;
  if (item === null) return <Redirect to={paths.batch(id)} replace />;

  return (
    <Screen title="Batch" parent={APPROVALS}>
      <Failure title="The batch could not be read" error={error} onRetry={refetch} />
      {!error && <Loading>Reading the journal…</Loading>}
    </Screen>
  );
}

function Plan({ item }: { item: InboxItem }): ReactNode {
  const api = useApi();
  const { batch, digest } = item;
  const { review } = batch;
  const decision = useDecision(item);
  const replan = useAction(() => api.batches.replan.call({ batch: batch.id }));
  const warnings = useMemo(
    () => review.warnings.filter(({ code }) => code !== 'needs_approval'),
    [review],
  );

  // The screen follows the journal, so the plan could change between reading it and clicking.
  const [read, setRead] = useState(digest);
  const hasChanged = read !== digest;
  const acknowledge = (
    <Button variant="default" size="xs" onClick={() => setRead(digest)}>
      I have read it again
    </Button>
  );

  return (
    <Screen
      title={visible(batch.name)}
      parent={APPROVALS}
      tag={<Tag {...badgeOf(batch)} />}
      actions={
        <Button component={Link} href={paths.batch(batch.id)} variant="default">
          Open the batch
        </Button>
      }
      footer={<DecisionBar key={digest} item={item} decision={decision} held={hasChanged} />}
    >
      {/* The last approval sends the batch, and a call that got no answer may have given it. */}
      <Failure title="Your approval was not confirmed" error={decision.approve.error} spends />
      <NotSigned error={decision.sign.error} spends />
      {hasChanged && (
        <Notice tone="bad" title="The plan changed while you had it open" action={acknowledge} />
      )}
      <ReviewFigures review={review} />
      <RejectionNotice batch={batch} />
      <ApprovalsNotice item={item} />
      {batch.submission?.state !== 'rejected' && <EarlierRejection batch={batch.id} />}
      <Findings errors={review.errors} warnings={warnings} replan={replan} />
      <PlanDetails batch={batch} takeOut={null} forApprover />
    </Screen>
  );
}

function EarlierRejection({ batch }: { batch: string }): ReactNode {
  const { data } = useQuery(useApi().approvals.earlier.queryOptions({ input: { batch } }));
  if (!data) return null;

  const { rejection, changes } = data;
  return (
    <Notice
      tone="neutral"
      title={`${rejection.by} rejected this earlier: ${visible(rejection.reason)}`}
    >
      <ShowMore items={changes} first={3}>
        {(shown) => shown.map((change) => <Sentence key={change}>{change}</Sentence>)}
      </ShowMore>
    </Notice>
  );
}
