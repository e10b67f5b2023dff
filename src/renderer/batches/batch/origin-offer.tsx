import type { ReactNode } from 'react';
import { magnitudeOf } from '../../../shared/amount.ts';
import { type Saving, spokenSaving } from '../../../shared/batch.ts';
import { AUTO } from '../../../shared/routing.ts';
import type { BatchView, NetworkView } from '../../../shared/views.ts';
import { properName } from '../../../shared/words.ts';
import { useNetwork } from '../../api/network.ts';
import type { Action } from '../../api/use-action.ts';
import { ActionButton } from '../../components/action-button.tsx';
import { Notice } from '../../components/notice.tsx';

/** Offers an automatic origin, where that would save fees or could cover a shortfall. */
export function OriginOffer({ batch, choose }: { batch: BatchView; choose: Action }): ReactNode {
  const network = useNetwork();
  const { review } = batch;
  const saving = review.saving && isWorthwhile(review.saving, network) ? review.saving : null;
  const isShort = review.outflows.some(({ after }) => after < 0n);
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

/** The offer pushes the rows out of sight, which a saving of under one stablecoin is not worth. */
function isWorthwhile({ fees }: Saving, { chains }: NetworkView): boolean {
  const volatile = chains.flatMap(({ tokens }) => tokens).filter(({ kind }) => kind === 'volatile');
  return fees.some(
    (fee) => magnitudeOf(fee) >= 1 || volatile.some(({ token }) => token === fee.token),
  );
}
