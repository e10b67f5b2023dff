import { z } from 'zod';
import { requireFresh } from '../access/fresh.ts';
import type { Desk } from '../desk/model/desk.ts';
import type { Context } from './procedure.ts';

export const code = z.string().max(20).optional();

/** A token has no session to make fresh, so it brings a code from its user's authenticator app. */
export async function requireProof(
  context: Context & { desk: Desk },
  given: string | undefined,
): Promise<void> {
  if (given !== undefined && context.requireCode) await context.requireCode(given);
  else requireFresh(context.principal, context.desk.realNow());
}
