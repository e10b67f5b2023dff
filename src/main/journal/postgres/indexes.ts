// The indexes that only make reading quick. Those that guard money are made with their tables.
import { sql } from 'kysely';
import type { Db } from '../model/tables.ts';
import { KIND, TEXT_INDEXES } from './schema.ts';

const trigramIndex = (table: string): string =>
  `create index on ${table} using gin (text gin_trgm_ops) with (gin_pending_list_limit = 256)`;

const INDEXES = `
  create index on events (subject);
  create index on events (kind, at, seq);
  create index on events (actor, kind, at, seq);
  create index on batches (file_digest);
  create index on batches (text_digest);
  create index on transactions (final) where final = 0;
  create index on transfers (batch, status);
  create index on transfers (reference);
  create index on transfers using hash (terms);
  create index on transfers using hash (whole_terms);
  create index on transfers (payment) where payment is not null;
  create index on transfers (recipient);
  create index on transfers (ends);
  create index on transfers (need) where need is not null;
  create index on transfers (${KIND}, seq);
  create index on transfers (status, seq);
  create index on transfers (status, signed_at) where outlay like '%],[%';
  create index on transfers (batch) where outlay like '%],[%';
  create index on transfers (magnitude, seq) include (${KIND});
  create index on transfers (created_at) include (seq, account, ${KIND}, magnitude);
  create index on transfers (funding);
  create index on transfers (marked_after) where marked_after is not null;
  create index on transfers (batch, status) where stale_reason is not null;
  create index on transfers (completable) where completable = 1;
  create index on transfers (refunding) where refunding is not null;
  create index on transfers (successor) where successor is not null;
  create index on transfers (reclaim) where reclaim is not null;
  create index on transfers (watched) where watched = 1;
  create index on transfers (chain) where has_actions = 1;
  create index on transfers (account, signed_at);
  create index on transfers (lower(account), seq);
  create index on transfers (origin_tx) where origin_tx is not null;
  create index on transfers (order_id) where order_id is not null;
  create index on transfers (magnitude desc, seq)
    where need is not null and dismissed is distinct from need
      and (need != 'unpaid' or successor is null);
  create index on transfers (payee) where payee is not null;
  create index on transfers (invoice_terms) where invoice_terms is not null;
  create index on transfers (not_before) where not_before is not null;
  create index on contacts (address);
  create index on rule_runs (state);
  create index on notes (transfer);
  create index on cases (closed_at);
  create index on payees (ends);
  create index on usages (account);
  create index on endorsements (batch);
  create index on remedies (subject);
  ${TEXT_INDEXES.map(trigramIndex).join(';')}`;

/** An index is built far sooner from a full table than kept while it fills. */
export async function createIndexes(db: Db): Promise<void> {
  await sql.raw(INDEXES).execute(db);
}
