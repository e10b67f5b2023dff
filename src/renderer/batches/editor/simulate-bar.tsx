import { Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { spokenTotal } from '../../../shared/amount.ts';
import type { CheckResult } from '../../../shared/views.ts';
import { counted } from '../../../shared/words.ts';
import type { Action } from '../../api/use-action.ts';
import { ActionButton } from '../../components/action-button.tsx';
import type { Check } from './use-check.ts';

type Props = { check: Check; isRateMistyped: boolean; plan: Action };

/** Its button is on the left, so that one click too many cannot land on the review's Send. */
export function SimulateBar({ check, isRateMistyped, plan }: Props): ReactNode {
  const { result, current } = check;
  const rows = result?.errors.length === 0 ? result.rows.length : 0;

  return (
    <>
      <ActionButton action={plan} disabled={rows === 0 || !current || isRateMistyped} flex="none">
        {rows > 0 ? `Simulate ${counted(rows, 'transfer')}` : 'Simulate'}
      </ActionButton>
      <Text role="status" flex={1}>
        {isRateMistyped ? 'Correct the rate first.' : verdictOf(result)}
      </Text>
    </>
  );
}

function verdictOf(result: CheckResult | undefined): string {
  if (!result) return 'Each row is checked as you type.';

  const { rows, errors } = result;
  if (errors.length > 0) {
    return `${counted(errors.length, 'error')} to fix. A file with any error pays nothing.`;
  }
  return `The rows add up to ${spokenTotal(rows)}. Simulating signs nothing.`;
}
