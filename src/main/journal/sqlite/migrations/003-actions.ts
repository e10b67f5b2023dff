export const ACTIONS: readonly string[] = [
  'alter table transfers add column has_actions integer not null default 0',
  'create index transfers_with_actions on transfers (chain) where has_actions = 1',

  `create table payees (
    transfer text not null references transfers (id),
    address text not null,
    ends text not null
  ) strict`,
  'create index payees_by_ends on payees (ends)',

  'create table recipes (folded text primary key, name text not null, actions text not null) strict',

  `create table withdrawals (
    id text primary key references transactions (id),
    account text not null,
    chain_id integer not null,
    asset text not null,
    receipt text not null,
    amount text not null,
    worth text not null
  ) strict`,
];
