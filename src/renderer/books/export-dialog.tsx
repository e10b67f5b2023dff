import { Button, Checkbox, Group, Modal, NativeSelect, Stack, Text } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { ENTRY_FORMATS, type EntryFormat } from '../../shared/chart-of-accounts.ts';
import { periodOf } from '../../shared/statement.ts';
import { counted } from '../../shared/words.ts';
import { useApi } from '../api/api.tsx';
import { useAction } from '../api/use-action.ts';
import { ActionButton } from '../components/action-button.tsx';
import { Failure } from '../components/failure.tsx';
import { Notice } from '../components/notice.tsx';
import { saveFile } from '../components/save-file.ts';
import { Time } from '../components/time.tsx';
import { useReturnFocus } from '../components/use-return-focus.ts';
import { nameOfMonth } from './words.ts';

const PRODUCTS: Record<EntryFormat, string> = {
  quickbooks: 'QuickBooks Online',
  xero: 'Xero',
  netsuite: 'NetSuite',
  hledger: 'hledger',
};

export function ExportDialog({ month, onClose }: { month: string; onClose(): void }): ReactNode {
  useReturnFocus();
  const api = useApi();
  const { exports = [], accounts = [] } = useQuery(api.books.settings.queryOptions()).data ?? {};
  const [chosen, setChosen] = useState<EntryFormat>();
  const [again, setAgain] = useState(false);

  const format = chosen ?? exports.at(-1)?.format ?? 'quickbooks';
  const uncoded = format === 'xero' ? accounts.filter(({ code }) => !code).length : 0;
  const period = periodOf(month);
  const last = exports.findLast(
    (each) => each.format === format && each.since <= period.until && each.until >= period.since,
  );

  const save = useAction(async () => {
    const exported = await api.books.exportEntries.call({ format, again, ...period });
    const isJournal = format === 'hledger';
    if (exported.entries > 0 || isJournal)
      for (const [index, text] of exported.files.entries())
        saveFile(
          `waybill-${month}-${format}${index > 0 ? `-${index + 1}` : ''}.${isJournal ? 'journal' : 'csv'}`,
          text,
        );
    setAgain(false);
    return exported;
  });
  const { result } = save;

  return (
    <Modal opened onClose={onClose} title={`Export ${nameOfMonth(month)}`} size={480}>
      <Stack>
        <NativeSelect
          label="Journal entries for"
          value={format}
          data={ENTRY_FORMATS.map((value) => ({ value, label: PRODUCTS[value] }))}
          onChange={({ target }) => {
            setChosen(ENTRY_FORMATS.find((each) => each === target.value));
            save.reset();
          }}
        />
        {uncoded > 0 && !result && (
          <Notice tone="warn" title={`No code is set for ${counted(uncoded, 'account')}`}>
            Xero finds an account by its code, so nothing is exported until those that you use have
            one. Set them under Chart of accounts.
          </Notice>
        )}
        {last && (
          <Text>
            Last exported: <Time at={last.at} />, with {counted(last.entries, 'entry', 'entries')}.
          </Text>
        )}
        {last && format !== 'hledger' && (
          <Checkbox
            label="Include what was exported before"
            description="If that was imported, it would be booked twice."
            checked={again}
            onChange={({ target }) => setAgain(target.checked)}
          />
        )}
        <Failure title="Nothing was exported" error={save.error} />
        {result && (
          <Notice
            tone={result.warnings.length > 0 ? 'warn' : 'good'}
            title={
              result.entries > 0
                ? `${counted(result.entries, 'entry', 'entries')} in ${counted(result.files.length, 'file')}`
                : 'There are no new entries'
            }
          >
            {result.warnings.join(' ')}
          </Notice>
        )}
        <Group justify="flex-end" gap="xs">
          <Button variant="default" onClick={onClose}>
            Close
          </Button>
          <ActionButton action={save}>Save the entries</ActionButton>
        </Group>
      </Stack>
    </Modal>
  );
}
