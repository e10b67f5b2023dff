import type { ReactNode } from 'react';
import { type FileBytes, hasChoices, type Opened } from '../../../shared/reading.ts';
import { useApi } from '../../api/api.tsx';
import { base64Of } from '../../components/base64.ts';
import { useQuestion } from '../../components/use-question.ts';
import { FileChoiceDialog, type Unopened } from './file-choice-dialog.tsx';

type FileOpener = {
  /** Null where the person was asked for a sheet or an encoding, and went back. */
  openFile(file: File | FileBytes): Promise<Opened | null>;
  dialog: ReactNode;
};

/** The main process opens the file, since the page cannot parse a workbook itself. */
export function useOpenFile(): FileOpener {
  const api = useApi();
  const [question, ask] = useQuestion<Unopened, Opened>();

  async function openFile(given: File | FileBytes): Promise<Opened | null> {
    const file =
      given instanceof File ? { name: given.name, base64: await base64Of(given) } : given;
    const choices = await api.files.choices.call(file);
    return hasChoices(choices) ? ask({ file, choices }) : api.files.open.call(file);
  }

  return { openFile, dialog: question && <FileChoiceDialog {...question} /> };
}
