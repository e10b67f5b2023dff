import { useElementSize } from '@mantine/hooks';
import { type ReactNode, type Ref, useImperativeHandle, useMemo, useRef, useState } from 'react';
import type { Mark } from './marks.ts';
import classes from './source-editor.module.css';

const LINE_HEIGHT = 22;
const PADDING = 8;

export type SourceEditorHandle = { goTo(line: number): void };

type Props = {
  ref: Ref<SourceEditorHandle>;
  lines: readonly string[];
  marks: readonly Mark[];
  dragging: boolean;
  onChange(text: string): void;
};

/** A plain text area. A layer behind it numbers the visible lines and tints those with problems. */
export function SourceEditor({ ref, lines, marks, dragging, onChange }: Props): ReactNode {
  const area = useRef<HTMLTextAreaElement>(null);
  const { ref: frame, height } = useElementSize();
  const [scrolled, setScrolled] = useState(0);

  const text = useMemo(() => lines.join('\n'), [lines]);
  // Reversed, so that where a line has an error and a warning, the error is what stays.
  const tones = useMemo(() => new Map(marks.toReversed().map((m) => [m.line, m.tone])), [marks]);

  useImperativeHandle(ref, () => ({
    goTo(line) {
      const start = lines.slice(0, line - 1).reduce((at, { length }) => at + length + 1, 0);
      area.current?.focus();
      area.current?.setSelectionRange(start, start + (lines[line - 1]?.length ?? 0));
      area.current?.scrollTo({ top: line * LINE_HEIGHT - height / 2, left: 0 });
    },
  }));

  const first = Math.max(1, Math.floor(scrolled / LINE_HEIGHT));
  const last = Math.min(lines.length, first + Math.ceil(height / LINE_HEIGHT) + 1);
  const visibleLines = Array.from({ length: last - first + 1 }, (_, index) => first + index);

  return (
    <div
      ref={frame}
      className={classes.editor}
      style={{ lineHeight: `${LINE_HEIGHT}px` }}
      data-dragging={dragging}
    >
      <div aria-hidden>
        {visibleLines.map((line) => (
          <div
            key={line}
            className={classes.line}
            data-tone={tones.get(line)}
            style={{ top: PADDING + (line - 1) * LINE_HEIGHT - scrolled }}
          >
            <span className={classes.number}>{line}</span>
          </div>
        ))}
      </div>

      <textarea
        ref={area}
        className={classes.text}
        style={{ paddingBlock: PADDING }}
        aria-label="Payout rows"
        placeholder="recipient,amount,token,chain,reference,memo"
        wrap="off"
        spellCheck={false}
        value={text}
        onChange={(event) => onChange(event.currentTarget.value)}
        onScroll={(event) => setScrolled(event.currentTarget.scrollTop)}
      />
    </div>
  );
}
