// Reads the status of funded intents from the service, and tells it to execute them.
import { z } from 'zod';
import { lowest } from '../../../shared/collections.ts';
import { UnavailableError } from '../../../shared/errors.ts';
import { quoted } from '../../../shared/parsed.ts';
import { isOurs } from '../../../shared/transfer-state.ts';
import type { Followed } from '../kit/observation.ts';
import type { RailContext } from '../kit/rail.ts';
import type { TrailsOrder } from './order.ts';
import { askEach, CODES, call, type IntentStatus, statusSchema, WAITING } from './service.ts';

/** `LAPSED` is ours: Trails has no status for an intent that it will no longer execute. */
export type Progress =
  { status: IntentStatus | 'LAPSED'; reason: string | null } | { unseen: string };

type Funded = Followed<TrailsOrder>;

const PAGE_SIZE = 100;

const legSchema = z.object({ statusReason: z.string().nullish() }).nullish();
const receiptSchema = z.object({
  status: statusSchema,
  depositTransaction: legSchema,
  originTransaction: legSchema,
  destinationTransaction: legSchema,
});

// An entry is parsed only if it is ours, so that no other intent of the account's can hold it up.
const historySchema = z.object({
  intents: z.array(z.looseObject({ intentId: z.string() })).nullable(),
  nextPage: z.looseObject({ more: z.boolean().nullish() }).nullish(),
});
const entrySchema = z.object({ status: statusSchema, receipt: receiptSchema.nullish() });

/**
 * Reads the account's history, and executes each of our own intents that still waits for that. It never calls
 * WaitIntentReceipt, which would hold a pass up for half a minute: the next pass asks again.
 */
export async function advance(
  context: RailContext,
  transfers: readonly Funded[],
): Promise<Map<Funded, Progress>> {
  const seen = new Map<Funded, Progress>();

  try {
    const entries = await readHistory(context, transfers);
    await askEach(transfers, async (each) => {
      seen.set(each, await advanceOne(context, each, entries.get(each.plan.order.intentId)));
    });
    return seen;
  } catch (error) {
    if (!(error instanceof UnavailableError)) throw error;
    return new Map(transfers.map((each) => [each, seen.get(each) ?? { unseen: error.message }]));
  }
}

/** Newest first, until each is found or the pages end. */
async function readHistory(
  context: RailContext,
  transfers: readonly Funded[],
): Promise<Map<string, object>> {
  const entries = new Map<string, object>();
  const [first] = transfers;
  if (!first) return entries;

  const filter = {
    byOwnerAddress: first.plan.account,
    originChainId: first.plan.from.chainId,
    destinationChainId: first.plan.to.chainId,
    fromTime: lowest(transfers.map(({ plan }) => plan.order.createdAt ?? 0)),
  };
  let page: object = { pageSize: PAGE_SIZE, sort: [{ column: 'createdAt', order: 'DESC' }] };

  for (;;) {
    const answer = await call(context, 'GetIntentHistory', { ...filter, page }, historySchema);
    if ('error' in answer) throw new UnavailableError(`Trails gave no history: ${answer.error}.`);

    const { intents, nextPage } = answer.value;
    const before = entries.size;
    for (const entry of intents ?? []) entries.set(entry.intentId, entry);

    const found = transfers.every(({ plan }) => entries.has(plan.order.intentId));
    if (found || !nextPage || nextPage.more === false || entries.size === before) return entries;
    page = nextPage;
  }
}

async function advanceOne(
  context: RailContext,
  transfer: Funded,
  entry?: object,
): Promise<Progress> {
  if (!entry) return execute(context, transfer);

  const { data } = entrySchema.safeParse(entry);
  if (!data) {
    return { unseen: 'Trails gave no usable answer (its history is not what it should be).' };
  }

  const { status, receipt } = data;
  if (WAITING.includes(status)) return execute(context, transfer);
  return { status, reason: receipt ? reasonIn(receipt) : null };
}

async function execute(
  context: RailContext,
  { plan, funding, lastSeen }: Funded,
): Promise<Progress> {
  // A stranger's intent is tracked but never executed: its sender may mean to take the deposit
  // back.
  if (!isOurs({ stages: lastSeen })) return { status: 'COMMITTED', reason: null };

  const { intentId } = plan.order;

  const body = { intentId, depositTransactionHash: funding.hash };
  const answer = await call(
    context,
    'ExecuteIntent',
    body,
    z.object({ intentStatus: statusSchema }),
  );
  if ('value' in answer) return { status: answer.value.intentStatus, reason: null };

  if (answer.code === CODES.quoteExpired || answer.code === CODES.notFound) {
    return { status: 'LAPSED', reason: answer.error };
  }
  if (answer.code !== CODES.intentStatus) return { status: 'COMMITTED', reason: answer.error };

  // It has been executed before, and the history has yet to show that.
  const schema = z.object({ intentReceipt: receiptSchema });
  const asked = await call(context, 'GetIntentReceipt', { intentId }, schema);
  if ('error' in asked) return { unseen: `Trails gave no receipt: ${asked.error}.` };

  const { intentReceipt } = asked.value;
  return { status: intentReceipt.status, reason: reasonIn(intentReceipt) };
}

function reasonIn(receipt: z.output<typeof receiptSchema>): string | null {
  const reason =
    receipt.destinationTransaction?.statusReason ||
    receipt.originTransaction?.statusReason ||
    receipt.depositTransaction?.statusReason;
  return reason ? quoted(reason) : null;
}
