import type { ReactNode } from 'react';
import { formatMoney } from '../../../shared/amount.ts';
import { describeDismissal } from '../../../shared/dismissal.ts';
import { repeatsAmong } from '../../../shared/holdings.ts';
import type { TransferView } from '../../../shared/views.ts';
import { properName } from '../../../shared/words.ts';
import { Address } from '../../components/address.tsx';
import { Notice } from '../../components/notice.tsx';

function fellBack({ stages }: TransferView): boolean {
  return stages.some(({ name }) => name === 'fell_back');
}

/** What to do about money that went somewhere else than planned. */
export function Attention({ transfer }: { transfer: TransferView }): ReactNode {
  const fallback = fellBack(transfer) && transfer.actions?.fallback;

  if (transfer.dismissal) {
    return (
      <Notice tone="neutral" title="It was dismissed">
        {describeDismissal(transfer.dismissal)}
      </Notice>
    );
  }
  if (repeatsAmong(transfer.holdings, transfer.stages).length > 0) {
    return (
      <Notice tone="bad" title="The recipient was paid more than once">
        Do not pay it again. Tell the recipient, and then dismiss it.
      </Notice>
    );
  }
  if (!fallback) {
    return (
      <Notice tone="bad" title="Someone must look at this">
        Check the evidence below with the recipient before paying them in any other way.
      </Notice>
    );
  }
  return (
    <Notice
      tone="bad"
      title={`The fallback has ${formatMoney(transfer)} on ${properName(transfer.chain)}`}
    >
      <Address of={fallback} whole stacked />
      <div>No refund can bring it back. Settle with whoever holds it before you pay again.</div>
    </Notice>
  );
}
