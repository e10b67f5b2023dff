import { z } from 'zod';
import { messageOf, RefusedError } from '../../shared/errors.ts';
import type { ApprovedChange, WaitingChange } from '../../shared/waiting.ts';
import { requireFresh } from '../access/fresh.ts';
import type { Principal } from '../access/principal.ts';
import { pruneList, readListState } from '../desk/controls/screening/load.ts';
import { editorOf } from '../desk/setup/settings/config-store.ts';
import { applyParts, replacedBy } from '../desk/setup/settings/parts.ts';
import { findBackup } from '../journal/backups/folder.ts';
import { currentBasis, heldToBasis } from '../team/grants.ts';
import type { Team } from '../team/team.ts';
import { createToken } from '../team/tokens.ts';
import { addUser, inviteAgain, removeUser, setRoles } from '../team/users.ts';
import {
  adminIds,
  basisOf,
  CHANGED_MEANWHILE,
  decide,
  listWaiting,
  requireWaiting,
  stepOf,
  type Waiting,
} from '../team/waiting.ts';
import { basisOfRestore } from './backups.ts';
import { type Context, withTeam } from './procedure.ts';

type TeamContext = Context & { team: Team };

const chosen = z.object({ id: z.string() });

/** Changes that wait for a second admin. */
export const changes = {
  list: withTeam('administer').handler(async ({ context }) => {
    const views: WaitingChange[] = [];
    for (const waiting of await listWaiting(context.team.db)) {
      const { id, at, proposer, title, reasons, changes } = waiting;
      const isOwn = proposer.id === context.principal.id;
      const voided = await whyVoid(context, waiting);
      views.push({ id, at, proposer: proposer.name, isOwn, title, reasons, changes, voided });
    }
    return views;
  }),

  approve: withTeam('administer')
    .input(chosen)
    .handler(async ({ context, input: { id } }): Promise<ApprovedChange> => {
      const { team, principal } = context;
      const waiting = await anothers(context, id);
      requireFresh(principal, team.now());

      const voided = await whyVoid(context, waiting);
      if (voided) {
        await decide(team, id, 'closed a void change', voided);
        throw new RefusedError(`The change is void, and was not made. ${voided}`);
      }

      // The approval is durable first, so that no change is in the trail without it.
      await decide(team, id, 'approved a change');
      const secrets = await make(context, waiting).catch(async (error: unknown) => {
        const step = stepOf(waiting, 'could not make an approved change', messageOf(error));
        await team.journal.record([{ kind: 'change_made', ...step }]);
        throw error;
      });
      context.wake();
      return { id, title: waiting.title, ...secrets };
    }),

  reject: withTeam('administer')
    .input(chosen.extend({ reason: z.string().trim().min(1, 'give a reason').max(1_000) }))
    .handler(async ({ context, input: { id, reason } }) => {
      await anothers(context, id);
      await decide(context.team, id, 'rejected a change', reason);
    }),

  withdraw: withTeam('administer')
    .input(chosen)
    .handler(async ({ context: { team, principal }, input: { id } }) => {
      const { proposer } = await requireWaiting(team.db, id);
      if (proposer.id !== principal.id)
        throw new RefusedError(`Only ${proposer.name} can withdraw it. Reject it instead.`);
      await decide(team, id, 'withdrew a change');
    }),
};

async function anothers({ team, principal }: TeamContext, id: string): Promise<Waiting> {
  const waiting = await requireWaiting(team.db, id);
  if (waiting.proposer.id !== principal.id) return waiting;
  throw new RefusedError(
    'You proposed this change, so another admin decides. You can withdraw it.',
  );
}

async function whyVoid(context: TeamContext, waiting: Waiting): Promise<string | null> {
  const { request, basis, proposer } = waiting;
  if (!(await adminIds(context.team.db)).includes(proposer.id))
    return `${proposer.name} is no longer an admin.`;

  return (await basisNow(context, request)) === basis ? null : CHANGED_MEANWHILE;
}

async function basisNow(context: TeamContext, request: Waiting['request']): Promise<string> {
  const { db, journal } = context.team;
  switch (request.kind) {
    case 'settings':
      return basisOf(replacedBy(request.parts, (await context.configStore.read()).file));
    case 'restore':
      return basisOfRestore(context, journal.db, request.name);
    case 'prune-list':
      return basisOf(await readListState(journal.db, request.list));
    default:
      return currentBasis(db, request);
  }
}

/** The proposer is the author of the change, and the approver of the approval. */
async function make(
  context: TeamContext,
  { request, basis, proposer }: Waiting,
): Promise<Pick<ApprovedChange, 'invitation' | 'token'>> {
  const by: Principal = { ...proposer, kind: 'person', roles: ['admin'] };
  const { journal, config } = await context.open(by);

  if (request.kind === 'settings') {
    await editorOf(context.configStore, by, { isApproved: true })((file) => {
      if (basisOf(replacedBy(request.parts, file)) !== basis)
        throw new RefusedError(CHANGED_MEANWHILE);
      applyParts(request.parts, file);
    });
    return {};
  }
  if (request.kind === 'prune-list') {
    await pruneList({ journal }, request.list, request.digest);
    return {};
  }
  if (request.kind === 'restore') {
    const restorer = { name: by.name, approver: context.principal.name };
    const { path } = findBackup(context.folder, request.name);
    await context.storage.restore(path, config.network, restorer);
    return {};
  }

  const team = heldToBasis({ ...context.team, journal }, request, basis);
  switch (request.kind) {
    case 'add-user':
      return { invitation: (await addUser(team, request)).invitation };
    case 'invite':
      return { invitation: (await inviteAgain(team, request.name)).invitation };
    case 'create-token':
      return { token: await createToken(team, request) };
    case 'set-roles':
      await setRoles(team, request.name, request.roles);
      return {};
    case 'remove-user':
      await removeUser(team, request.name);
      return {};
  }
}
