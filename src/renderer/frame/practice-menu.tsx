import { Popover, Stack, Text } from '@mantine/core';
import { useQuery, useQueryClient } from '@tanstack/react-query';
import { ChevronDown } from 'lucide-react';
import type { ReactNode } from 'react';
import type { PracticeStatus } from '../../shared/practice-network.ts';
import { useApi } from '../api/api.tsx';
import { POLL_INTERVAL_MS } from '../api/network.ts';
import { useAction } from '../api/use-action.ts';
import { ActionButton } from '../components/action-button.tsx';
import { Allowed } from '../components/allowed.tsx';
import { Failure } from '../components/failure.tsx';
import classes from './network-bar.module.css';
import { PracticeControls } from './practice-controls.tsx';

/** The network bar's menu of practice controls. It also flags a solver that misbehaves. */
export function PracticeMenu(): ReactNode {
  const options = useApi().practice.status.queryOptions({ refetchInterval: POLL_INTERVAL_MS });
  const { data: status, error, refetch } = useQuery(options);

  return (
    <Popover
      position="bottom-end"
      width={340}
      shadow="md"
      trapFocus
      returnFocus
      onOpen={() => void refetch()}
    >
      <Popover.Target>
        <button type="button" className={classes.button}>
          Practice controls{oddity(status)} <ChevronDown size={13} />
        </button>
      </Popover.Target>

      <Popover.Dropdown p="md" className={classes.controls}>
        <Stack>
          <Failure title="The controls could not be read" error={error} onRetry={refetch} />
          {status?.running === true && <PracticeControls {...status} />}
          {status?.running === false && <StartPractice />}
        </Stack>
      </Popover.Dropdown>
    </Popover>
  );
}

function StartPractice(): ReactNode {
  const api = useApi();
  const queries = useQueryClient();

  const start = useAction(async () => {
    await api.practice.up.call({});
    await queries.invalidateQueries();
  });

  return (
    <Stack gap="xs">
      <Text>The practice network is stopped. It has kept its balances and its history.</Text>
      <Failure title="It did not start" error={start.error} />
      <Allowed to="administer">
        <ActionButton action={start}>Start the network</ActionButton>
      </Allowed>
    </Stack>
  );
}

function oddity(status: PracticeStatus | undefined): string {
  if (!status) return '';
  if (!status.running) return ' · stopped';

  const odd = Object.values(status.services).some(({ mode }) => mode !== 'normal');
  return {
    normal: odd ? ' · a service misbehaves' : '',
    off: ' · solver off',
    'no-proof': ' · proofs withheld',
  }[status.solver];
}
