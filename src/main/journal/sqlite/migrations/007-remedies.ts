export const REMEDIES: readonly string[] = [
  `create table remedies (
    digest text primary key,
    subject text not null,
    step text not null,
    account text not null,
    at text not null,
    data text not null
  ) strict`,
  'create index remedies_by_subject on remedies (subject)',
];
