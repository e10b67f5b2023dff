// The API for back-office systems. Integrations rely on it: only add to it.
import { ORPCError } from '@orpc/server';
import { z } from 'zod';
import { RefusedError } from '../../../shared/errors.ts';
import { jsonOf } from '../../../shared/json.ts';
import { STATUSES } from '../../../shared/transfer-state.ts';
import { requirePermission } from '../../access/principal.ts';
import { viewPlan, viewTransfer } from '../../desk/views/views.ts';
import { transfersAfter } from '../../journal/queries/keyset.ts';
import { requireTransfer } from '../../journal/queries/transfers.ts';
import { type GuardedRoutes, offline, online } from '../procedure.ts';
import { answerOnce } from './idempotency.ts';
import { batchRequest, type PlanAnswer, plan, transfer } from './schemas.ts';
import { answerOf, takeBatch } from './take-batch.ts';

const named = z.object({ id: z.string() });

const createBatch = online('plan')
  .route({
    method: 'POST',
    path: '/batches',
    summary: 'Plan a batch, and publish it if asked',
    description: 'A plan with errors is answered with 422, and has the same fields.',
    inputStructure: 'detailed',
  })
  .input(
    z.object({
      headers: z.object({ 'idempotency-key': z.string().min(1).max(255).optional() }),
      body: batchRequest,
    }),
  )
  .output(plan)
  .handler(async ({ context: { desk, openTeam, wake }, input: { headers, body } }) => {
    if (body.publish) requirePermission(desk.principal, 'publish');

    const team = { db: await openTeam(), journal: desk.journal, now: desk.realNow };
    const request = { member: desk.principal.id, key: headers['idempotency-key'], body };
    const answer: PlanAnswer = JSON.parse(
      await answerOnce(team, request, async () => jsonOf(answerOf(await takeBatch(desk, body)))),
    );
    if (body.publish) wake();

    const [error] = answer.errors;
    if (!error) return answer;
    const message = error.line === null ? error.message : `Row ${error.line}: ${error.message}`;
    throw new ORPCError('PLAN_HAS_ERRORS', { status: 422, message, data: answer });
  });

const getBatch = offline('read')
  .route({ method: 'GET', path: '/batches/{id}', summary: 'Read a batch with its transfers' })
  .input(named)
  .output(plan)
  .handler(async ({ context, input }) =>
    plain(answerOf(await viewPlan(context.desk.journal.db, input.id).catch(notFound))),
  );

const getTransfer = offline('read')
  .route({ method: 'GET', path: '/transfers/{id}', summary: 'Read a transfer by id or reference' })
  .input(named)
  .output(transfer)
  .handler(async ({ context, input }) =>
    plain(viewTransfer(await requireTransfer(context.desk.journal.db, input.id).catch(notFound))),
  );

const listTransfers = offline('read')
  .route({ method: 'GET', path: '/transfers', summary: 'List transfers, oldest first' })
  .input(
    z.strictObject({
      cursor: z.string().optional().describe('The `next` of the page before'),
      limit: z.coerce.number().int().min(1).max(1_000).default(100),
      status: z.enum(STATUSES).optional(),
      batch: z.string().optional(),
    }),
  )
  .output(z.object({ transfers: z.array(transfer), next: z.string().nullable() }))
  .handler(async ({ context, input }) => {
    const { transfers, next } = await transfersAfter(context.desk.journal.db, input);
    return plain({ transfers: transfers.map(viewTransfer), next });
  });

export const v1 = { createBatch, getBatch, getTransfer, listTransfers } satisfies GuardedRoutes;

/** With amounts as strings. The route's output schema checks the type. */
function plain<T>(document: object): T {
  return JSON.parse(jsonOf(document));
}

function notFound(error: unknown): never {
  throw error instanceof RefusedError
    ? new ORPCError('NOT_FOUND', { message: error.message })
    : error;
}
