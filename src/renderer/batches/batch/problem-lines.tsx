import type { ReactNode } from 'react';
import { grouped, unique } from '../../../shared/collections.ts';
import type { Problem } from '../../../shared/problem.ts';
import { Prose } from '../../components/prose.tsx';
import { ShowMore } from '../../components/show-more.tsx';
import { spokenLines } from '../../format/problems.ts';

type Props = { problems: readonly Pick<Problem, 'line' | 'message'>[] };

/** The first few of a batch's problems, each said once with its lines, and a button for the rest. */
export function ProblemLines({ problems }: Props): ReactNode {
  return (
    <ShowMore items={grouped(problems, ({ message }) => message)} first={3}>
      {(shown) =>
        shown.map((alike) => {
          const lines = unique(alike.flatMap(({ line }) => line ?? []));

          return (
            <div key={alike[0].message}>
              {lines.length > 0 && `${spokenLines(lines).replace('l', 'L')}: `}
              <Prose>{alike[0].message}</Prose>
            </div>
          );
        })
      }
    </ShowMore>
  );
}
