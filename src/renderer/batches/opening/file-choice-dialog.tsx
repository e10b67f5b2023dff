import { Button, Code, Group, Modal, NativeSelect, Stack } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { USUAL_CODE_PAGE } from '../../../shared/file-text.ts';
import { visible } from '../../../shared/parsed.ts';
import type { FileBytes, FileChoices, Opened } from '../../../shared/reading.ts';
import { useApi } from '../../api/api.tsx';
import { Failure } from '../../components/failure.tsx';
import type { Question } from '../../components/use-question.ts';
import { useReturnFocus } from '../../components/use-return-focus.ts';

export type Unopened = { file: FileBytes; choices: FileChoices };

const SHOWN_LINES = 6;

const ENCODINGS = Object.entries({
  [USUAL_CODE_PAGE]: 'Western European',
  'windows-1250': 'Central European',
  'windows-1251': 'Cyrillic',
  'windows-1253': 'Greek',
  'windows-1254': 'Turkish',
  'windows-1255': 'Hebrew',
  'windows-1256': 'Arabic',
  'windows-1257': 'Baltic',
  'windows-1258': 'Vietnamese',
  'windows-874': 'Thai',
  gb18030: 'Simplified Chinese',
  big5: 'Traditional Chinese',
  shift_jis: 'Japanese',
  'euc-kr': 'Korean',
  macintosh: 'Old Mac',
}).map(([value, script]) => ({ value, label: `${script} (${value})` }));

/** Asks which sheet of a workbook to read, or which encoding a text file has, and shows the result. */
export function FileChoiceDialog({ about, answer }: Question<Unopened, Opened>): ReactNode {
  useReturnFocus();
  const api = useApi();
  const { file, choices } = about;
  const { sheets, likelySheet, needsEncoding } = choices;
  const [choice, setChoice] = useState(needsEncoding ? USUAL_CODE_PAGE : (likelySheet ?? ''));

  const { data: opened, error } = useQuery({
    // A key of its own, since the bytes can be many.
    queryKey: ['opening', file.name, choice],
    queryFn: ({ signal }) =>
      api.files.open.call({ ...file, [needsEncoding ? 'encoding' : 'sheet']: choice }, { signal }),
    enabled: choice !== '',
    gcTime: 0,
  });

  const sheetOptions = [
    { value: '', label: 'Choose a sheet', disabled: true },
    ...sheets.map(({ name, hidden }) => ({
      value: name,
      label: visible(name) + (hidden ? ' (hidden)' : ''),
    })),
  ];

  return (
    <Modal opened onClose={() => answer(null)} title={`Open ${visible(file.name)}`} size={760}>
      <Stack gap="sm">
        <NativeSelect
          label={needsEncoding ? 'Encoding' : 'Sheet'}
          description={
            needsEncoding
              ? 'The file is not UTF-8. Choose the encoding in which its letters look right.'
              : 'Only one sheet of the workbook is read.'
          }
          data-autofocus
          data={needsEncoding ? ENCODINGS : sheetOptions}
          value={choice}
          onChange={({ target }) => setChoice(target.value)}
        />
        <Failure title="It cannot be read this way" error={error} />
        {opened && (
          <Code block style={{ whiteSpace: 'pre-wrap', overflowWrap: 'anywhere' }}>
            {sampleOf(opened.text, needsEncoding)}
          </Code>
        )}
        <Group justify="flex-end" gap="xs">
          <Button variant="default" onClick={() => answer(null)}>
            Go back
          </Button>
          <Button disabled={!opened} onClick={() => answer(opened ?? null)}>
            Open it
          </Button>
        </Group>
      </Stack>
    </Modal>
  );
}

/** An encoding shows only in the lines that have a letter beyond ASCII. */
function sampleOf(text: string, ofEncoding: boolean): string {
  return text
    .split(/\r\n?|\n/)
    .filter((line) => (ofEncoding ? /\P{ASCII}/u.test(line) : line !== ''))
    .slice(0, SHOWN_LINES)
    .map((line) => visible(line.slice(0, 200).replaceAll('\t', '  ')))
    .join('\n');
}
