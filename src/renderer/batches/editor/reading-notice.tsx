import { Button, Group } from '@mantine/core';
import type { ReactNode } from 'react';
import { visible } from '../../../shared/parsed.ts';
import type { DecimalMark } from '../../../shared/reading.ts';
import type { CheckResult } from '../../../shared/views.ts';
import { counted } from '../../../shared/words.ts';
import { Notice } from '../../components/notice.tsx';
import type { Draft } from '../draft.ts';

type Props = { draft: Draft; checked: CheckResult; onChange(draft: Draft): void; onMap(): void };

/** Asks the person to settle what is ambiguous in the file. */
export function ReadingNotice({ draft, checked: { errors }, onChange, onMap }: Props): ReactNode {
  if (errors.some(({ code, column }) => code === 'bad_file' && column !== null)) {
    const button = (
      <Button size="xs" onClick={onMap}>
        Say what the columns are
      </Button>
    );
    return <Notice tone="warn" title="The columns do not say enough to pay from" action={button} />;
  }
  const asked = errors.filter(({ code }) => code === 'column_matters');
  const header = asked[0]?.column;
  if (header) {
    const rows = counted(asked.filter(({ column }) => column === header).length, 'row');
    const columns = { ...draft.options.columns, [header]: 'ignore' as const };
    const buttons = (
      <Group gap={6} wrap="nowrap">
        <Button variant="default" size="xs" onClick={onMap}>
          Say what it is
        </Button>
        <Button
          variant="default"
          size="xs"
          onClick={() => onChange({ ...draft, options: { ...draft.options, columns } })}
        >
          Ignore the column
        </Button>
      </Group>
    );
    return (
      // Keyed, so that a key pressed twice does not answer for the next column too.
      <Notice
        key={header}
        tone="warn"
        title={`The column “${visible(header)}” may change ${rows}`}
        action={buttons}
      >
        If you ignore it, every row is paid in full, as its other columns say.
      </Notice>
    );
  }
  if (!errors.some(({ code }) => code === 'decimal_mark')) return null;

  const answer = (decimal: DecimalMark, label: string): ReactNode => (
    <Button
      variant="default"
      size="xs"
      onClick={() => onChange({ ...draft, options: { ...draft.options, decimal } })}
    >
      {label}
    </Button>
  );
  return (
    <Notice
      tone="warn"
      title="Which way does this file write its amounts?"
      action={
        <Group gap={6} wrap="nowrap">
          {answer('point', 'Like 1,250.75')}
          {answer('comma', 'Like 1.250,75')}
        </Group>
      }
    >
      They could be read both ways, a thousand times apart.
    </Notice>
  );
}
