import type { ReactNode } from 'react';
import { type Group, grouped } from '../../../shared/collections.ts';
import { inDeskWords } from '../../../shared/words.ts';
import { ShowMore } from '../../components/show-more.tsx';
import { spokenLines } from '../../format/problems.ts';
import classes from './mark-list.module.css';
import { keyOfMark, type Mark } from './marks.ts';

const KINDS: Record<Mark['tone'], string> = { bad: 'Error', warn: 'Warning', neutral: 'Note' };

type Props = { marks: readonly Mark[]; onPick(line: number): void };

/** Every problem of the file, said once. Picking one selects the first line that has it. */
export function MarkList({ marks, onPick }: Props): ReactNode {
  if (marks.length === 0) return null;

  return (
    <ShowMore items={grouped(marks, ({ column, message }) => `${column} ${message}`)} first={100}>
      {(shown) => (
        <ul className={classes.list} aria-label="Problems">
          {shown.map((alike) => (
            <li key={keyOfMark(alike[0])}>
              <button
                type="button"
                className={classes.mark}
                data-tone={alike[0].tone}
                onClick={() => onPick(alike[0].line ?? 1)}
              >
                <span className={classes.place}>{placeOf(alike)}</span>{' '}
                {inDeskWords(alike[0].message)}
              </button>
            </li>
          ))}
        </ul>
      )}
    </ShowMore>
  );
}

function placeOf(alike: Group<Mark>): string {
  const [{ tone, column }] = alike;
  const kind = KINDS[tone];
  const lines = alike.flatMap(({ line }) => line ?? []);
  if (lines.length === 0) return `${kind} in the file`;
  return `${kind} on ${spokenLines(lines)}${column === null ? '' : `, ${column}`}`;
}
