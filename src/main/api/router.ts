import { z } from 'zod';
import { LOCAL_USER } from '../access/local.ts';
import { type Principal, requirePermission } from '../access/principal.ts';
import { sync } from '../desk/runner/sync.ts';
import { waitingFiles } from '../desk/sending/senders/safe/files.ts';
import { describeNetwork, readClocks } from '../desk/setup/network.ts';
import { acknowledgeHistory, recoverHistory } from '../desk/support/investigate/recover.ts';
import { searchEverything } from '../desk/views/search.ts';
import { overwritePreference, readPreference } from '../journal/queries/preferences.ts';
import { mapOverBridge } from '../rails/tac/map.ts';
import { approvals } from './approvals.ts';
import { audit } from './audit.ts';
import { automation } from './automation.ts';
import { backups } from './backups.ts';
import { batches, files } from './batches.ts';
import { books } from './books.ts';
import { cases } from './cases.ts';
import { changes } from './changes.ts';
import { compose } from './compose.ts';
import { contacts } from './contacts.ts';
import { contracts } from './contracts.ts';
import { devices } from './devices.ts';
import { home } from './home.ts';
import { keys } from './keys.ts';
import { overview } from './overview.ts';
import { payees } from './payees.ts';
import { positions } from './positions.ts';
import { practice } from './practice.ts';
import { type GuardedRoutes, offline, online, procedure } from './procedure.ts';
import { proofs } from './proofs.ts';
import { recipes } from './recipes.ts';
import { remedies } from './remedies.ts';
import { screening } from './screening.ts';
import { secrets } from './secrets.ts';
import { settings } from './settings.ts';
import { support } from './support.ts';
import { refunds, transfers } from './transfers.ts';
import { me, tokens, users } from './users.ts';
import { webhooks } from './webhooks.ts';

const key = z.string().max(200);

/**
 * Each user's preferences are their own. The prefix also keeps a page from the desk's own values in
 * that table, such as the last check-up. The local user's keys have no id, as in released homes.
 */
function preferenceKey({ id }: Principal, name: string): string {
  return id === LOCAL_USER.id ? `page ${name}` : `user ${JSON.stringify(id)} page ${name}`;
}

/** Everything that a person can ask for, through whichever host. */
export const router = {
  files,
  batches,
  transfers,
  refunds,
  remedies,
  support,
  cases,
  books,
  proofs,
  compose,
  recipes,
  positions,
  contracts,
  overview,
  contacts,
  payees,
  screening,
  automation,
  settings,
  home,
  keys,
  secrets,
  practice,
  approvals,
  audit,
  backups,
  changes,
  users,
  tokens,
  devices,
  webhooks,
  me,

  search: offline('read')
    .input(z.object({ text: z.string().trim().min(1).max(200) }))
    .handler(({ context, input }) => searchEverything(context.desk.journal.db, input.text)),

  /** One pass of sending and tracking. With `batches`, no other batch has anything new signed. */
  sync: online('broadcast')
    .input(
      z.object({
        batches: z.array(z.string()).optional(),
        failFast: z.boolean().optional(),
        brief: z.boolean().optional(),
      }),
    )
    .handler(async ({ context, input }) => {
      // With an empty list, it only tracks, and sends or replaces what is signed already.
      if (input.batches?.length !== 0) requirePermission(context.principal, 'publish');

      const { batches: only, failFast, brief: isBrief } = input;
      const report = await sync(context.desk, { only, failFast, isBrief });
      if (report.troubles.length > 0) context.log('warn', 'trouble', { messages: report.troubles });
      return report;
    }),

  /** `address` is a token's, a collection's or an item's, on TON or on TAC, or the word TON. */
  map: online('read')
    .input(z.object({ address: z.string().trim(), item: z.bigint().min(0n).optional() }))
    .handler(({ context, input }) => mapOverBridge(context.desk, input.address, input.item)),

  network: {
    describe: offline('read').handler(({ context }) => describeNetwork(context.desk.config)),
    /** As `describe`, once a practice home has started its chains. */
    connect: online('read').handler(({ context }) => describeNetwork(context.desk.config)),
    clocks: offline('read').handler(({ context }) => readClocks(context.desk)),
  },

  safe: {
    files: offline('read').handler(({ context }) => waitingFiles(context.desk.journal.db)),
  },

  history: {
    acknowledge: online('publish').handler(({ context }) => acknowledgeHistory(context.desk)),
    /** `address` may be an account's name. Left out, it means every account. */
    recover: online('publish')
      .input(z.object({ address: z.string().trim().optional(), days: z.int().min(1).optional() }))
      .handler(({ context, input }) => recoverHistory(context.desk, input)),
  },

  preferences: {
    get: offline('preferences')
      .input(z.object({ key }))
      .handler(({ context, input }) =>
        readPreference(context.desk.journal.db, preferenceKey(context.principal, input.key)),
      ),
    set: offline('preferences')
      .input(z.object({ key, value: z.string().nullable() }))
      .handler(({ context, input }) =>
        overwritePreference(
          context.desk.journal,
          preferenceKey(context.principal, input.key),
          input.value,
        ),
      ),
  },

  events: procedure('read').handler(async function* ({ context, signal }) {
    yield* context.events(signal);
  }),
} satisfies GuardedRoutes;
