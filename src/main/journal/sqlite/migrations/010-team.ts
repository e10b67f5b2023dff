export const TEAM: readonly string[] = [
  'alter table batches add column text_digest text',
  `update batches set text_digest = (
    select text_digest_in(data) from events where subject = batches.id and kind = 'batch_opened'
  )`,
  'create index batches_by_text on batches (text_digest)',
  'create index events_by_kind on events (kind, at, seq)',
  'create index events_by_actor on events (actor, kind, at, seq)',
];
