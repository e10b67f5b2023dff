// What a team keeps apart from the journal: its users, and the secrets that identify them.
import type { ColumnDataType, CreateTableBuilder, Kysely } from 'kysely';
import { SIGN_IN_SCHEMA, type SignInTables } from './sign-in/tables.ts';
import { WEBHOOK_SCHEMA, type WebhookTables } from './webhook-tables.ts';

export type TeamTables = SignInTables & WebhookTables & MemberTables;

type MemberTables = {
  team_settings: { name: string; value: string };
  /** A removed member keeps their row, so that nobody else is ever given their name or id. */
  members: {
    id: string;
    name: string;
    folded: string;
    /** By which the company's identity provider knows them. */
    email: string | null;
    /** With commas between them. */
    roles: string;
    /** The digest of an invitation that has not been used yet. */
    invitation: string | null;
    invited_at: string;
    removed_at: string | null;
  };
  /** A sign-in of a command line or a desktop app that is under way. */
  device_codes: {
    digest: string;
    code: string;
    client: string;
    address: string;
    expires_at: string;
    state: 'pending' | 'allowed' | 'denied';
    login: string | null;
  };
  tokens: {
    id: string;
    name: string;
    member: string;
    roles: string;
    digest: string;
    created_at: string;
    expires_at: string | null;
  };
  /** `data` is JSON. */
  waiting_changes: { id: string; at: string; data: string };
};

export type TeamDb = Kysely<TeamTables>;

type Table = CreateTableBuilder<string, string>;

/** Each comes after those that it refers to. The types are those that both databases have. */
export const TEAM_SCHEMA: Record<keyof TeamTables, (table: Table, time: ColumnDataType) => Table> =
  {
    team_settings: (table) =>
      table
        .addColumn('name', 'text', (column) => column.primaryKey())
        .addColumn('value', 'text', (column) => column.notNull()),

    waiting_changes: (table) =>
      table
        .addColumn('id', 'text', (column) => column.primaryKey())
        .addColumn('at', 'text', (column) => column.notNull())
        .addColumn('data', 'text', (column) => column.notNull()),

    members: (table) =>
      table
        .addColumn('id', 'text', (column) => column.primaryKey())
        .addColumn('name', 'text', (column) => column.notNull())
        .addColumn('folded', 'text', (column) => column.notNull().unique())
        .addColumn('email', 'text', (column) => column.unique())
        .addColumn('roles', 'text', (column) => column.notNull())
        .addColumn('invitation', 'text', (column) => column.unique())
        .addColumn('invited_at', 'text', (column) => column.notNull())
        .addColumn('removed_at', 'text'),

    ...SIGN_IN_SCHEMA,
    ...WEBHOOK_SCHEMA,

    device_codes: (table) =>
      table
        .addColumn('digest', 'text', (column) => column.primaryKey())
        .addColumn('code', 'text', (column) => column.notNull().unique())
        .addColumn('client', 'text', (column) => column.notNull())
        .addColumn('address', 'text', (column) => column.notNull())
        .addColumn('expires_at', 'text', (column) => column.notNull())
        .addColumn('state', 'text', (column) => column.notNull())
        .addColumn('login', 'text'),

    tokens: (table) =>
      table
        .addColumn('id', 'text', (column) => column.primaryKey())
        .addColumn('name', 'text', (column) => column.notNull().unique())
        .addColumn('member', 'text', (column) => column.notNull().references('members.id'))
        .addColumn('roles', 'text', (column) => column.notNull())
        .addColumn('digest', 'text', (column) => column.notNull().unique())
        .addColumn('created_at', 'text', (column) => column.notNull())
        .addColumn('expires_at', 'text'),
  };
