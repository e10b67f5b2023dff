export const POLICY: readonly string[] = [
  'create table policies (account text primary key, policy text not null) strict',

  'create table usages (account text not null, counter text not null, amount text not null) strict',
  'create index usages_by_account on usages (account)',

  `create table endorsements (
    batch text not null references batches (id),
    digest text not null,
    approver text not null
  ) strict`,
];
