import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { RefundPreview } from '../../shared/views.ts';
import { counted, inDeskWords } from '../../shared/words.ts';
import { useApi } from '../api/api.tsx';
import { Notice } from '../components/notice.tsx';
import { ShowMore } from '../components/show-more.tsx';
import { nameOf } from '../transfers/transfer-link.tsx';

type Props = Pick<RefundPreview, 'refusals'> & { verb: 'refunded' | 'resent' };

/** The transfers that were left out of a refund or a resend, each with the reason. */
export function Refusals({ refusals, verb }: Props): ReactNode {
  if (refusals.length === 0) return null;

  return (
    <Notice tone="warn" title={`${counted(refusals.length, 'transfer')} cannot be ${verb} now`}>
      <ShowMore items={refusals} first={5}>
        {(shown) => <Reasons refusals={shown} />}
      </ShowMore>
    </Notice>
  );
}

function Reasons({ refusals }: { refusals: Readonly<RefundPreview['refusals']> }): ReactNode {
  const ids = refusals.map(({ transfer }) => transfer);
  const { data = [] } = useQuery(useApi().transfers.byIds.queryOptions({ input: { ids } }));
  const names = new Map<string, string>(data.map((transfer) => [transfer.id, nameOf(transfer)]));

  return refusals.map(({ transfer, reason }) => (
    <div key={transfer}>
      {names.get(transfer) ?? transfer}: {inDeskWords(reason)}
    </div>
  ));
}
