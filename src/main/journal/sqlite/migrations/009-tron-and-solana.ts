// The format also rises so that an older Waybill refuses a journal with records of Tron and Solana,
// which it would take for an EVM chain's.
export const TRON_AND_SOLANA: readonly string[] = [
  'alter table transfers add column payment text',
  'alter table transfers add column part integer not null default 0',
  'alter table transfers add column whole_terms text',
  // The parts of a split payment share its reference.
  'drop index one_transfer_per_reference',
  `create unique index one_transfer_per_reference on transfers (reference, part)
    where successor is null and discarded = 0`,
  `create unique index one_transfer_per_part on transfers (payment, part)
    where payment is not null and successor is null and discarded = 0`,
  'create index transfers_by_payment on transfers (payment) where payment is not null',
  'create index transfers_by_whole_terms on transfers (whole_terms) where whole_terms is not null',
];
