// Every new draft is opened through here, so that none replaces the saved draft without asking.
import { Button, Group, Modal, Stack, Text } from '@mantine/core';
import { createContext, type ReactNode, type RefObject, use, useRef } from 'react';
import { useLocation } from 'wouter';
import { must } from '../../../shared/collections.ts';
import { visible } from '../../../shared/parsed.ts';
import type { FileBytes, Opened } from '../../../shared/reading.ts';
import { type Action, useAction } from '../../api/use-action.ts';
import { Failure } from '../../components/failure.tsx';
import { type Question, useQuestion } from '../../components/use-question.ts';
import { useReturnFocus } from '../../components/use-return-focus.ts';
import { paths } from '../../routing/paths.ts';
import type { Draft } from '../draft.ts';
import { useStoreDraft, useStoredDraft } from '../stored-draft.ts';
import { useFileDrop } from './use-file-drop.ts';
import { useOpenFile } from './use-open-file.tsx';

/** The editor that is showing. Its text may be newer than the stored draft. */
type OpenEditor = { draft: Draft; busy: boolean; replace(draft: Draft): void };

type DraftOpener = {
  /** Opens it in the editor. */
  open: Action<File | FileBytes | Opened>;
  /** Asks for confirmation if a draft would be lost. */
  mayReplace(): Promise<boolean>;
  /** A file is being held over the window. */
  dragging: boolean;
  editor: RefObject<OpenEditor | null>;
};

const Context = createContext<DraftOpener | null>(null);

export function useDraftOpener(): DraftOpener {
  return must(use(Context));
}

export function DraftOpenerProvider({ children }: { children: ReactNode }): ReactNode {
  const [, navigate] = useLocation();
  const stored = useStoredDraft({ enabled: false });
  const store = useStoreDraft();
  const { openFile, dialog } = useOpenFile();
  const [question, ask] = useQuestion<Draft, true>();
  const editor = useRef<OpenEditor>(null);

  async function mayReplace(): Promise<boolean> {
    const draft = editor.current?.draft ?? (await stored.refetch({ throwOnError: true })).data;
    return !draft?.text.trim() || (await ask(draft)) !== null;
  }

  const open = useAction(async (source: File | FileBytes | Opened) => {
    if (editor.current?.busy) return;

    const opened = source instanceof File || 'base64' in source ? await openFile(source) : source;
    if (!opened || !(await mayReplace())) return;

    const draft = { ...opened, pinned: [] };
    if (editor.current) return editor.current.replace(draft);

    await store.mutateAsync(draft);
    navigate(paths.newBatch);
  });
  const dragging = useFileDrop(open.run);

  return (
    <Context value={{ open, mayReplace, dragging, editor }}>
      {children}
      {dialog}
      {question && <ReplaceDialog {...question} />}
      {open.error && (
        <Modal opened onClose={open.reset} title="Open a payout file">
          <Failure title="The file could not be opened" error={open.error} />
        </Modal>
      )}
    </Context>
  );
}

function ReplaceDialog({ about: { name }, answer }: Question<Draft, true>): ReactNode {
  useReturnFocus();

  return (
    <Modal opened onClose={() => answer(null)} title="Replace your draft?">
      <Stack>
        <Text>
          The desk keeps one draft. “{visible(name)}” will be lost, with the changes that you made
          to it.
        </Text>
        <Group justify="flex-end" gap="xs">
          <Button variant="default" onClick={() => answer(null)} data-autofocus>
            Keep the draft
          </Button>
          <Button color="red" onClick={() => answer(true)}>
            Replace the draft
          </Button>
        </Group>
      </Stack>
    </Modal>
  );
}
