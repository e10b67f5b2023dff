import type { ReactNode } from 'react';
import { inDeskWords } from '../../shared/words.ts';
import type { Badge } from '../format/statuses.ts';
import classes from './tag.module.css';

/** A coloured badge. */
export function Tag({ label, tone, hint }: Badge & { hint?: string }): ReactNode {
  return (
    <span className={classes.tag} data-tone={tone} title={hint && inDeskWords(hint)}>
      {label}
    </span>
  );
}
