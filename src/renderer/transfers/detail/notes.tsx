import { Group, Text, Textarea } from '@mantine/core';
import { getHotkeyHandler, useSessionStorage } from '@mantine/hooks';
import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { visible } from '../../../shared/parsed.ts';
import { useApi } from '../../api/api.tsx';
import { useAction } from '../../api/use-action.ts';
import { ActionButton } from '../../components/action-button.tsx';
import { Allowed } from '../../components/allowed.tsx';
import { Failure } from '../../components/failure.tsx';
import { Time } from '../../components/time.tsx';
import classes from './notes.module.css';

const LONGEST_NOTE = 5_000;

/** What people have written about a transfer, oldest first, and the place to add to it. */
export function Notes({ id }: { id: string }): ReactNode {
  const api = useApi();
  const notes = useQuery(api.transfers.notes.queryOptions({ input: { id } }));
  // Esc closes the drawer, and the note is there again when it is opened.
  const [text, setText] = useSessionStorage({
    key: `unsent-note:${id}`,
    defaultValue: '',
    getInitialValueInEffect: false,
  });
  const blank = text.trim() === '';

  const add = useAction(
    () => api.transfers.addNote.call({ id, text }),
    () => setText(''),
  );

  return (
    <>
      <Failure title="The notes could not be read" error={notes.error} onRetry={notes.refetch} />
      {notes.data?.map((note) => (
        <article key={`${note.at} ${note.text}`} className={classes.note}>
          <p className={classes.text}>{note.text.split('\n').map(visible).join('\n')}</p>
          <Time at={note.at} />
        </article>
      ))}

      <Allowed to="investigate">
        <Textarea
          aria-label="New note"
          placeholder="Add a note for whoever looks next"
          autosize
          maxRows={8}
          maxLength={LONGEST_NOTE}
          readOnly={add.busy}
          value={text}
          onChange={({ target }) => setText(target.value)}
          onKeyDown={getHotkeyHandler([['mod+Enter', () => blank || add.run()]])}
        />
      </Allowed>
      <Failure title="The note was not added" error={add.error} />
      {!blank && (
        <Group justify="space-between">
          <Text c="dimmed" size="xs">
            A note is part of the record, and cannot be changed or removed.
          </Text>
          <ActionButton action={add} size="xs">
            Add the note
          </ActionButton>
        </Group>
      )}
    </>
  );
}
