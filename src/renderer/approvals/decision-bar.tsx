import { Checkbox, Text } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { spokenTotal } from '../../shared/amount.ts';
import { nativeFeesOfReview } from '../../shared/batch.ts';
import type { InboxItem } from '../../shared/inbox.ts';
import { counted } from '../../shared/words.ts';
import { Payer, risksOf } from '../batches/batch/send-bar.tsx';
import { ActionButton } from '../components/action-button.tsx';
import { DialogButton } from '../components/form/dialog-button.tsx';
import { ReasonDialog } from '../components/form/reason-dialog.tsx';
import type { Decision } from './use-decision.ts';

type Props = {
  item: InboxItem;
  decision: Decision;
  /** The plan has changed, and the person has yet to read it again. */
  held: boolean;
};

export function DecisionBar({ item, decision: { approve, sign, reject }, held }: Props): ReactNode {
  const { batch, tally, you } = item;
  const { review, submission } = batch;
  const [vouchedFor, setVouchedFor] = useState('');
  const { flagged, findings } = risksOf(review);

  const isWaiting = submission?.state === 'waiting';
  const mayApprove = isWaiting && you.state === 'asked' && you.onScreen;
  const isOpen = submission?.state !== 'rejected' && review.errors.length === 0;
  const keys = isOpen && !mayApprove ? you.keys : [];
  const disabled = held || vouchedFor !== findings;

  const rejection = (close: () => void): ReactNode => (
    <ReasonDialog
      title="Reject this batch?"
      submit="Reject the batch"
      action={reject}
      onClose={close}
    >
      Nothing is sent, and whoever proposed it sees your reason. They can change it or submit it
      again.
    </ReasonDialog>
  );
  const rejectButton = isWaiting && you.state !== 'outsider' && (
    <DialogButton dialog={rejection} flex="none">
      Reject…
    </DialogButton>
  );

  if (!mayApprove && keys.length === 0) {
    return (
      <>
        <Text flex={1}>{whyNot(item)}</Text>
        {rejectButton}
      </>
    );
  }

  return (
    <>
      <Text flex={1}>
        With fees, at most {spokenTotal([...review.outflows, ...nativeFeesOfReview(review)])} leaves{' '}
        <Payer batch={batch.id} />.{' '}
        {isWaiting && tally.given.length + 1 >= tally.required && (
          <b>Yours is the last approval, so Waybill sends it at once.</b>
        )}
      </Text>
      {flagged > 0 && (
        <Checkbox
          label={`I have checked ${counted(flagged, 'risky transfer')}`}
          checked={vouchedFor === findings}
          onChange={({ target }) => setVouchedFor(target.checked ? findings : '')}
        />
      )}
      {rejectButton}
      {mayApprove && (
        <ActionButton action={approve} disabled={disabled} flex="none">
          Approve {spokenTotal(review.payouts)} in {counted(review.transfers, 'transfer')}
        </ActionButton>
      )}
      {keys.map((account) => (
        <ActionButton
          key={account}
          action={{ ...sign, run: () => sign.run(account) }}
          disabled={disabled}
          flex="none"
        >
          Sign with “{account}”
        </ActionButton>
      ))}
    </>
  );
}

function whyNot({ batch: { submission }, you }: InboxItem): string {
  if (submission?.state === 'rejected')
    return 'It cannot be approved until it is changed or submitted again.';
  if (you.state === 'outsider') return you.why;
  if (you.state === 'approved') return 'You have approved this plan.';
  return you.onScreen
    ? 'An operator has yet to submit it for approval.'
    : 'You approve with a key that this desk does not hold. Open the batch to save its request, and sign that on your own desk.';
}
