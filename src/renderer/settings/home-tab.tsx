import { Code, Group, Text } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { LIVE_NETWORKS, type LiveNetwork } from '../../shared/config.ts';
import type { Check } from '../../shared/doctor.ts';
import { counted, inDeskWords, spokenTime } from '../../shared/words.ts';
import { useApi } from '../api/api.tsx';
import { useMe } from '../api/me.ts';
import { useNetwork } from '../api/network.ts';
import { useAction } from '../api/use-action.ts';
import { ActionButton } from '../components/action-button.tsx';
import { Failure } from '../components/failure.tsx';
import { Notice } from '../components/notice.tsx';
import { Backups } from './backups.tsx';
import { Topic } from './topic.tsx';

export function HomeTab(): ReactNode {
  return (
    <>
      <CheckUp />
      <Backups />
      {!useMe().isTeam && <LiveHomes />}
    </>
  );
}

function CheckUp(): ReactNode {
  const api = useApi();
  const { network } = useNetwork();
  const { data: last, error } = useQuery(api.home.lastCheckUp.queryOptions());
  const run = useAction(() => api.home.checkUp.call());
  const having = (state: Check['state']): Check[] =>
    last?.checks.filter((check) => check.state === state) ?? [];

  return (
    <Topic
      title="Check-up"
      about="Tries every node, contract, token, service and signer. What fails cannot pay until it passes. Refunds are not barred."
      action={
        <ActionButton action={run} variant="default">
          Check this home
        </ActionButton>
      }
    >
      <Failure title="The home could not be checked" error={run.error ?? error} />
      {last === null && (
        <Text c="dimmed">
          This home has not been checked{network !== 'practice' && ', and cannot pay until it is'}.
        </Text>
      )}
      {last && (
        <Text>
          {having('passed').length} of {counted(last.checks.length, 'check')} passed,{' '}
          {spokenTime(last.at)}.
        </Text>
      )}
      {[...having('failed'), ...having('warning')].map(({ subject, scope, state, message }) => (
        <Notice
          key={`${subject} ${scope.account}`}
          tone={state === 'failed' ? 'bad' : 'warn'}
          title={`${state === 'failed' ? 'Failed' : 'Warning'}: ${subject}`}
        >
          {inDeskWords(message)}
        </Notice>
      ))}
    </Topic>
  );
}

function LiveHomes(): ReactNode {
  const api = useApi();
  const { network: current } = useNetwork();
  const init = useAction((network: LiveNetwork) => api.home.init.call({ network, beside: true }));

  return (
    <Topic
      title="Live networks"
      about="One home serves one network. This writes another beside it, with the main chains, stablecoins and rails, and contacts nothing."
    >
      <Group gap="xs">
        {LIVE_NETWORKS.filter((network) => network !== current).map((network) => (
          <ActionButton
            key={network}
            action={{ ...init, run: () => init.run(network) }}
            variant="default"
          >
            Set up a {network} home
          </ActionButton>
        ))}
      </Group>
      <Failure title="No home was set up" error={init.error} />
      {init.result && (
        <Notice tone="good" title={`The ${init.result.network} home is written`}>
          In the Waybill desktop app, choose File › Open Another Home, and then{' '}
          <Code>{init.result.home}</Code>. There, add your own nodes and an account, and run the
          check-up.
        </Notice>
      )}
    </Topic>
  );
}
