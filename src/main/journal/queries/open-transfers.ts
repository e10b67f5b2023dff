// The transfers that a pass has work on: those that are unsigned, sending or watched.
import { chunked, grouped, unique } from '../../../shared/collections.ts';
import type { Cursor } from '../../../shared/transfer.ts';
import type { Reclaim, Status } from '../../../shared/transfer-state.ts';
import { encode } from '../model/json.ts';
import type { Transfer } from '../model/records.ts';
import { type Db, KEYS_PER_QUERY } from '../model/tables.ts';
import { IS_DUE } from './parts.ts';
import { run, select } from './transfer-rows.ts';

/**
 * A batch's first `limit` unsigned transfers from each chain on which it has nothing sending. An
 * authorization may take days and blocks no nonce, so it is not waited for.
 */
export async function nextToSign(
  db: Db,
  batch: string,
  limit: number,
  except: readonly (Route & { id?: string })[] = [],
): Promise<Transfer[]> {
  const origins = await db
    .selectFrom('transfers')
    .select(['from_chain', 'status'])
    .distinct()
    .where('batch', '=', batch)
    .where('status', 'in', ['planned', 'sending'])
    .where(({ not, exists, selectFrom }) =>
      not(
        exists(
          selectFrom('transactions')
            .select('id')
            .whereRef('transactions.id', '=', 'transfers.funding')
            .where('nonce', '<', 0),
        ),
      ),
    )
    .execute();

  const ready = grouped(origins, (origin) => origin.from_chain).filter((statuses) =>
    statuses.every(({ status }) => status === 'planned'),
  );
  const { ids = [], routes = [] } = Object.groupBy(except, ({ id }) => (id ? 'ids' : 'routes'));
  const planned = routes.reduce(
    (query, { rail, from, to }) =>
      query.where((row) => row.not(row.and({ rail, from_chain: from, chain: to }))),
    select(db)
      .where('batch', '=', batch)
      .where('status', '=', 'planned')
      .where('not_before', 'is', null)
      .where(IS_DUE)
      .where(
        'transfers.id',
        'not in',
        ids.flatMap(({ id }) => id ?? []),
      ),
  );
  const waves = ready.map(([{ from_chain }]) =>
    run(planned.where('from_chain', '=', from_chain).limit(limit)),
  );
  return (await Promise.all(waves)).flat();
}

/** Unsigned transfers that still wait for a `pay_date` which has come. */
export async function newlyDue(db: Db, now: string): Promise<string[]> {
  // Asked for the status too, SQLite would read every unsigned transfer.
  const dated = db.selectFrom('transfers').select(['id', 'status']).where('not_before', '<=', now);
  const due = await dated.orderBy('not_before').orderBy('seq').execute();
  return due.flatMap(({ id, status }) => (status === 'planned' ? id : []));
}

export function watchedTransfers(db: Db): Promise<Transfer[]> {
  // A literal, since SQLite cannot tell that a parameter fits the partial index.
  return run(select(db).where((row) => row('watched', '=', row.lit(1))));
}

export type Watched = Pick<Transfer, 'id' | 'funding'> & { status: Status };

/** As `watchedTransfers`, with none of their details. */
export function listWatched(db: Db): Promise<Watched[]> {
  const listed = db.selectFrom('transfers').select(['id', 'funding', 'status']).orderBy('seq');
  return listed.where((row) => row('watched', '=', row.lit(1))).execute();
}

export async function watchesMoreThan(db: Db, count: number): Promise<boolean> {
  const watched = db.selectFrom('transfers').select('seq');
  const beyond = watched.where((row) => row('watched', '=', row.lit(1))).offset(count);
  return (await beyond.limit(1).execute()).length > 0;
}

/** Only those that have not been resent. */
export function listFailedAndWatched(
  db: Db,
  batch?: string,
): Promise<Pick<Transfer, 'id' | 'funding'>[]> {
  return db
    .selectFrom('transfers')
    .select(['id', 'funding'])
    .where((row) => row('watched', '=', row.lit(1)))
    .where('status', '=', 'failed')
    .where('successor', 'is', null)
    .$if(batch !== undefined, (query) => query.where('batch', '=', batch ?? ''))
    .orderBy('seq')
    .execute();
}

/** The names of the chains at either end of a watched transfer. */
export async function watchedChains(db: Db): Promise<string[]> {
  const ends = db.selectFrom('transfers').select(['from_chain', 'chain']).distinct();
  const routes = await ends.where((row) => row('watched', '=', row.lit(1))).execute();
  return unique(routes.flatMap(({ from_chain, chain }) => [from_chain, chain]));
}

/** A rail between two chains, by their names. */
export type Route = { rail: string; from: string; to: string };

/** A batch's unsigned transfers, each with why it is held, if it is. */
export function listUnsigned(
  db: Db,
  batch: string,
): Promise<(Route & { id: string; held: string | null })[]> {
  return db
    .selectFrom('transfers')
    .select(['id', 'rail', 'from_chain as from', 'chain as to', 'stale_reason as held'])
    .where('batch', '=', batch)
    .where('status', '=', 'planned')
    .orderBy('seq')
    .execute();
}

/** The address that pays a batch's first transfer. */
export async function payerOfBatch(db: Db, batch: string): Promise<string> {
  const first = db.selectFrom('transfers').select('account').where('batch', '=', batch);
  return (await first.orderBy('seq').limit(1).executeTakeFirstOrThrow()).account;
}

export async function unsignedIds(db: Db, batch: string): Promise<string[]> {
  const ids = db.selectFrom('transfers').select('id').orderBy('seq').where('batch', '=', batch);
  return (await ids.where('status', '=', 'planned').execute()).map(({ id }) => id);
}

export function sendingTransfers(db: Db): Promise<Transfer[]> {
  return run(select(db).where('status', '=', 'sending'));
}

export function completableTransfers(db: Db, rails: readonly string[]): Promise<Transfer[]> {
  return run(
    select(db)
      .where((row) => row('completable', '=', row.lit(1)))
      .where('watched', '=', 1)
      .where('rail', 'in', rails),
  );
}

export function reclaimableTransfers(db: Db, state: Reclaim['state']): Promise<Transfer[]> {
  return run(select(db).where('reclaim', '=', state));
}

export async function moveCursors(
  db: Db,
  moves: readonly { id: string; cursor: Cursor | null }[],
): Promise<void> {
  for (const group of grouped(moves, ({ cursor }) => encode(cursor))) {
    const [{ cursor }] = group;

    for (const some of chunked(group, KEYS_PER_QUERY)) {
      const ids = some.map(({ id }) => id);
      await db
        .updateTable('transfers')
        .set({ cursor: cursor && encode(cursor) })
        .where('id', 'in', ids)
        .execute();
    }
  }
}
