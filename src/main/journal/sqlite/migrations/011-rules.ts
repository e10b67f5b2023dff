export const RULES: readonly string[] = [
  `create table rules (
    id text primary key,
    data text not null,
    file text not null,
    done_until text not null,
    trouble text
  ) strict`,
  `create table rule_runs (
    rule text not null,
    place integer not null,
    due text not null,
    batch text not null unique references batches (id),
    state text not null,
    data text not null,
    primary key (rule, place)
  ) strict`,
  'create index rule_runs_by_state on rule_runs (state)',
];
