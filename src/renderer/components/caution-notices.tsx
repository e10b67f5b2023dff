import type { ReactNode } from 'react';
import { cautionsAmong } from '../../shared/cautions.ts';
import type { Problem } from '../../shared/problem.ts';
import { Notice } from './notice.tsx';
import { Prose } from './prose.tsx';

/** The cautions on one transfer, most severe first. */
export function CautionNotices({ warnings }: { warnings: readonly Problem[] }): ReactNode {
  return cautionsAmong(warnings).map(({ code, tone, title, problems }) => (
    <Notice key={code} tone={tone} title={title}>
      {code !== 'new_recipient' && (
        <Prose>{problems.map(({ message }) => message).join(' ')}</Prose>
      )}
    </Notice>
  ));
}
