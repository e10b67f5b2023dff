import { type ReactNode, useMemo } from 'react';
import { type Caution, cautionsAmong, isDangerous } from '../../../shared/cautions.ts';
import type { Problem } from '../../../shared/problem.ts';
import { counted, listed } from '../../../shared/words.ts';
import { Notice } from '../../components/notice.tsx';
import { ProblemLines } from './problem-lines.tsx';

/** Each dangerous caution gets its own notice. Mild ones share one, so that they hide no danger. */
export function CautionSummary({ warnings }: { warnings: readonly Problem[] }): ReactNode {
  const cautions = useMemo(() => cautionsAmong(warnings), [warnings]);
  const mild = cautions.filter((caution) => !isDangerous(caution));
  // New recipients are not listed: each row already says so, and there can be thousands.
  const explained = mild.flatMap(({ code, problems }) =>
    code === 'new_recipient' ? [] : problems,
  );

  return (
    <>
      {cautions.filter(isDangerous).map((danger) => (
        <Notice key={danger.code} tone="bad" title={`${tally(danger)}: the money may be lost`}>
          <ProblemLines problems={danger.problems} />
        </Notice>
      ))}
      {mild.length > 0 && (
        <Notice tone="warn" title={`${listed(mild.map(tally))}. Check the rows marked below.`}>
          <ProblemLines problems={explained} />
        </Notice>
      )}
    </>
  );
}

function tally({ problems, nouns }: Caution): string {
  return counted(problems.length, ...nouns);
}
