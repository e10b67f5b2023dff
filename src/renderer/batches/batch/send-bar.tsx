import { Checkbox, Stack, Text, TextInput } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { spokenTotal } from '../../../shared/amount.ts';
import { nativeFeesOfReview, type Review } from '../../../shared/batch.ts';
import { tallyOfRows } from '../../../shared/batch-figures.ts';
import { cautionsAmong, isDangerous } from '../../../shared/cautions.ts';
import { unique } from '../../../shared/collections.ts';
import { isTotalOf, totalToType } from '../../../shared/typed-total.ts';
import type { BatchView } from '../../../shared/views.ts';
import { counted, listed, properName } from '../../../shared/words.ts';
import { useApi } from '../../api/api.tsx';
import { familyOn, useNetwork } from '../../api/network.ts';
import type { Action } from '../../api/use-action.ts';
import { ActionButton } from '../../components/action-button.tsx';
import { Address } from '../../components/address.tsx';
import classes from './send-bar.module.css';
import { isUnsimulated } from './simulation.ts';

type Props = {
  batch: BatchView;
  /** Takes the total that was typed, on mainnet. */
  approve: Action<string | undefined>;
  /** The plan is about to change, so it cannot be approved for now. */
  held: boolean;
  /** The button asks the approvers, and the batch is sent once they agree. */
  submits: boolean;
};

/** The Send button, beside the cost or the reason that sending is blocked. */
export function SendBar({ batch, approve, held, submits }: Props): ReactNode {
  const { id, review, figures } = batch;
  const { errors, outflows, payouts } = review;
  const unsigned = tallyOfRows(figures, ['planned']);
  const [accepted, setAccepted] = useState(false);
  const [vouchedFor, setVouchedFor] = useState('');
  const [typed, setTyped] = useState('');

  const { flagged, findings } = risksOf(review);
  const vouched = vouchedFor === findings;

  const network = useNetwork();
  const isMixed = unique(outflows.map(({ chain }) => familyOn(network, chain) ?? 'evm')).length > 1;
  const origins = unique(outflows.map(({ chain }) => properName(chain)));

  const bySafe = review.gas.some((cost) => cost.bySafe);
  const blocked = errors.length > 0;
  const needsConsent = !blocked && isUnsimulated(review);
  const needsCheck = !blocked && flagged > 0;
  const needsTotal = !blocked && network.network === 'mainnet';

  function verdict(): ReactNode {
    if (held) return 'Simulating…';
    if (blocked)
      return `Nothing can be sent while the batch has ${counted(errors.length, 'error')}.`;

    return (
      <>
        With fees, at most {spokenTotal([...outflows, ...nativeFeesOfReview(review)])} leaves{' '}
        {isMixed ? `the account on ${listed(origins)}` : <Payer batch={id} />}
        {bySafe || review.gas.every(({ parts }) => parts) ? '.' : ', and gas.'}
        {submits && ' Waybill sends it by itself as soon as it is approved.'}
      </>
    );
  }

  return (
    <>
      <Text flex={1}>{verdict()}</Text>
      <Stack gap={4} flex="none">
        {needsCheck && (
          <Checkbox
            label={`I have checked ${counted(flagged, 'risky transfer')}`}
            checked={vouched}
            onChange={({ target }) => setVouchedFor(target.checked ? findings : '')}
          />
        )}
        {needsConsent && (
          <Checkbox
            label="Send without a simulation"
            checked={accepted}
            onChange={({ target }) => setAccepted(target.checked)}
          />
        )}
      </Stack>
      {needsTotal && (
        <TextInput
          label={`Type ${totalToType(payouts)} to ${submits ? 'submit' : 'send'}`}
          maw={300}
          autoComplete="off"
          flex="none"
          value={typed}
          onChange={({ target }) => setTyped(target.value)}
        />
      )}
      <ActionButton
        action={{ ...approve, run: () => approve.run(needsTotal ? typed : undefined) }}
        disabled={
          held ||
          blocked ||
          (needsTotal && !isTotalOf(payouts, typed)) ||
          (needsConsent && !accepted) ||
          (needsCheck && !vouched)
        }
        classNames={{ root: classes.send, label: classes.label }}
        style={needsTotal ? { alignSelf: 'flex-end' } : undefined}
      >
        {submits ? 'Submit' : bySafe ? 'Export' : 'Send'} {spokenTotal(unsigned.amounts)} in{' '}
        {counted(unsigned.transfers, 'transfer')}
        {submits && ' for approval'}
      </ActionButton>
    </>
  );
}

/** Simulating again can find a new danger in the same plan, so a tick is for these `findings` alone. */
export function risksOf({ warnings }: Review): { flagged: number; findings: string } {
  const dangers = cautionsAmong(warnings)
    .filter(isDangerous)
    .flatMap(({ problems }) => problems);
  return {
    flagged: unique(dangers.map(({ line }) => line)).length,
    findings: dangers.map(({ line, code }) => `${line} ${code}`).join(),
  };
}

/** Read from the plan itself, since the default account may have changed after it was made. */
export function Payer({ batch }: { batch: string }): ReactNode {
  const options = useApi().transfers.list.queryOptions({
    input: { batch, status: ['planned'], limit: 1 },
  });
  const account = useQuery(options).data?.transfers[0]?.account;

  return account ? <Address of={account} whole /> : 'the account';
}
