import { z } from 'zod';
import {
  type CaseSummary,
  caseChangeSchema,
  newCaseSchema,
  type SupportCase,
} from '../../shared/cases.ts';
import { must } from '../../shared/collections.ts';
import { foldName } from '../../shared/contact.ts';
import { RefusedError } from '../../shared/errors.ts';
import { quoted } from '../../shared/parsed.ts';
import { LOCAL_USER } from '../access/local.ts';
import { PERMISSIONS } from '../access/roles.ts';
import type { Desk } from '../desk/model/desk.ts';
import { changeCase, openCase } from '../desk/support/cases/change.ts';
import { diagnoseCases, summarise } from '../desk/support/cases/view.ts';
import { closedCases, requireCase, unclosedCases } from '../journal/queries/cases.ts';
import { listUsers } from '../team/users.ts';
import { type Context, offline, online, procedure } from './procedure.ts';

const named = z.object({ id: z.string() });

export const cases = {
  /** Those that are not closed, the oldest first. With `closed`, the latest that are. */
  list: offline('read')
    .input(z.object({ closed: z.boolean().optional() }))
    .handler(async ({ context: { desk }, input }) =>
      summarise(desk, await (input.closed ? closedCases : unclosedCases)(desk.journal.db)),
    ),

  get: offline('read')
    .input(named)
    .handler(async ({ context: { desk }, input }) =>
      summaryOf(desk, await requireCase(desk.journal.db, input.id)),
    ),

  /** The transfers of one case, or else of every case that is not closed. */
  diagnose: online('read')
    .input(named.partial())
    .handler(async ({ context: { desk }, input: { id } }) => {
      const { db } = desk.journal;
      return diagnoseCases(
        desk,
        id === undefined ? await unclosedCases(db) : [await requireCase(db, id)],
      );
    }),

  /** The names of those who may own a case. */
  owners: procedure('read').handler(async ({ context }) =>
    (await ownersIn(context)).map(({ name }) => name),
  ),

  /** With no `owner` given, it is the caller's. */
  open: offline('investigate')
    .input(newCaseSchema)
    .handler(async ({ context, input }) => {
      const { desk, principal } = context;
      const owner =
        input.owner === undefined
          ? (await ownersIn(context)).find(({ id }) => id === principal.id)?.name
          : await ownerNamed(context, input.owner);
      return summaryOf(desk, await openCase(desk, { ...input, owner }));
    }),

  change: offline('investigate')
    .input(caseChangeSchema)
    .handler(async ({ context, input }) => {
      const owner = input.owner === undefined ? undefined : await ownerNamed(context, input.owner);
      return summaryOf(context.desk, await changeCase(context.desk, { ...input, owner }));
    }),
};

async function summaryOf(desk: Desk, stored: SupportCase): Promise<CaseSummary> {
  return must((await summarise(desk, [stored]))[0]);
}

async function ownersIn(context: Context): Promise<{ id: string; name: string }[]> {
  const users = context.hasTeam() ? await listUsers(await context.openTeam()) : [];
  const able = users.filter(({ roles }) =>
    PERMISSIONS.investigate.roles.some((role) => roles.includes(role)),
  );
  return context.principal.id === LOCAL_USER.id ? [context.principal, ...able] : able;
}

async function ownerNamed(context: Context, name: string | null): Promise<string | null> {
  if (name === null) return null;

  const owner = (await ownersIn(context)).find((each) => foldName(each.name) === foldName(name));
  if (!owner)
    throw new RefusedError(
      `No user with the role support or operator has the name ${quoted(name)}.`,
    );
  return owner.name;
}
