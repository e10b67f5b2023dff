import { useQueryString } from './use-query-string.ts';

export type OpenTransfer = { id: string | null; hrefOf(id: string): string; close(): void };

/** A transfer opens in a drawer over the current screen, so that screen keeps its state. */
export function useOpenTransfer(): OpenTransfer {
  const query = useQueryString();

  return {
    id: query.get('transfer'),
    hrefOf: (id) => query.hrefWith({ transfer: id }),
    close: () => query.replace({ transfer: null }),
  };
}
