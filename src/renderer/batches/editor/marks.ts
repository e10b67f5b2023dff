import { grouped } from '../../../shared/collections.ts';
import type { Findings, Problem } from '../../../shared/problem.ts';
import { isNote } from '../../format/problems.ts';
import type { Pinned } from '../pinned-problems.ts';

/** A problem as the editor shows it. */
export type Mark = Pick<Problem, 'line' | 'column' | 'message'> & {
  tone: 'bad' | 'warn' | 'neutral';
};

/** Errors first, then warnings, each in the order of the file and none twice. */
export function marksOf(checked: Findings | undefined, pinned: readonly Pinned[]): Mark[] {
  const errors = [...(checked?.errors ?? []), ...pinned];

  const marks = [
    ...errors.toSorted((a, b) => (a.line ?? 0) - (b.line ?? 0)).map(markAs('bad')),
    ...(checked?.warnings ?? []).map((each) =>
      markAs(isNote(each.code) ? 'neutral' : 'warn')(each),
    ),
  ];
  return grouped(marks, keyOfMark).map(([first]) => first);
}

export function keyOfMark({ line, column, message }: Mark): string {
  return `${line} ${column} ${message}`;
}

function markAs(tone: Mark['tone']): (problem: Omit<Mark, 'tone'>) => Mark {
  return ({ line, column, message }) => ({ line, column, message, tone });
}
