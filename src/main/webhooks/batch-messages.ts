import type { EventType } from '../../shared/webhooks.ts';
import type { EventKind, JournalEvent } from '../journal/model/events.ts';
import type { Db } from '../journal/model/tables.ts';
import { requireBatch } from '../journal/queries/batches.ts';
import type { Message } from './message.ts';

export const BATCH_KINDS: readonly string[] = [
  'batch_opened',
  'batch_reviewed',
  'batch_approval',
  'batch_submitted',
  'batch_withdrawn',
  'batch_endorsed',
  'batch_accepted',
  'batch_rejected',
] satisfies EventKind[];

type News = [type: EventType, what: string, facts?: object];

/** `data` has only what the event itself says, so it is true as of that event. */
export async function aboutBatch(
  db: Db,
  event: JournalEvent,
  by: string,
): Promise<Pick<Message, 'type' | 'data' | 'text'>[]> {
  const news = newsOf(event);
  if (!news || !('batch' in event)) return [];
  const { id, name, source } = await requireBatch(db, event.batch);
  if (source === 'found') return [];

  const [type, what, facts] = news;
  const text = `${by} ${what} the batch ${name} (${id}).`;
  return [{ type, data: { batch: id, name, by, ...facts }, text }];
}

function newsOf(event: JournalEvent): News | null {
  switch (event.kind) {
    case 'batch_opened':
    case 'batch_reviewed': {
      const { transfers, payouts, errors } = event.review;
      return errors.length > 0
        ? ['batch.blocked', 'found errors in', { errors }]
        : ['batch.planned', 'planned', { transfers, payouts }];
    }
    case 'batch_approval':
      if (event.approval === 'draft') return null;
      return event.approval === 'paused'
        ? ['batch.paused', 'paused']
        : ['batch.published', 'published'];
    case 'batch_submitted':
      return ['approval.requested', 'asks for approval of'];
    case 'batch_withdrawn':
      return ['approval.withdrawn', 'withdrew'];
    case 'batch_endorsed':
      return ['approval.given', 'added a signed approval of', { key: event.approver }];
    case 'batch_accepted':
      return ['approval.given', 'approved'];
    case 'batch_rejected':
      return ['approval.rejected', 'rejected', { reason: event.reason }];
    default:
      return null;
  }
}
