import type { QueryClient, QueryKey } from '@tanstack/react-query';
import type { ApiUtils } from './api.tsx';

const JOURNAL_REST_MS = 200;
const COSTLY_REST_MS = 3_000;

/** Previews are left out: what a person is about to approve must not change as they read it. */
function journalKeys(api: ApiUtils): QueryKey[] {
  return [
    api.batches.key(),
    api.approvals.key(),
    api.transfers.key(),
    api.overview.totals.key(),
    api.overview.needs.key(),
    api.refunds.total.key(),
    api.cases.list.key(),
    api.cases.get.key(),
    api.cases.owners.key(),
    api.safe.key(),
    api.compose.drafts.key(),
    api.recipes.key(),
    api.contacts.key(),
    api.payees.key(),
    api.books.month.key(),
    api.books.lines.key(),
    api.books.settings.key(),
    api.screening.key(),
    api.automation.list.key(),
    api.search.key(),
    api.settings.read.key(),
    api.home.lastCheckUp.key(),
    api.keys.list.key(),
    api.secrets.list.key(),
    api.webhooks.key(),
    api.audit.list.key(),
    api.audit.authors.key(),
    api.backups.list.key(),
    api.changes.list.key(),
    api.users.list.key(),
    api.tokens.list.key(),
    api.network.describe.key(),
  ];
}

/** Reads that ask every chain, or add up months of the journal. */
function costlyKeys(api: ApiUtils): QueryKey[] {
  return [
    api.overview.balances.key(),
    api.automation.bands.key(),
    api.network.clocks.key(),
    api.overview.activity.key(),
    api.positions.list.key(),
    api.positions.withdrawal.key(),
    api.contracts.survey.key(),
  ];
}

/** Returns a function to call on each change. It is throttled, so it cannot swamp the desk. */
export function createRefresher(queries: QueryClient, api: ApiUtils): () => void {
  // Each is throttled separately, so that an unresponsive chain delays nothing else.
  const refreshers = [
    coalesced(() => refreshJournal(queries, api), JOURNAL_REST_MS),
    ...costlyKeys(api).map((key) => coalesced(() => refreshCostly(queries, key), COSTLY_REST_MS)),
  ];

  return () => {
    for (const refresh of refreshers) refresh();
  };
}

/** Refetches the journal queries that are on screen, and resolves once they are up to date. */
export async function refreshJournal(queries: QueryClient, api: ApiUtils): Promise<void> {
  const refreshes = journalKeys(api).map(async (queryKey) => {
    // TanStack would keep a first fetch that is under way, though it may predate the change.
    await queries.cancelQueries({ queryKey });
    await queries.invalidateQueries({ queryKey });
  });
  await Promise.all(refreshes);
}

async function refreshCostly(queries: QueryClient, queryKey: QueryKey): Promise<void> {
  // A read that is under way finishes first. Were it cancelled, a busy batch would starve it.
  await queries.refetchQueries({ queryKey, fetchStatus: 'fetching' }, { cancelRefetch: false });
  await queries.invalidateQueries({ queryKey });
}

/** Runs `work` one at a time, with a pause after each. Calls made meanwhile share one more run. */
function coalesced(work: () => Promise<void>, restMs: number): () => void {
  let running = false;
  let wanted = false;

  return async () => {
    wanted = true;
    if (running) return;

    running = true;
    while (wanted) {
      wanted = false;
      await work();
      await new Promise((resolve) => setTimeout(resolve, restMs));
    }
    running = false;
  };
}
