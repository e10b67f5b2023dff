import {
  type AuditEntry,
  type AuditFilter,
  type AuditKind,
  type ChangedValue,
  UNKNOWN_AUTHOR,
} from '../../../shared/audit.ts';
import { defined, picked, unique } from '../../../shared/collections.ts';
import { REMEDY_WORDS } from '../../../shared/remedy.ts';
import type { ChangeEvent, JournalEvent } from '../../journal/model/events.ts';
import type { AnySigned } from '../../journal/model/records.ts';
import type { Db } from '../../journal/model/tables.ts';
import {
  nameBefore,
  readAbout,
  readActors,
  readStamped,
  type Source,
  type Stamped,
} from '../../journal/queries/audit.ts';
import { describeCaseChange } from './case-changes.ts';
import { changedValues, flatten } from './changed-values.ts';
import { describePayeeChange } from './payee-changes.ts';
import { describeRuleChange } from './rule-changes.ts';
import { describeListChange, describeScreening } from './screening/trail.ts';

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
  payee_changed: 'changed a payee',
  list_changed: 'changed a list',
  beneficiaries_screened: 'screened',
  rule_changed: 'changed a rule',
  case_changed: 'changed a case',
  policy_seen: 'saw a changed policy',
  lines_edited: 'changed lines',
  books_configured: 'changed the settings of the books',
  entries_exported: 'exported journal entries',
  month_closed: 'closed a month',
} as const satisfies Partial<Record<JournalEvent['kind'], string>>;

type Kind = keyof typeof ACTS;

/** What a person filters by. An event that is not here is among `payments`. */
const KINDS: Partial<Record<Kind, AuditKind>> = {
  batch_approval: 'approvals',
  batch_endorsed: 'approvals',
  batch_submitted: 'approvals',
  batch_withdrawn: 'approvals',
  batch_accepted: 'approvals',
  batch_rejected: 'approvals',
  transfer_reclaimed: 'refunds',
  remedy_taken: 'refunds',
  history_recovered: 'journal',
  history_acknowledged: 'journal',
  contact_saved: 'payees',
  contact_removed: 'payees',
  payee_changed: 'payees',
  rule_changed: 'automation',
  case_changed: 'cases',
  policy_seen: 'policy',
  lines_edited: 'books',
  books_configured: 'books',
  entries_exported: 'books',
  month_closed: 'books',
  list_changed: 'screening',
  beneficiaries_screened: 'screening',
};

const AREAS: Record<ChangeEvent['area'], { kind: AuditKind; noun: string }> = {
  settings: { kind: 'settings', noun: 'settings' },
  webhooks: { kind: 'settings', noun: 'a webhook' },
  users: { kind: 'users', noun: 'a user' },
  tokens: { kind: 'users', noun: 'a token' },
  backups: { kind: 'journal', noun: 'a backup' },
  changes: { kind: 'approvals', noun: 'a change' },
};

/** Newest first. Every name in it is the one that was in use at the time. */
export async function readAudit(
  db: Db,
  { kinds, ...filter }: AuditFilter & { limit: number },
): Promise<AuditEntry[]> {
  const isWanted = (kind: AuditKind): boolean => kinds?.includes(kind) ?? true;
  const sources: Source[] = (Object.keys(ACTS) as Kind[])
    .filter((kind) => isWanted(kindOf(kind)))
    .map((kind) => ({ kind }));
  const subjects = Object.entries(AREAS).flatMap(([area, { kind }]) =>
    isWanted(kind) ? area : [],
  );
  if (subjects.length > 0) sources.push({ kind: 'change_made', subjects });

  const entries: AuditEntry[] = [];
  for (const stamped of await readStamped(db, sources, filter))
    entries.push({ ...entryOf(stamped), ...(await namesIn(db, stamped)) });
  return entries;
}

export async function readPayeeHistory(db: Db, id: string): Promise<AuditEntry[]> {
  const entries: AuditEntry[] = [];
  for (const stamped of await readAbout(db, id, [
    'payee_changed',
    'contact_saved',
    'contact_removed',
  ]))
    entries.push({ ...entryOf(stamped), ...(await namesIn(db, stamped)) });
  return entries;
}

/** Everybody who wrote to the journal, removed users included. */
export async function readAuthors(db: Db): Promise<string[]> {
  return unique((await readActors(db)).map((actor) => actor.replace(/ \(token .*\)$/, '')));
}

function kindOf(kind: Kind): AuditKind {
  return KINDS[kind] ?? 'payments';
}

async function namesIn(db: Db, { seq, event }: Stamped): Promise<Partial<AuditEntry>> {
  if (event.kind === 'rule_changed') return describeRuleChange(event);
  if (event.kind === 'case_changed') return describeCaseChange(event);
  if (event.kind === 'payee_changed') return describePayeeChange(event);
  if (event.kind === 'lines_edited')
    return { act: event.act, changes: [picked(event, 'key', 'before', 'after')] };
  if (event.kind === 'books_configured')
    return { changes: changedValues(event.before, event.after) };
  if (event.kind === 'entries_exported')
    return { detail: `${event.record.entries} for ${event.record.format}` };
  if (event.kind === 'month_closed') return { detail: event.month };
  if (event.kind !== 'contact_saved' && event.kind !== 'contact_removed') return {};

  const before = await nameBefore(db, event.contact, seq);
  const after = event.kind === 'contact_saved' ? event.name : null;
  return {
    ...defined({ name: after ?? before ?? undefined }),
    changes: [{ key: 'name', before, after }],
  };
}

function describeChange(
  { area, subject, before, after, act, reason }: ChangeEvent,
  actor: string,
): Omit<AuditEntry, 'seq' | 'at' | 'actor'> {
  const { kind, noun } = AREAS[area];
  const verb = before === null ? 'added' : after === null ? 'removed' : 'changed';
  return {
    kind,
    act:
      act ?? (actor === UNKNOWN_AUTHOR ? 'changed settings outside this trail' : `${verb} ${noun}`),
    subject,
    changes: area === 'backups' ? restoredValues(before, after) : changedValues(before, after),
    ...defined({ reason }),
  };
}

/** The head that was replaced is listed even if the backup has the same one. */
function restoredValues(before: unknown, after: unknown): ChangedValue[] {
  const old = flatten(before);
  return changedValues(null, after).map((each) => ({
    ...each,
    before: old[each.key]?.text ?? null,
  }));
}

function entryOf({ event, ...stamp }: Stamped): AuditEntry {
  if (event.kind === 'change_made') return { ...stamp, ...describeChange(event, stamp.actor) };

  const entry = { ...stamp, kind: kindOf(event.kind as Kind) };
  if (event.kind === 'batch_approval') return { ...entry, act: event.approval };
  if (event.kind === 'batch_opened' && event.source === 'found') return { ...entry, act: 'found' };
  if (event.kind === 'batch_opened' || event.kind === 'batch_reviewed')
    return { ...entry, act: ACTS[event.kind], ...describeScreening(event.review.screening) };
  if (event.kind === 'beneficiaries_screened')
    return { ...entry, act: ACTS[event.kind], ...describeScreening(event.screening) };
  if (event.kind === 'list_changed') return { ...entry, ...describeListChange(event) };
  if (event.kind === 'transfer_reclaimed' && event.reason)
    return { ...entry, act: ACTS.transfer_reclaimed, reason: event.reason };
  if (event.kind === 'remedy_taken')
    return { ...entry, act: REMEDY_WORDS[event.remedy.step].act, reason: event.remedy.reason };
  if (event.kind === 'policy_seen') {
    const { policy, name, changes } = event;
    const isEdit = changes !== undefined && entry.actor !== UNKNOWN_AUTHOR;
    const act = isEdit ? 'changed a policy' : ACTS.policy_seen;
    return { ...entry, act, policy, ...defined({ name, changes }) };
  }
  if (event.kind === 'batch_rejected')
    return { ...entry, act: ACTS.batch_rejected, reason: event.reason };
  if (event.kind === 'batch_endorsed')
    return { ...entry, act: `added the approval of ${event.approver}` };
  if (event.kind === 'transaction_signed' && event.signed.batch) {
    const detail = `${nounOf(event.signed)} on ${event.signed.chain}`;
    return { ...entry, act: 'published', subject: event.signed.batch, detail };
  }
  return { ...entry, act: ACTS[event.kind as Kind] };
}

/** Solana needs no allowance. What is sent ahead of a payment there only prepares for it. */
function nounOf(signed: AnySigned): string {
  if (signed.purpose !== 'approve') return 'a payment';
  return 'body' in signed && 'instructions' in signed.body
    ? 'the first part of a payment'
    : 'an allowance';
}
