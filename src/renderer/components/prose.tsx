import type { ReactNode } from 'react';
import { inDeskWords } from '../../shared/words.ts';
import classes from './copyable.module.css';

export const ADDRESS =
  /(\b0x[0-9a-fA-F]{40}\b|\b[EU][Qf][\w-]{46}(?![\w-])|\b[1-9A-HJ-NP-Za-km-z]{34,44}\b)/;

/** A sentence from the desk, with its addresses set so that they can be compared exactly. */
export function Prose({ children: text }: { children: string }): ReactNode {
  return inDeskWords(text)
    .split(ADDRESS)
    .map((part, index) =>
      ADDRESS.test(part) ? (
        // biome-ignore lint/suspicious/noArrayIndexKey: a part is known only by its place
        <span key={index} className={classes.hex}>
          {part}
        </span>
      ) : (
        part
      ),
    );
}
