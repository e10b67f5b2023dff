// Better Auth's tables, with its names for their columns, and our own table of passwords.
import type { ColumnDataType, CreateTableBuilder, Generated } from 'kysely';

type Table = CreateTableBuilder<string, string>;

/** SQLite gives the ISO text that was written, and PostgreSQL a Date. */
type Time = string | Date;

/** Only the columns that we read or write ourselves. */
export type SignInTables = {
  /** One for each member. A new invitation replaces it, and all below go with it. */
  auth_users: {
    id: string;
    member: string;
    name: string;
    email: string;
    emailVerified: Generated<boolean>;
    createdAt: Time;
    updatedAt: Time;
  };
  auth_sessions: { id: string; userId: string; expiresAt: Time; verifiedAt: Time | null };
  /** A link to the company's identity provider. */
  auth_accounts: { userId: string };
  auth_passkeys: { userId: string; credentialID: string };
  auth_challenges: { expiresAt: Time };
  auth_passwords: {
    userId: string;
    hash: string;
    /** Encrypted under the servers' secret. */
    totp: string;
    /** The 30-second step of the last code that was accepted. */
    last_step: number;
    /** Since that code. */
    attempts: number;
    attempted_at: string;
  };
};

type Columns = Record<string, ColumnDataType>;

function withColumns(table: Table, required: Columns, optional: Columns = {}): Table {
  let result = table;
  for (const [name, type] of Object.entries(required))
    result = result.addColumn(name, type, (column) => column.notNull());
  for (const [name, type] of Object.entries(optional)) result = result.addColumn(name, type);
  return result;
}

function keyed(table: Table): Table {
  return table.addColumn('id', 'text', (column) => column.primaryKey());
}

function owned(table: Table): Table {
  return table.addColumn('userId', 'text', (column) =>
    column.notNull().references('auth_users.id').onDelete('cascade'),
  );
}

/** `time` is the database's type for a moment. */
type Define = (table: Table, time: ColumnDataType) => Table;

export const SIGN_IN_SCHEMA: Record<keyof SignInTables, Define> = {
  auth_users: (table, time) =>
    withColumns(keyed(table), { name: 'text', createdAt: time, updatedAt: time }, { image: 'text' })
      .addColumn('member', 'text', (column) => column.notNull().unique().references('members.id'))
      .addColumn('email', 'text', (column) => column.notNull().unique())
      // An admin gave the address, and Better Auth links only one that is marked so.
      .addColumn('emailVerified', 'boolean', (column) => column.notNull().defaultTo(true)),

  auth_sessions: (table, time) =>
    withColumns(
      owned(keyed(table)),
      { expiresAt: time, createdAt: time, updatedAt: time },
      { ipAddress: 'text', userAgent: 'text', verifiedAt: time },
    ).addColumn('token', 'text', (column) => column.notNull().unique()),

  auth_accounts: (table, time) =>
    withColumns(
      owned(keyed(table)),
      { accountId: 'text', providerId: 'text', createdAt: time, updatedAt: time },
      {
        accessToken: 'text',
        refreshToken: 'text',
        idToken: 'text',
        accessTokenExpiresAt: time,
        refreshTokenExpiresAt: time,
        scope: 'text',
        password: 'text',
      },
    ),

  auth_passkeys: (table, time) =>
    withColumns(
      owned(keyed(table)),
      { publicKey: 'text', counter: 'bigint', deviceType: 'text', backedUp: 'boolean' },
      { name: 'text', transports: 'text', createdAt: time, aaguid: 'text' },
    ).addColumn('credentialID', 'text', (column) => column.notNull().unique()),

  auth_challenges: (table, time) =>
    withColumns(keyed(table), {
      identifier: 'text',
      value: 'text',
      expiresAt: time,
      createdAt: time,
      updatedAt: time,
    }),

  auth_passwords: (table) =>
    withColumns(owned(table), {
      hash: 'text',
      totp: 'text',
      last_step: 'integer',
      attempts: 'integer',
      attempted_at: 'text',
    }).addPrimaryKeyConstraint('auth_passwords_pkey', ['userId']),
};
