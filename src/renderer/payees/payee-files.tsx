import { Button, Checkbox, Group, Menu, Modal, Stack, Text } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { counted } from '../../shared/words.ts';
import { useApi } from '../api/api.tsx';
import { useAction } from '../api/use-action.ts';
import { ChooseFile } from '../batches/choose-file.tsx';
import { useOpenFile } from '../batches/opening/use-open-file.tsx';
import { ActionButton } from '../components/action-button.tsx';
import { Allowed } from '../components/allowed.tsx';
import { Failure } from '../components/failure.tsx';
import { Notice } from '../components/notice.tsx';
import { Prose } from '../components/prose.tsx';
import { saveFile } from '../components/save-file.ts';

const MOST_SHOWN = 20;

/** Imports and exports the address book as a CSV file, which may be Safe's. */
export function PayeeFiles({ isEmpty }: { isEmpty: boolean }): ReactNode {
  const api = useApi();
  const { openFile, dialog } = useOpenFile();
  const [confirmed, setConfirmed] = useState(false);

  const read = useAction(async (file: File) => {
    const opened = await openFile(file);
    if (!opened) return null;

    const { text } = opened;
    setConfirmed(false);
    return { text, ...(await api.contacts.import.call({ text, save: false })) };
  });
  const save = useAction(async () => {
    const {
      errors: [error],
    } = await api.contacts.import.call({ text: read.result?.text ?? '', save: true });
    if (error) throw new Error(error.message);
  }, read.reset);
  const { added = [], errors = [], warnings = [] } = read.result ?? {};
  const lookAlikes = warnings.filter(({ code }) => code === 'look_alike');
  const problems = [
    ...errors.slice(0, MOST_SHOWN),
    ...lookAlikes,
    ...warnings.filter(({ code }) => code !== 'look_alike').slice(0, MOST_SHOWN),
  ];

  return (
    <>
      <Allowed to="payees">
        <ChooseFile variant="default" accept=".csv,.xlsx" onFile={read.run} loading={read.busy}>
          Import
        </ChooseFile>
      </Allowed>
      {!isEmpty && (
        <Allowed to="export">
          <ExportMenu />
        </Allowed>
      )}

      {dialog}
      <Modal
        opened={Boolean(read.result ?? read.error)}
        onClose={read.reset}
        title="Import payees"
        size={680}
        padding="lg"
      >
        <Stack gap="sm">
          <Failure title="The file could not be imported" error={read.error ?? save.error} />
          {problems.map((problem) => (
            <Notice
              key={`${problem.line} ${problem.message}`}
              tone={errors.includes(problem) ? 'bad' : 'warn'}
              title={`Line ${problem.line}`}
            >
              <Prose>{problem.message}</Prose>
            </Notice>
          ))}
          {read.result && (
            <Text>
              {errors.length > 0
                ? 'A file with an error adds nothing.'
                : `It has ${counted(added.length, 'new payee')}.`}
            </Text>
          )}
          {errors.length === 0 && lookAlikes.length > 0 && (
            <Checkbox
              label="I have confirmed each look-alike with its owner"
              checked={confirmed}
              onChange={({ target }) => setConfirmed(target.checked)}
            />
          )}
          <Group justify="flex-end" gap="xs">
            <Button variant="default" onClick={read.reset}>
              Go back
            </Button>
            {errors.length === 0 && added.length > 0 && (
              <ActionButton action={save} disabled={lookAlikes.length > 0 && !confirmed}>
                Add {counted(added.length, 'payee')}
              </ActionButton>
            )}
          </Group>
        </Stack>
      </Modal>
    </>
  );
}

function ExportMenu(): ReactNode {
  const api = useApi();
  const write = useAction(async (forSafe: boolean) => {
    const { csv, payeesCsv } = await api.contacts.export.call();
    saveFile(forSafe ? 'address-book.csv' : 'payees.csv', forSafe ? csv : payeesCsv);
  });

  return (
    <Menu position="bottom-end">
      <Menu.Target>
        <Button variant="default" loading={write.busy}>
          Export
        </Button>
      </Menu.Target>
      <Menu.Dropdown>
        <Menu.Item onClick={() => write.run(false)}>All payees</Menu.Item>
        <Menu.Item onClick={() => write.run(true)}>For Safe, with EVM addresses only</Menu.Item>
      </Menu.Dropdown>
      <Modal opened={write.error !== null} onClose={write.reset} title="Export">
        <Failure title="Nothing was exported" error={write.error} />
      </Modal>
    </Menu>
  );
}
