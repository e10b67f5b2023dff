import { CloseButton } from '@mantine/core';
import { useFocusWithin, useHover, useMergedRef } from '@mantine/hooks';
import { type ReactNode, useEffect, useEffectEvent, useRef, useState } from 'react';
import { Link } from 'wouter';
import type { Notice } from '../../shared/desk-event.ts';
import { visible } from '../../shared/parsed.ts';
import { useDeskEvent } from '../api/live.tsx';
import { useHrefOf } from '../routing/use-href-of.ts';
import classes from './news.module.css';

const MOST_AT_ONCE = 2;
/** A notice may expire, since whatever needs action also stays in the Overview's queue. */
const SHOWN_FOR_MS = 15_000;

/** The desk's latest notices. They have the sidebar's spare room, and so never cover a button. */
export function News(): ReactNode {
  const [shown, setShown] = useState<(Notice & { id: number })[]>([]);
  const count = useRef(0);

  useDeskEvent((event) => {
    if (event.kind !== 'notice') return;

    const notice = { ...event.notice, id: count.current++ };
    setShown((before) => [...before, notice].slice(-MOST_AT_ONCE));
  });

  return (
    <div className={classes.news} role="log" aria-label="Notices">
      {shown.map((notice) => (
        <Item
          key={notice.id}
          notice={notice}
          onClose={() => setShown((before) => before.filter((other) => other !== notice))}
        />
      ))}
    </div>
  );
}

function Item({ notice, onClose }: { notice: Notice; onClose(): void }): ReactNode {
  const href = useHrefOf()(notice.place);
  const hover = useHover();
  const focus = useFocusWithin();
  const ref = useMergedRef(hover.ref, focus.ref);

  const held = hover.hovered || focus.focused;
  const expire = useEffectEvent(onClose);

  useEffect(() => {
    if (held) return undefined;

    const timer = setTimeout(expire, SHOWN_FOR_MS);
    return () => clearTimeout(timer);
  }, [held]);

  return (
    <div
      ref={ref}
      className={classes.item}
      title={`${visible(notice.title)}\n${visible(notice.body)}`}
      data-tone={notice.needsSomeone ? 'warn' : 'good'}
    >
      <Link href={href} className={classes.title} onClick={onClose}>
        {visible(notice.title)}
      </Link>
      <CloseButton size="sm" aria-label="Hide this notice" onClick={onClose} />
      <div className={classes.body}>{visible(notice.body)}</div>
    </div>
  );
}
