export const EVIDENCE: readonly string[] = [
  'alter table transfers add column origin_tx text',
  `update transfers set origin_tx = (
    select standing ->> 'originTx' from transfer_details where transfer_details.id = transfers.id
  )`,
  'create index transfers_by_origin on transfers (origin_tx) where origin_tx is not null',
  'create index transfers_by_order on transfers (order_id) where order_id is not null',
];
