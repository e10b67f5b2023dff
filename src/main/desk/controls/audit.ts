import type { AuditEntry } from '../../../shared/audit.ts';
import { REMEDY_WORDS } from '../../../shared/remedy.ts';
import { readStamped } from '../../journal/log/audit.ts';
import type { JournalEvent } from '../../journal/model/events.ts';
import type { AnySigned } from '../../journal/model/records.ts';
import type { Db } from '../../journal/model/tables.ts';

/** The events that have a responsible author. All others record what the chains showed. */
const ACTS = {
  batch_opened: 'planned',
  batch_reviewed: 'reviewed again',
  transfer_discarded: 'discarded',
  batch_approval: 'approved',
  batch_endorsed: 'added an approval',
  batch_submitted: 'submitted for approval',
  batch_withdrawn: 'withdrew from approval',
  batch_accepted: 'gave their approval',
  batch_rejected: 'rejected',
  transaction_signed: 'signed',
  transaction_cancel_wanted: 'cancelled',
  transfer_reclaimed: 'refunded',
  remedy_taken: 'took a remedy',
  history_recovered: 'recovered history',
  history_acknowledged: 'acknowledged history',
  contact_saved: 'named an address',
  contact_removed: 'removed a name',
  policy_seen: 'saw a changed policy',
} as const satisfies Partial<Record<JournalEvent['kind'], string>>;

type Kind = keyof typeof ACTS;

/** Newest first. */
export async function readAudit(db: Db, limit: number): Promise<AuditEntry[]> {
  const entries = await readStamped(db, Object.keys(ACTS) as Kind[], limit);

  return entries.map(({ event, ...entry }) => {
    if (event.kind === 'batch_approval') return { ...entry, act: event.approval };
    if (event.kind === 'batch_opened' && event.source === 'found')
      return { ...entry, act: 'found' };
    if (event.kind === 'transfer_reclaimed' && event.reason)
      return { ...entry, act: ACTS.transfer_reclaimed, reason: event.reason };
    if (event.kind === 'remedy_taken')
      return { ...entry, act: REMEDY_WORDS[event.remedy.step].act, reason: event.remedy.reason };
    if (event.kind === 'policy_seen')
      return { ...entry, act: ACTS.policy_seen, policy: event.policy };
    if (event.kind === 'batch_rejected')
      return { ...entry, act: ACTS.batch_rejected, reason: event.reason };
    if (event.kind === 'batch_endorsed')
      return { ...entry, act: `added the approval of ${event.approver}` };
    if (event.kind === 'transaction_signed' && event.signed.batch) {
      const detail = `${nounOf(event.signed)} on ${event.signed.chain}`;
      return { ...entry, act: 'published', subject: event.signed.batch, detail };
    }
    return { ...entry, act: ACTS[event.kind as Kind] };
  });
}

/** Solana needs no allowance. What is sent ahead of a payment there only prepares for it. */
function nounOf(signed: AnySigned): string {
  if (signed.purpose !== 'approve') return 'a payment';
  return 'body' in signed && 'instructions' in signed.body
    ? 'the first part of a payment'
    : 'an allowance';
}
