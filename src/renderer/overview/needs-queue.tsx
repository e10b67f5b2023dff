import { Anchor } from '@mantine/core';
import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { counted } from '../../shared/words.ts';
import { useApi } from '../api/api.tsx';
import { Loading } from '../components/loading.tsx';
import { RefundDialog } from '../refunds/refund-dialog.tsx';
import { NeedRow } from './need-row.tsx';
import { Blank, Panel } from './panel.tsx';
import classes from './rows.module.css';
import { Unread } from './unread.tsx';

const AT_FIRST = 20;
const AT_MOST = 500;

/** All that waits for a person. */
export function NeedsQueue(): ReactNode {
  const [limit, setLimit] = useState(AT_FIRST);
  const { data, error, refetch } = useQuery(
    useApi().overview.needs.queryOptions({ input: { limit }, placeholderData: keepPreviousData }),
  );
  // Held here, since a refund takes its own row off the list.
  const [refunding, setRefunding] = useState<string | null>(null);

  const { needs = [], total = 0 } = data ?? {};
  const more = Math.min(total, AT_MOST) - needs.length;

  return (
    <Panel title="Needs you" note={total > 0 && `${counted(total, 'item')}, largest first`}>
      <Unread error={error} onRetry={refetch} />
      {!data && !error && <Loading>Reading the journal…</Loading>}
      {data?.total === 0 && (
        <Blank>
          Nothing needs you. Drafts to review, money to reclaim and payments that went wrong will
          show here.
        </Blank>
      )}

      <ul className={classes.rows}>
        {needs.map((need) => (
          <NeedRow
            key={('transfer' in need ? need.transfer : 'batch' in need ? need.batch : need.rule).id}
            need={need}
            onRefund={setRefunding}
          />
        ))}
      </ul>
      {more > 0 && (
        <Anchor component="button" py={6} onClick={() => setLimit(AT_MOST)}>
          Show {more} more
        </Anchor>
      )}

      {refunding && <RefundDialog ids={[refunding]} onClose={() => setRefunding(null)} />}
    </Panel>
  );
}
