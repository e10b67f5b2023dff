import type { ReactNode } from 'react';
import type { ApprovalTally } from '../../../shared/approval.ts';
import type { InboxItem } from '../../../shared/inbox.ts';
import { visible } from '../../../shared/parsed.ts';
import type { BatchView } from '../../../shared/views.ts';
import { counted, listed } from '../../../shared/words.ts';
import { Notice } from '../../components/notice.tsx';
import { fullTime } from '../../format/time.ts';

type Props = { item: InboxItem; action?: ReactNode; children?: ReactNode };

/** Who proposed a plan, who has approved it, and who still may. */
export function ApprovalsNotice({ item, action, children }: Props): ReactNode {
  const { tally, proposers, takes, batch } = item;
  const { given, required } = tally;
  if (batch.submission?.state === 'rejected') return null;

  const title =
    given.length > 0
      ? `${given.length} of ${counted(required, 'approval')} given`
      : `This batch needs ${counted(required, 'approval')}`;

  return (
    <section aria-label="Approvals">
      <Notice tone={given.length >= required ? 'good' : 'warn'} title={title} action={action}>
        <div>
          Proposed by {listed(proposers)}.{' '}
          {given.length > 0 && `${takes.users ? 'Approved' : 'Signed'} by ${listed(given)}. `}
          {nextStep(tally)}
        </div>
        {children}
      </Notice>
    </section>
  );
}

export function RejectionNotice({ batch: { submission } }: { batch: BatchView }): ReactNode {
  if (submission?.state !== 'rejected') return null;

  return (
    <Notice
      tone="bad"
      title={`${submission.by} rejected this batch: ${visible(submission.reason)}`}
    >
      That was on {fullTime(submission.at)}. Nothing is sent until it is changed or submitted again.
    </Notice>
  );
}

function nextStep({ required, given, wanted }: ApprovalTally): string {
  const missing = required - given.length;

  if (missing <= 0) return 'Any change to the plan voids the approvals.';
  if (wanted.length < missing)
    return 'Too few approvers are left, since whoever proposed it does not count. An admin can add more.';
  return `Still wanted: ${wanted.length > missing ? `${missing} of ` : ''}${listed(wanted)}.`;
}
