import { Stack } from '@mantine/core';
import type { ReactNode } from 'react';
import { inDeskWords } from '../../shared/words.ts';
import { useLive } from '../api/live.tsx';
import { useMe } from '../api/me.ts';
import { LockedNotice } from '../components/keys/locked-notice.tsx';
import { Notice } from '../components/notice.tsx';
import { ShowMore } from '../components/show-more.tsx';

/** Shows whatever keeps the desk, or this page, from being up to date. */
export function Trouble(): ReactNode {
  const { connected, trouble } = useLive();
  const { isTeam } = useMe();
  const { locked, messages: others } = trouble;
  if (connected && locked.length + others.length === 0) return null;

  return (
    <Stack gap={8} px="var(--gutter)" pt="md">
      {locked.map((name) => (
        <LockedNotice key={name} name={name}>
          What was approved waits for it, and goes on once it is unlocked.
        </LockedNotice>
      ))}
      {others.length > 0 && (
        <Notice tone="warn" title="Sending or tracking is held up. Waybill keeps trying.">
          <ShowMore items={others} first={2}>
            {(messages) =>
              messages.map((message) => <div key={message}>{inDeskWords(message)}</div>)
            }
          </ShowMore>
        </Notice>
      )}
      {!connected && (
        <Notice tone="bad" title="This page has lost touch with Waybill">
          What it shows may be out of date, and it is trying to reconnect.{' '}
          {isTeam
            ? 'If this lasts, check your connection, or tell whoever runs the server.'
            : 'If Waybill was stopped, start it again: it resumes where it left off.'}
        </Notice>
      )}
    </Stack>
  );
}
