import type { ReactNode } from 'react';
import { spokenSaving } from '../../../shared/batch.ts';
import { AUTO } from '../../../shared/routing.ts';
import type { BatchView } from '../../../shared/views.ts';
import { properName } from '../../../shared/words.ts';
import type { Action } from '../../api/use-action.ts';
import { ActionButton } from '../../components/action-button.tsx';
import { Notice } from '../../components/notice.tsx';

/** Offers an automatic origin, where that would save fees or could cover a shortfall. */
export function OriginOffer({ batch, choose }: { batch: BatchView; choose: Action }): ReactNode {
  const { saving, outflows } = batch.review;
  const isShort = outflows.some(({ after }) => after < 0n);
  if (batch.source !== 'file' || batch.options.from === AUTO || !(saving || isShort)) return null;

  const button = (
    <ActionButton action={choose} variant="default" size="xs">
      Pay from the cheapest chains
    </ActionButton>
  );
  return (
    <Notice
      tone="neutral"
      title={saving ? 'This could cost less' : 'Other chains may cover it'}
      action={button}
    >
      {saving && spokenSaving({ ...saving, chains: saving.chains.map(properName) })}
    </Notice>
  );
}
