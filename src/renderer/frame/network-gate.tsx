import { Center, Stack, Title } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { useApi } from '../api/api.tsx';
import { NetworkContext, POLL_INTERVAL_MS } from '../api/network.ts';
import { Failure } from '../components/failure.tsx';
import { Loading } from '../components/loading.tsx';
import { useAppearance } from '../theme/appearance.ts';

/** After the first answer, changes are pushed, so polling stops. */
const UNTIL_ANSWERED = {
  refetchInterval: ({ state }: { state: { data?: unknown } }) =>
    state.data ? false : POLL_INTERVAL_MS,
};

/** Shows no screen until it is known which network the money is on, and who is looking. */
export function NetworkGate({ children }: { children: ReactNode }): ReactNode {
  const api = useApi();
  const { data, error, refetch } = useQuery(api.network.describe.queryOptions(UNTIL_ANSWERED));
  const me = useQuery(api.me.queryOptions(UNTIL_ANSWERED)).data;

  // A screen drawn before the theme is known would flash in the wrong colour scheme.
  const themed = useAppearance() !== null;
  if (data && me && themed) return <NetworkContext value={data}>{children}</NetworkContext>;

  return (
    <Center component="main" h="100vh">
      <Stack maw={520}>
        <Title ta="center">Waybill</Title>
        <Failure title="The desk could not open" error={error} onRetry={refetch} />
        {!error && <Loading>Opening the desk…</Loading>}
      </Stack>
    </Center>
  );
}
