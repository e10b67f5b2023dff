import { z } from 'zod';
import { WEBHOOK_KINDS } from '../../shared/webhooks.ts';
import {
  addWebhook,
  listDeliveries,
  listWebhooks,
  removeWebhook,
  retryWebhook,
} from '../webhooks/endpoints.ts';
import { offline, withTeam } from './procedure.ts';

const named = z.object({ id: z.string().max(200) });

export const webhooks = {
  /** Looking does not give one person's desk a team database. */
  list: offline('administer').handler(async ({ context }) =>
    context.hasTeam() ? listWebhooks(await context.openTeam()) : [],
  ),

  add: withTeam('administer')
    .input(
      z.object({
        url: z.string().trim().max(2_000),
        kind: z.enum(WEBHOOK_KINDS).optional(),
        events: z.array(z.string().max(100)).min(1).max(100).optional(),
      }),
    )
    .handler(({ context, input }) => addWebhook(context.team, input)),

  remove: withTeam('administer')
    .input(named)
    .handler(({ context, input }) => removeWebhook(context.team, input.id)),

  retry: withTeam('administer')
    .input(named)
    .handler(({ context, input }) => retryWebhook(context.team, input.id)),

  deliveries: withTeam('administer')
    .input(
      named.extend({
        limit: z.int().min(1).max(10_000).default(50),
        failing: z.boolean().optional(),
      }),
    )
    .handler(({ context, input }) => listDeliveries(context.team.db, input)),
};
