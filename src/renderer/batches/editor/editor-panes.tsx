import { type ReactNode, useMemo, useRef } from 'react';
import { totalCredits } from '../../../shared/batch.ts';
import type { CheckResult } from '../../../shared/views.ts';
import { CreditTable } from '../credit-table.tsx';
import type { Draft } from '../draft.ts';
import { linesOf, locate } from '../pinned-problems.ts';
import classes from './editor.module.css';
import { FileGuide } from './file-guide.tsx';
import { MarkList } from './mark-list.tsx';
import { marksOf } from './marks.ts';
import { SourceEditor, type SourceEditorHandle } from './source-editor.tsx';

type Props = {
  draft: Draft;
  checked: CheckResult | undefined;
  dragging: boolean;
  onChange(draft: Draft): void;
};

/** The file's text, and beside it what is wrong with it or what it adds up to. */
export function EditorPanes({ draft, checked, dragging, onChange }: Props): ReactNode {
  const { text, pinned } = draft;
  const editor = useRef<SourceEditorHandle>(null);

  const lines = useMemo(() => linesOf(text), [text]);
  const marks = useMemo(() => marksOf(checked, locate(pinned, lines)), [checked, pinned, lines]);
  const payouts = useMemo(
    () =>
      totalCredits(
        (checked?.rows ?? []).map((row) => ({ ...row, intoActions: 'instructions' in row })),
      ),
    [checked],
  );
  const sound = payouts.length > 0 && checked?.errors.length === 0;

  return (
    <div className={classes.panes}>
      <SourceEditor
        ref={editor}
        lines={lines}
        marks={marks}
        dragging={dragging}
        onChange={(edited) => onChange({ ...draft, text: edited })}
      />
      <div className={classes.side}>
        {text.trim() === '' && <FileGuide />}
        {sound && <CreditTable payouts={payouts} />}
        <MarkList marks={marks} onPick={(line) => editor.current?.goTo(line)} />
      </div>
    </div>
  );
}
