import type { ReactNode } from 'react';
import { sharesOf } from '../../shared/batch-figures.ts';
import type { BatchView } from '../../shared/views.ts';
import { listed } from '../../shared/words.ts';
import { toneOf } from './batch-state.ts';
import classes from './status-bar.module.css';

/** A batch's rows by outcome, as one bar. */
export function StatusBar({ batch: { figures } }: { batch: BatchView }): ReactNode {
  if (figures.state === 'discarded') return null;

  const shares = sharesOf(figures);
  const label = listed(shares.map(({ words }) => words));

  return (
    <div className={classes.bar} role="img" aria-label={label} title={label}>
      {shares.map(({ outcome, transfers }) => (
        <div
          key={outcome}
          className={classes.part}
          data-outcome={outcome}
          data-tone={toneOf(outcome)}
          style={{ flexGrow: transfers }}
        />
      ))}
    </div>
  );
}
