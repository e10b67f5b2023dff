import {
  HandleEmptyInListsPlugin,
  Kysely,
  PostgresDialect,
  type PostgresPool,
  type PostgresPoolClient,
  replaceWithNoncontingentExpression,
} from 'kysely';
import pg from 'pg';
import Cursor from 'pg-cursor';
import { messageOf, RefusedError, UnavailableError } from '../../../shared/errors.ts';
import { NO_TIME_LIMIT, withoutNul } from '../model/dialect.ts';
import { type Db, LOCK_PATIENCE_MS } from '../model/tables.ts';

/** A database's connections. `name` says where it is, and has no password in it. */
export type Database = { name: string; db: Db; connect(): Promise<pg.PoolClient> };

const CONNECT_PATIENCE_MS = 10_000;

/**
 * Counted here, since a database that hangs would not keep a `statement_timeout`. It is longer than
 * the wait for the write lock. A cursor's reads have no limit.
 */
const QUERY_PATIENCE_MS = 2 * LOCK_PATIENCE_MS;

/** A server that hangs in the middle of a write loses the write lock after this. */
const IDLE_IN_TRANSACTION_MS = 120_000;

/** So that the database notices a dead server within half a minute, and frees its leases. */
const KEEPALIVE =
  '-c tcp_keepalives_idle=15 -c tcp_keepalives_interval=5 -c tcp_keepalives_count=3';

/** Compiling a query takes longer than running any of ours. */
const NO_JIT = '-c jit=off';

/** Classes of error that pass: connections, rollbacks, resources, locks, and a shutdown. */
const PASSING = /^(08|40|53|55P03|57|58|25006|25P03)/;

/** Counts and sums come as text, in case they are too large for a number. None of ours is. */
const { INT8, NUMERIC } = pg.types.builtins;
const TYPES = new pg.TypeOverrides();
for (const type of [INT8, NUMERIC]) TYPES.setTypeParser(type, Number);

/** Connects when it is first asked something. */
export function databaseAt(url: string, patienceMs = QUERY_PATIENCE_MS): Database {
  const name = nameOf(url);
  const pool = new pg.Pool({
    connectionString: url,
    types: TYPES,
    application_name: 'waybill',
    options: `${KEEPALIVE} ${NO_JIT}`,
    keepAlive: true,
    keepAliveInitialDelayMillis: CONNECT_PATIENCE_MS,
    connectionTimeoutMillis: CONNECT_PATIENCE_MS,
    lock_timeout: LOCK_PATIENCE_MS,
    idle_in_transaction_session_timeout: IDLE_IN_TRANSACTION_MS,
  });
  // A connection that breaks fails its next query. With no listener it would end the process.
  pool.on('error', () => {}).on('connect', (client) => client.on('error', () => {}));

  const connect = (): Promise<pg.PoolClient> =>
    pool.connect().catch((error: unknown) => {
      throw new UnavailableError(`The database ${name} cannot be reached (${messageOf(error)}).`);
    });
  const lend = async (): Promise<PostgresPoolClient> =>
    explaining(await connect(), name, patienceMs);
  return { name, connect, db: dbOn({ connect: lend, end: () => pool.end(), options: {} }) };
}

function dbOn(pool: PostgresPool): Db {
  return new Kysely({
    dialect: new PostgresDialect({ pool, cursor: Cursor }),
    // SQLite takes `in ()`, and PostgreSQL does not.
    plugins: [new HandleEmptyInListsPlugin({ strategy: replaceWithNoncontingentExpression })],
  });
}

function explaining(client: pg.PoolClient, name: string, patienceMs: number): PostgresPoolClient {
  let [isLimited, hasHungUp] = [true, false];

  /** This fails the query and every later one, and PostgreSQL rolls the transaction back. */
  function hangUp(): void {
    if (!hasHungUp) client.release(true);
    hasHungUp = true;
  }

  function explain(error: unknown): never {
    if (error instanceof pg.DatabaseError && !PASSING.test(error.code ?? '')) throw error;
    const why = hasHungUp ? `timed out after ${patienceMs / 1000} s` : messageOf(error);
    throw new UnavailableError(
      `The database ${name} did not answer (${why}). Nothing is sent until it is recorded. ` +
        'Look at the transfer or batch before you try again.',
    );
  }

  const query = (text: string, values: readonly unknown[]): unknown => {
    if (typeof text !== 'string') return client.query(text);

    const timer = isLimited ? setTimeout(hangUp, patienceMs) : undefined;
    isLimited &&= text !== NO_TIME_LIMIT;
    return client
      .query(text, values.map(withoutNul))
      .catch(explain)
      .finally(() => clearTimeout(timer));
  };

  return {
    query: query as PostgresPoolClient['query'],
    release() {
      if (!hasHungUp) client.release();
    },
  };
}

function nameOf(url: string): string {
  const parsed = URL.parse(url);
  if (!parsed || !/^postgres(ql)?:$/.test(parsed.protocol))
    throw new RefusedError(
      "The database's URL must have the form postgres://USER:PASSWORD@HOST/NAME.",
    );
  return `${parsed.host}${parsed.pathname}`;
}
