import { Group, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import type { ChainHealth, ChainNodes, NodeFeature, NodeHealth } from '../../../shared/settings.ts';
import { properName } from '../../../shared/words.ts';
import { useApi } from '../../api/api.tsx';
import { ConfirmButton } from '../../components/confirm-button.tsx';
import { DialogButton } from '../../components/form/dialog-button.tsx';
import { Notice } from '../../components/notice.tsx';
import type { Column } from '../../components/table/column.ts';
import { ROW_BUTTON } from '../../components/table/row-button.ts';
import { ShortTable } from '../../components/table/short-table.tsx';
import { Tag } from '../../components/tag.tsx';
import { Topic } from '../topic.tsx';
import { AddNodeDialog } from './add-node-dialog.tsx';

type Node = { chain: string; index: number; host: string; health: NodeHealth | undefined };
type Reading = 'block' | 'finalBlock' | 'milliseconds';

const LACKS: Record<NodeFeature, string> = {
  simulation: 'lacks eth_simulateV1, which a custom call needs',
  proofs: 'gives no storage proofs',
  'old-state': 'has dropped the state of the final block',
  finality: 'does not say which block is final, so “Final after” decides',
  logs: 'has no JSON-RPC service for logs, without which nothing is paid',
};

const COLUMNS: readonly Column<Node>[] = [
  { title: 'Node', cell: ({ host }) => host },
  { title: 'Health', cell: ({ health }) => <Health of={health} /> },
  readingColumn('Latest block', 'block'),
  readingColumn('Final block', 'finalBlock'),
  readingColumn('Answers in', 'milliseconds', ' ms'),
];

const REMOVAL: Column<Node> = {
  title: 'Actions',
  heading: null,
  cell: (node) => <RemoveNode {...node} />,
};

type Props = { chain: ChainNodes; health: ChainHealth | undefined };

export function Nodes({ chain: { name, id, nodes: hosts }, health }: Props): ReactNode {
  const nodes = hosts.map((host, index) => ({
    chain: name,
    index,
    host,
    health: health?.nodes[index],
  }));

  const add = (
    <DialogButton size="xs" dialog={(close) => <AddNodeDialog chain={name} onClose={close} />}>
      Add a node
    </DialogButton>
  );

  return (
    <Topic
      title="Nodes"
      about={`For chain ${id}. One that fails or lags is asked last.`}
      action={add}
    >
      <ShortTable
        label="Nodes"
        columns={nodes.length > 1 ? [...COLUMNS, REMOVAL] : COLUMNS}
        rows={nodes}
        keyOf={({ index, host }) => `${index} ${host}`}
      />
      {nodes.map(
        ({ index, host, health }) =>
          health &&
          'trouble' in health && (
            <Notice key={index} tone="warn" title={`${host} cannot be used`}>
              {health.trouble}
            </Notice>
          ),
      )}
      {nodes.map(
        ({ index, host, health }) =>
          health &&
          'lacks' in health &&
          health.lacks.length > 0 && (
            <Text key={index} c="dimmed">
              {host} {health.lacks.map((feature) => LACKS[feature]).join('; ')}.
            </Text>
          ),
      )}
      {health?.publisher === false && (
        <Text c="dimmed">
          This chain has no batch publisher, so a batch takes more signatures from here.
        </Text>
      )}
    </Topic>
  );
}

function readingColumn(title: string, reading: Reading, unit = ''): Column<Node> {
  return {
    title,
    align: 'right',
    cell: ({ health }) =>
      health && 'block' in health ? health[reading].toLocaleString('en-US') + unit : '–',
  };
}

function Health({ of: health }: { of: NodeHealth | undefined }): ReactNode {
  if (!health) return <Tag label="Checking" tone="neutral" />;
  if ('trouble' in health) return <Tag label="Down" tone="bad" />;
  return health.behind ? <Tag label="Behind" tone="warn" /> : <Tag label="Healthy" tone="good" />;
}

function RemoveNode({ chain, index, host }: Node): ReactNode {
  const api = useApi();

  return (
    <Group justify="flex-end">
      <ConfirmButton
        trigger={{ ...ROW_BUTTON, 'aria-label': `Remove ${host}` }}
        label="Remove"
        question={`Stop using ${host} for ${properName(chain)}?`}
        confirm="Remove the node"
        perform={() => api.settings.change.call({ kind: 'remove-node', chain, index, host })}
      >
        Its URL is deleted, with any key in it. You will need the whole URL to add it again.
      </ConfirmButton>
    </Group>
  );
}
