import { RefusedError } from '../../../shared/errors.ts';
import { listed } from '../../../shared/words.ts';
import { LOCAL_USER } from '../../access/local.ts';
import { type Principal, requirePermission } from '../../access/principal.ts';
import { changedValues, flatten } from '../../desk/controls/changed-values.ts';
import { loosenings } from '../../desk/controls/policy/loosens.ts';
import { isRecorded, noticeSettings, recordSettings } from '../../desk/controls/settings-trail.ts';
import {
  type ConfigStore,
  type ConfigVersion,
  StaleConfigError,
} from '../../desk/setup/settings/config-store.ts';
import { changedParts, replacedBy } from '../../desk/setup/settings/parts.ts';
import { assertNoneStranded } from '../../desk/setup/settings/remove.ts';
import { journalOf } from '../../journal/journal.ts';
import type { Store } from '../../journal/model/journal.ts';
import { textDigestOf } from '../../journal/model/text-digest.ts';
import { lastPolicies } from '../../journal/queries/policy.ts';
import type { Team } from '../../team/team.ts';
import { basisOf, hold, needsSecondAdmin } from '../../team/waiting.ts';
import { edited, parseConfigText } from './config-text.ts';
import type { Storage } from './storage.ts';

export type HomeConfigStore = ConfigStore & {
  /** Records an edit by hand, if there was one. */
  notice(store: Store): Promise<void>;
};

/** `witness` is recorded as having seen the policies that a home starts with. */
export function configStoreOf(storage: Storage, witness: string, now: () => Date): HomeConfigStore {
  const kept = storage.config;
  let latest: ConfigVersion | undefined;

  function parse(text: string): ConfigVersion {
    if (latest?.version !== textDigestOf(text)) latest = parsed(text);
    return latest;
  }

  return {
    // It reads the text each time, so that an edit takes effect without a restart.
    read: async () => parse(await kept.read()),

    async notice(store) {
      if (latest && (await isRecorded(store.db, latest))) return;
      // Read again under the lock, or another process's edit would seem to have been undone.
      await store.exclusively(async (db) =>
        noticeSettings(db, parse(await kept.read(db)), witness, now()),
      );
    },

    async edit(by, version, edit, { isApproved = false } = {}) {
      requirePermission(by, 'administer');

      const text = await kept.read();
      if (textDigestOf(text) !== version) throw new StaleConfigError();
      const newText = edited(text, edit);
      const [before, after] = [parse(text), parsed(newText)];

      const { network } = before.config;
      if (after.config.network !== network)
        throw new RefusedError(`Nothing was saved, since this home serves ${network} alone.`);

      const store = await storage.open(network);
      if (!isApproved && by.id !== LOCAL_USER.id) {
        const team = { db: await storage.team(), journal: journalOf(store, by.name, now), now };
        await holdIfLooser(team, by, before, after);
      }

      await store.exclusively(async (db) => {
        await assertNoneStranded(db, before.config, after.config);
        await noticeSettings(db, before, witness, now());
        await recordSettings(db, flatten(before.file), after, by.name, now());
        // Last, so that a change that cannot be recorded is not made.
        if (!(await kept.replace(text, newText, db))) throw new StaleConfigError();
      });
    },
  };
}

async function holdIfLooser(
  team: Team,
  by: Principal,
  before: ConfigVersion,
  after: ConfigVersion,
): Promise<void> {
  if (!(await needsSecondAdmin(team.db, by))) return;

  const hadPolicy = new Set((await lastPolicies(team.journal.db)).keys());
  const reasons = loosenings(before.config, after.config, hadPolicy);
  if (reasons.length === 0) return;

  const parts = changedParts(before.file, after.file);
  await hold(team, by, {
    title: `Change the settings of ${listed(parts.map(({ key, name }) => name ?? key))}`,
    reasons,
    changes: changedValues(before.file, after.file),
    request: { kind: 'settings', parts },
    basis: basisOf(replacedBy(parts, before.file)),
  });
}

/** The version is a hash of the text, so that an edit by hand counts too. */
function parsed(text: string): ConfigVersion {
  return { config: parseConfigText(text), file: JSON.parse(text), version: textDigestOf(text) };
}
