import { Button, Modal, Stack, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import type { ChainPreset } from '../../../shared/settings.ts';
import { properName } from '../../../shared/words.ts';
import { useApi } from '../../api/api.tsx';
import { useRails } from '../../api/rails.ts';
import { useAction } from '../../api/use-action.ts';
import { Failure } from '../../components/failure.tsx';
import type { Column } from '../../components/table/column.ts';
import { ShortTable } from '../../components/table/short-table.tsx';

type Props = { presets: ChainPreset[]; onAdded(chain: string): void; onClose(): void };

export function PresetsDialog({ presets, onAdded, onClose }: Props): ReactNode {
  const api = useApi();
  const viewOf = useRails();
  const add = useAction(async (chain: string) => {
    await api.settings.change.call({ kind: 'add-preset', chain });
    onAdded(chain);
  }, onClose);

  const columns: Column<ChainPreset>[] = [
    { title: 'Chain', width: 130, cell: ({ name }) => properName(name) },
    { title: 'Tokens', width: 170, cell: ({ tokens }) => tokens.join(', ') || 'None' },
    {
      title: 'Rails',
      cell: ({ rails }) => rails.map((rail) => viewOf(rail).title).join(', ') || 'None',
    },
    {
      title: 'Add',
      width: 80,
      align: 'right',
      cell: ({ name }) => (
        <Button
          size="compact-xs"
          variant="default"
          aria-label={`Add ${properName(name)}`}
          onClick={() => add.run(name)}
        >
          Add
        </Button>
      ),
    },
  ];

  return (
    <Modal opened size={720} title="Add a known chain" onClose={onClose}>
      <Stack>
        <Text c="dimmed">
          Each comes with public nodes, its tokens and its rails’ contracts. It can pay after the
          next check-up, in Home. Add only those that you use, since each is asked before a batch is
          sent.
        </Text>
        <Failure title="That was not saved" error={add.error} />
        <ShortTable
          label="Known chains"
          columns={columns}
          rows={presets}
          keyOf={({ name }) => name}
        />
      </Stack>
    </Modal>
  );
}
