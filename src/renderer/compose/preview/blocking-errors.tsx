import { Checkbox } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Problem } from '../../../shared/problem.ts';
import { inDeskWords } from '../../../shared/words.ts';
import { Notice } from '../../components/notice.tsx';
import { Prose } from '../../components/prose.tsx';
import { PROBLEM_HEADINGS } from '../../format/problems.ts';

type Props = { errors: readonly Problem[]; again: boolean; onAgain(said: boolean): void };

/** The errors that belong to no field, and the option to pay a repeat anyway. */
export function BlockingErrors({ errors, again, onAgain }: Props): ReactNode {
  const repeat = errors.find(({ code }) => code === 'repeat');
  const others = errors.filter((error) => error.column === null && error !== repeat);

  return (
    <>
      {(repeat || again) && (
        <Notice tone={again ? 'warn' : 'bad'} title="This repeats an earlier payment">
          {again ? 'It will be paid as well.' : inDeskWords(repeat?.message ?? '')}
          <Checkbox
            mt={8}
            label="This is a new payment"
            checked={again}
            aria-invalid={!again}
            onChange={({ target }) => onAgain(target.checked)}
          />
        </Notice>
      )}
      {others.map(({ code, message }) => (
        <Notice key={message} tone="bad" title={PROBLEM_HEADINGS[code]}>
          <Prose>{message}</Prose>
        </Notice>
      ))}
    </>
  );
}
