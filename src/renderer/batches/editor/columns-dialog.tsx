import { Button, Group, Modal, NativeSelect, Stack, Text } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { own, unique } from '../../../shared/collections.ts';
import { visible } from '../../../shared/parsed.ts';
import {
  COLUMNS,
  type DecimalMark,
  type Layout,
  type Column as Meaning,
} from '../../../shared/reading.ts';
import type { Row } from '../../../shared/transfer.ts';
import { counted, inDeskWords, properName } from '../../../shared/words.ts';
import { useNetwork } from '../../api/network.ts';
import { Amount } from '../../components/amount.tsx';
import { Notice } from '../../components/notice.tsx';
import { Prose } from '../../components/prose.tsx';
import type { Column } from '../../components/table/column.ts';
import { ShortTable } from '../../components/table/short-table.tsx';
import { useReturnFocus } from '../../components/use-return-focus.ts';
import { choiceOf } from '../../format/names.ts';
import type { Draft } from '../draft.ts';
import { isMemorable, useRememberColumns } from './remembered-columns.ts';
import { useCheck } from './use-check.ts';

type Props = { draft: Draft; layout: Layout; onChange(draft: Draft): void; onClose(): void };

const SHOWN = 3;
const AS_WRITTEN = { value: '', label: 'As the file says' };
const UNANSWERED = { value: '', label: 'Needs an answer', disabled: true };
const MEANINGS = [{ value: 'ignore', label: 'Ignore it' }, ...COLUMNS];

const PREVIEW: Column<Row>[] = [
  { title: 'Line', cell: ({ line }) => line },
  { title: 'Recipient', cell: ({ recipient }) => <Prose>{recipient}</Prose> },
  { title: 'Amount', align: 'right', cell: (row) => <Amount of={row} /> },
  { title: 'Chain', cell: ({ chain }) => properName(chain) },
  { title: 'Reference', cell: ({ reference }) => visible(reference ?? '') },
];

/** Says what each column is, and shows the first rows as they would then be paid. */
export function ColumnsDialog({ draft, layout, onChange, onClose }: Props): ReactNode {
  useReturnFocus();
  const { chains } = useNetwork();
  const remember = useRememberColumns();
  const [options, setOptions] = useState(draft.options);
  const { result } = useCheck({ ...draft, options });
  const [error] = result?.errors ?? [];
  const isAsked = (header: string): boolean =>
    result?.errors.some(
      ({ code, column, message }) =>
        (code === 'column_matters' && column === header) || message.includes(`${header}=recipient`),
    ) ?? false;

  const choose = (changes: Draft['options']): void => setOptions({ ...options, ...changes });
  const columns: Column<Layout[number]>[] = [
    {
      title: 'Column',
      cell: ({ header }) => (
        <Text truncate maw={180} fw={600}>
          {visible(header)}
        </Text>
      ),
    },
    {
      title: 'Begins with',
      cell: ({ samples }) => (
        <Text truncate maw={400} c="dimmed">
          {visible(samples.join('  ·  '))}
        </Text>
      ),
    },
    {
      title: 'Read as',
      cell: ({ header, column }) => (
        <NativeSelect
          aria-label={`Read ${visible(header)} as`}
          size="xs"
          data={isAsked(header) ? [UNANSWERED, ...MEANINGS] : MEANINGS}
          value={
            own(options.columns ?? {}, header) ?? (isAsked(header) ? '' : (column ?? 'ignore'))
          }
          onChange={({ target }) =>
            choose({ columns: { ...options.columns, [header]: target.value as Meaning } })
          }
        />
      ),
    },
  ];

  function accept(): void {
    if (options.columns && isMemorable(layout)) remember(layout, options.columns);
    onChange({ ...draft, options, pinned: [] });
    onClose();
  }

  return (
    <Modal opened onClose={onClose} title="Columns" size={860} padding="lg">
      <Stack gap="sm">
        {layout.length > 0 && (
          <ShortTable
            label="The file’s columns"
            columns={columns}
            rows={result?.layout ?? layout}
            keyOf={({ header, samples }) => `${header} ${samples}`}
          />
        )}
        <Group grow gap={8}>
          <NativeSelect
            label="Token of every row"
            data={[
              AS_WRITTEN,
              ...unique(chains.flatMap(({ tokens }) => tokens.map(({ token }) => token))),
            ]}
            value={options.token ?? ''}
            onChange={({ target }) => choose({ token: target.value || undefined })}
          />
          <NativeSelect
            label="Chain of every row"
            data={[AS_WRITTEN, ...chains.map(({ name }) => choiceOf(name))]}
            value={options.chain ?? ''}
            onChange={({ target }) => choose({ chain: target.value || undefined })}
          />
          <NativeSelect
            label="Amounts are written"
            data={[
              AS_WRITTEN,
              { value: 'point', label: 'Like 1,250.75' },
              { value: 'comma', label: 'Like 1.250,75' },
            ]}
            value={options.decimal ?? ''}
            onChange={({ target }) =>
              choose({ decimal: (target.value || undefined) as DecimalMark | undefined })
            }
          />
        </Group>

        {result && result.rows.length > 0 && (
          <ShortTable
            label="Preview"
            columns={PREVIEW}
            rows={result.rows.slice(0, SHOWN)}
            keyOf={({ line }) => `${line}`}
          />
        )}
        {result && error && (
          <Notice tone="warn" title={`${counted(result.errors.length, 'error')} left`}>
            Line {error.line}: {inDeskWords(error.message)}
          </Notice>
        )}

        <Group justify="flex-end" gap="xs">
          <Text c="dimmed" mr="auto">
            {isMemorable(layout) &&
              'The columns that you name will be remembered for files with these headers.'}
          </Text>
          <Button variant="default" onClick={onClose}>
            Go back
          </Button>
          <Button onClick={accept}>Read it this way</Button>
        </Group>
      </Stack>
    </Modal>
  );
}
