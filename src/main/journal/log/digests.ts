// Digests of the tables that decisions and screens rely on, to compare a journal with its replay.

import { createHash, type Hash } from 'node:crypto';
import { sql } from 'kysely';
import { must } from '../../../shared/collections.ts';
import { withoutNul } from '../model/dialect.ts';
import type { Db, Tables } from '../model/tables.ts';
import { allTexts } from '../text-index/texts.ts';
import { asStored } from '../text-index/trigrams.ts';

export type Relied = {
  [Table in keyof Tables]?: { holds: string; columns: (keyof Tables[Table] & string)[] };
};

export const RELIED_ON: Relied = {
  contacts: {
    holds: 'the address book',
    columns: ['payee', 'place', 'name', 'address', 'chain', 'comment', 'token', 'checks'],
  },
  cases: { holds: 'the support cases', columns: ['id', 'opened_at', 'closed_at', 'data'] },
  book_scans: { holds: 'the opening balances', columns: ['holder', 'chain_id', 'openings'] },
  book_lines: {
    holds: 'the statements',
    columns: ['id', 'holder', 'chain_id', 'token', 'side', 'day', 'kind', 'amount', 'contra'],
  },
  month_totals: {
    holds: "each month's totals",
    columns: ['holder', 'chain_id', 'token', 'month', 'money_in', 'money_out'],
  },
  postings: { holds: 'the postings', columns: ['place', 'day', 'sign', 'line'] },
  screening_lists: { holds: 'the screening lists', columns: ['list', 'state'] },
  listed_addresses: {
    holds: 'the listed addresses',
    columns: ['list', 'key', 'address', 'label', 'missing'],
  },
  rules: { holds: 'schedules and floats', columns: ['id', 'data', 'file', 'done_until'] },
  rule_runs: { holds: 'their runs', columns: ['rule', 'place', 'due', 'batch', 'state', 'data'] },
  policies: { holds: 'the policies last seen', columns: ['account', 'policy'] },
  usages: { holds: 'what calls have used', columns: ['account', 'counter', 'amount'] },
  endorsements: { holds: 'approvals', columns: ['batch', 'digest', 'approver'] },
  batches: {
    holds: 'what was reviewed and approved',
    columns: ['id', 'approval', 'review', 'text_digest'],
  },
  transfers: {
    holds: 'the current plans, and what counts toward limits',
    columns: [
      ...(['id', 'batch', 'first_event', 'plan_event', 'state_event'] as const),
      ...(['account', 'outlay', 'signed_at', 'status', 'final', 'not_before'] as const),
    ],
  },
  remedies: {
    holds: 'the remedies taken',
    columns: ['digest', 'subject', 'step', 'account', 'at', 'data'],
  },
  stretches: {
    holds: 'how many transfers each list has',
    columns: ['axis', 'start', 'status', 'chain', 'token', 'rail', 'transfers'],
  },
  day_totals: {
    holds: "each day's totals",
    columns: ['day', 'status', 'token', 'decimals', 'rail', 'transfers', 'amount', 'fees'],
  },
  day_times: { holds: 'delivery times', columns: ['day', 'rail', 'seconds', 'transfers'] },
};

const [WORDS, MARKS, NAMES] = [
  'the index of words',
  'the index of hashes',
  "the index of batches' names",
];

export const FTS5_TABLES: Relied = {
  transfer_words_held: { holds: WORDS, columns: ['term', 'doc', 'offset'] },
  transfer_marks_held: { holds: MARKS, columns: ['term', 'doc'] },
  batch_words_held: { holds: NAMES, columns: ['term', 'doc', 'offset'] },
};

export const TRIGRAM_TABLES: Relied = {
  transfer_words: { holds: WORDS, columns: ['rowid', 'text'] },
  transfer_marks: { holds: MARKS, columns: ['rowid', 'text'] },
  batch_words: { holds: NAMES, columns: ['rowid', 'text'] },
};

const ROWS_PER_READ = 500;

export async function digestsOf(db: Db, tables: Relied): Promise<Map<string, string>> {
  const digests = new Map<string, string>();

  for (const [table, { columns }] of Object.entries(tables)) {
    const query = db
      .selectFrom(table as keyof Tables)
      .select(columns as never)
      .orderBy(sql.join(columns.map((column) => sql.ref(column))));

    const hash = createHash('sha256');
    for await (const row of query.stream(ROWS_PER_READ)) add(hash, row);
    digests.set(table, hash.digest('hex'));
  }
  return digests;
}

/** The digests that `TRIGRAM_TABLES` would have, if the journal were in PostgreSQL. */
export async function trigramDigestsOf(db: Db): Promise<Map<string, string>> {
  const hashes = new Map(Object.keys(TRIGRAM_TABLES).map((table) => [table, createHash('sha256')]));

  for await (const [index, texts] of allTexts(db))
    for (const text of texts) add(must(hashes.get(index)), asStored(text));
  return new Map([...hashes].map(([table, hash]) => [table, hash.digest('hex')]));
}

function add(hash: Hash, row: object): void {
  hash.update(JSON.stringify(Object.values(row).map(withoutNul)));
}
