// Puts each change of the configuration in the audit trail, however it was made.
import { UNKNOWN_AUTHOR } from '../../../shared/audit.ts';
import { addressesOf, type Config, type ConfigInput } from '../../../shared/config.ts';
import { append } from '../../journal/log/log.ts';
import type { JournalEvent } from '../../journal/model/events.ts';
import type { Db } from '../../journal/model/tables.ts';
import { readPreference, writePreference } from '../../journal/queries/preferences.ts';
import { changesBetween, type FlatValues, flatten, sidesOf } from './changed-values.ts';
import { changedPolicies } from './policy/notice.ts';

/** `file` is as it was written, and `config` as it was parsed. */
export type Settings = { file: ConfigInput; config: Config };

/** The settings as the trail last saw them, redacted. */
const SEEN = 'settings seen';

export async function isRecorded(db: Db, { file, config }: Settings): Promise<boolean> {
  return (
    (await readPreference(db, SEEN)) === JSON.stringify(flatten(file)) &&
    (await changedPolicies(db, config)).length === 0
  );
}

/**
 * Records what changed outside Waybill, whose author nobody knows. Where there is nothing to compare
 * with, `witness` is recorded as having seen the policies. Call it under the write lock.
 */
export async function noticeSettings(
  db: Db,
  settings: Settings,
  witness: string,
  now: Date,
): Promise<void> {
  const seen = await readPreference(db, SEEN);
  const before: FlatValues | null = seen === null ? null : JSON.parse(seen);

  if (before && !isPracticeSetUp(before, settings.config))
    return recordSettings(db, before, settings, UNKNOWN_AUTHOR, now);
  return recordSettings(db, flatten(settings.file), settings, witness, now);
}

/** A practice network writes its own chains and accounts as it first starts. */
function isPracticeSetUp(before: FlatValues, { network, chains }: Config): boolean {
  const hadChains = Object.keys(before).some((key) => key.startsWith('chains.'));
  return network === 'practice' && !hadChains && Object.keys(chains).length > 0;
}

/** One event for each account whose policy changed, and one for all else. */
export async function recordSettings(
  db: Db,
  before: FlatValues,
  { file, config }: Settings,
  actor: string,
  now: Date,
): Promise<void> {
  const after = flatten(file);
  const left = new Set(changesBetween(before, after));

  const events = (await changedPolicies(db, config)).map((event): JournalEvent => {
    const [name] =
      Object.entries(config.accounts).find(([, each]) => addressesOf(each)[0] === event.account) ??
      [];
    if (name === undefined) return event;

    const prefix = `accounts.${name}.policy.`;
    const own = [...left].filter(({ key }) => key.startsWith(prefix));
    for (const change of own) left.delete(change);
    const changes = own.map((each) => ({ ...each, key: each.key.slice(prefix.length) }));
    return { ...event, name, ...(changes.length > 0 && { changes }) };
  });

  if (left.size > 0)
    events.unshift({ kind: 'change_made', area: 'settings', subject: '', ...sidesOf([...left]) });

  await append(db, events, { at: now.toISOString(), actor });
  await writePreference(db, SEEN, JSON.stringify(after));
}
