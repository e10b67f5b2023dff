export const CASES: readonly string[] = [
  `create table cases (
    id text primary key,
    opened_at text not null,
    closed_at text,
    data text not null
  ) strict`,
  'create index cases_by_closing on cases (closed_at)',
];
