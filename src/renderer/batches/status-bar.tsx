import type { ReactNode } from 'react';
import { STATUSES, type Status } from '../../shared/standing.ts';
import type { BatchView } from '../../shared/views.ts';
import { listed } from '../../shared/words.ts';
import { STATUS_LOOKS } from '../format/statuses.ts';
import { countOf } from './batch-state.ts';
import classes from './status-bar.module.css';

/** The furthest along come first, so that the bar fills from the left. */
const ORDER: Record<Status, number> = {
  delivered: 0,
  refunded: 1,
  failed: 2,
  attention: 3,
  refundable: 4,
  refund_pending: 5,
  in_flight: 6,
  sending: 7,
  planned: 8,
};

export type Share = { status: Status; count: number; words: string };

export function sharesOf(batch: BatchView): Share[] {
  return STATUSES.toSorted((a, b) => ORDER[a] - ORDER[b]).flatMap((status) => {
    const count = countOf(batch, [status]);
    const words = `${count.toLocaleString('en-US')} ${STATUS_LOOKS[status].label.toLowerCase()}`;
    return count > 0 ? { status, count, words } : [];
  });
}

/** A batch's transfers by status, as one bar. */
export function StatusBar({ batch }: { batch: BatchView }): ReactNode {
  const shares = sharesOf(batch);
  if (shares.length === 0) return null;

  const label = listed(shares.map(({ words }) => words));

  return (
    <div className={classes.bar} role="img" aria-label={label} title={label}>
      {shares.map(({ status, count }) => (
        <div
          key={status}
          className={classes.part}
          data-status={status}
          data-tone={STATUS_LOOKS[status].tone}
          style={{ flexGrow: count }}
        />
      ))}
    </div>
  );
}
