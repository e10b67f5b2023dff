import type { ReactNode } from 'react';
import { isCaution } from '../../../shared/cautions.ts';
import { type Group, grouped } from '../../../shared/collections.ts';
import type { Findings as Found, Problem } from '../../../shared/problem.ts';
import type { Action } from '../../api/use-action.ts';
import { Notice } from '../../components/notice.tsx';
import { isNote, PROBLEM_HEADINGS } from '../../format/problems.ts';
import { AcknowledgeHistory } from './acknowledge-history.tsx';
import { CautionSummary } from './caution-summary.tsx';
import { ProblemLines } from './problem-lines.tsx';

/** A review's errors, then its cautions, then its other warnings. */
export function Findings({ errors, warnings, replan }: Found & { replan: Action }): ReactNode {
  const byCode = (problems: Problem[]): Group<Problem>[] => grouped(problems, ({ code }) => code);

  return (
    <>
      {byCode(errors).map((group) => (
        <Kind key={group[0].code} tone="bad" problems={group} replan={replan} />
      ))}
      <CautionSummary warnings={warnings} />
      {byCode(warnings.filter((warning) => !isCaution(warning))).map((group) => (
        <Kind key={group[0].code} tone="warn" problems={group} replan={replan} />
      ))}
    </>
  );
}

type KindProps = { tone: 'bad' | 'warn'; problems: Group<Problem>; replan: Action };

function Kind({ tone, problems, replan }: KindProps): ReactNode {
  const [{ code }] = problems;
  const count = problems.length > 1 ? ` (${problems.length.toLocaleString('en-US')})` : '';
  const title = PROBLEM_HEADINGS[code] + count;
  const lines = <ProblemLines problems={problems} />;

  return code === 'journal_behind' && tone === 'bad' ? (
    <AcknowledgeHistory title={title} replan={replan.run}>
      {lines}
    </AcknowledgeHistory>
  ) : (
    <Notice tone={isNote(code) ? 'neutral' : tone} title={title}>
      {lines}
    </Notice>
  );
}
