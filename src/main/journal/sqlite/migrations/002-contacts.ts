export const CONTACTS: readonly string[] = [
  `create table contacts (
    address text primary key,
    name text not null,
    folded text not null unique
  ) strict`,

  `create table notes (
    seq integer primary key,
    transfer text not null references transfers (id),
    at text not null,
    text text not null,
    words text not null
  ) strict`,
  'create index notes_by_transfer on notes (transfer)',
];
