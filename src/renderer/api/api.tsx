import { createTanstackQueryUtils, type RouterUtils } from '@orpc/tanstack-query';
import { QueryClient, QueryClientProvider } from '@tanstack/react-query';
import { createContext, type ReactNode, use, useMemo, useState } from 'react';
import type { Api } from '../../main/api/client.ts';

/** Each procedure, with `call` and with options for TanStack Query. */
export type ApiUtils = RouterUtils<Api>;

const ApiContext = createContext<ApiUtils | null>(null);

export function ApiProvider({ client, children }: { client: Api; children: ReactNode }): ReactNode {
  const api = useMemo(() => createTanstackQueryUtils(client), [client]);
  const [queries] = useState(createQueryClient);

  return (
    <QueryClientProvider client={queries}>
      <ApiContext value={api}>{children}</ApiContext>
    </QueryClientProvider>
  );
}

export function useApi(): ApiUtils {
  const api = use(ApiContext);
  if (!api) throw new Error('useApi needs an ApiProvider above it.');
  return api;
}

export function createQueryClient(): QueryClient {
  return new QueryClient({
    // The API is on this machine, so it answers whether or not the machine is online.
    defaultOptions: {
      queries: { networkMode: 'always', retry: false, staleTime: Number.POSITIVE_INFINITY },
      mutations: { networkMode: 'always' },
    },
  });
}
