import type { ReactNode } from 'react';
import { isReviewCurrent } from '../../../shared/batch.ts';
import type { BatchView } from '../../../shared/views.ts';
import { isOffEvm, useNetwork } from '../../api/network.ts';
import type { Action } from '../../api/use-action.ts';
import { Notice } from '../../components/notice.tsx';
import { BalancePreview } from './balance-preview.tsx';
import { PlannedActions } from './planned-actions.tsx';
import { PlannedOptions } from './planned-options.tsx';
import { PlannedTable } from './planned-table.tsx';

type Props = { batch: BatchView; takeOut: Action<string> | null; forApprover?: boolean };

/** What a plan moves. Whoever sends it and whoever approves it see the same. */
export function PlanDetails({ batch, takeOut, forApprover }: Props): ReactNode {
  const network = useNetwork();
  const { id, review } = batch;
  const mayHaveOptions = [...review.gas, ...review.payouts].some(({ chain }) =>
    isOffEvm(network, chain),
  );

  return (
    <>
      {batch.options.again && (
        <Notice
          tone="warn"
          title="Rows that repeat earlier payments will be paid again, as asked."
        />
      )}
      {(isReviewCurrent(batch) || takeOut?.busy) && <BalancePreview review={review} />}
      {mayHaveOptions && <PlannedOptions batch={id} />}
      <PlannedTable batch={batch} takeOut={takeOut} forApprover={forApprover} />
      {review.payouts.some(({ intoActions }) => intoActions) && <PlannedActions batch={id} />}
    </>
  );
}
