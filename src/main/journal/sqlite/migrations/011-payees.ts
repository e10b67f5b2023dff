export const PAYEES: readonly string[] = [
  'alter table contacts rename to named_addresses',
  `create table contacts (
    payee text not null,
    place integer not null,
    name text not null,
    folded text not null,
    category text,
    address text not null,
    chain text,
    comment text,
    token text,
    checks text not null,
    primary key (payee, place),
    unique (folded, place)
  ) strict`,
  `insert into contacts (payee, place, name, folded, address, checks)
    select address, 0, name, folded, address, '{}' from named_addresses`,
  'drop table named_addresses',
  'create index contacts_by_address on contacts (address)',

  'alter table transfers add column payee text',
  'alter table transfers add column invoice_terms text',
  'alter table transfers add column not_before text',
  'create index transfers_by_payee on transfers (payee) where payee is not null',
  'create index transfers_by_invoice on transfers (invoice_terms) where invoice_terms is not null',
  'create index transfers_by_pay_date on transfers (not_before) where not_before is not null',
  `create index transfers_by_creation on transfers
    (created_at, account, status, chain, token, rail, magnitude)`,

  // The few transfers that carry extra assets, which stored totals leave out.
  "create index extras_by_signature on transfers (status, signed_at) where outlay like '%],[%'",
  "create index extras_by_batch on transfers (batch) where outlay like '%],[%'",
];
