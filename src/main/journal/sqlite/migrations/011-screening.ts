export const SCREENING: readonly string[] = [
  'create table screening_lists (list text primary key, state text not null) strict',
  `create table listed_addresses (
    list text not null,
    key text not null,
    address text not null,
    label text not null,
    missing integer not null,
    primary key (list, key)
  ) strict`,
];
