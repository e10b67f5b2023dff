import { z } from 'zod';
import { addressSchema, sameHex } from '../../../shared/address.ts';
import { own } from '../../../shared/collections.ts';
import type { Conduct } from '../../../shared/practice-network.ts';
import { type FalseStatuses, lieOf } from '../conduct.ts';
import type { Chain } from '../evm/chain.ts';
import { type Handler, json } from '../loopback.ts';
import type { Book, Entry } from './book.ts';
import { Fault } from './faults.ts';
import type { Course, Ledger } from './ledger.ts';
import { bytes, type Intent, idOf, quote, quoteRequestSchema } from './quote.ts';
import { receiptOf, statusOf } from './receipt.ts';
import { buildRecovery, buildSchema, prepareRecovery, prepareSchema } from './recovery.ts';

export type Office = {
  chains: Chain[];
  book: Book;
  ledger: Ledger;
  conduct(): Conduct;
  now(): Promise<number>;
  /** Tells the relayer that there is work. */
  wake(): void;
};

type Method = (office: Office, body: unknown) => Promise<object>;

const EXECUTE_SECONDS = 600;
const LARGEST_PAGE = 100;

const FALSE_STATUSES: FalseStatuses = {
  'odd-status': 'PONDERING',
  unaware: 'COMMITTED',
  boast: 'SUCCEEDED',
};

const byId = z.object({ intentId: z.string() });

const historySchema = z.object({
  byOwnerAddress: addressSchema.optional(),
  originChainId: z.number().optional(),
  destinationChainId: z.number().optional(),
  fromTime: z.number().default(0),
  page: z
    .looseObject({ pageSize: z.int().positive().optional(), after: z.number().optional() })
    .default({}),
});

const searchSchema = z.strictObject({
  byIntentId: z.string().optional(),
  byOriginIntentAddress: addressSchema.optional(),
  byDestinationIntentAddress: addressSchema.optional(),
});

const METHODS: Record<string, Method> = {
  QuoteIntent: taking(quoteRequestSchema, async ({ chains, now, conduct }, asked) =>
    quote(chains, asked, await now(), lieOf(conduct())),
  ),

  CommitIntent: taking(z.object({ intent: z.record(z.string(), z.unknown()) }), commit),
  ExecuteIntent: taking(byId.extend({ depositTransactionHash: bytes }), execute),
  GetIntentHistory: taking(historySchema, history),

  SearchIntents: taking(searchSchema, async (office, asked) => {
    const matching = [...office.book.entries.values()].filter(
      ({ intent }) =>
        intent.intentId === asked.byIntentId ||
        intent.originIntentAddress === asked.byOriginIntentAddress ||
        intent.destinationIntentAddress === asked.byDestinationIntentAddress,
    );
    const intents = matching.map(async ({ intent }) => ({
      ...intent,
      status: (await find(office, intent.intentId)).status,
    }));
    return { intents: await Promise.all(intents) };
  }),

  GetIntent: taking(byId, async (office, { intentId }) => {
    const { entry, status } = await find(office, intentId);
    return { intent: { ...entry.intent, status } };
  }),
  GetIntentReceipt: taking(byId, async (office, { intentId }) => {
    const { entry, course, status } = await find(office, intentId);
    return { intentReceipt: receiptOf(entry, course, status) };
  }),

  PrepareIntentRecovery: taking(prepareSchema, async (office, asked) => {
    const { entry, course } = await find(office, asked.intentId);
    return prepareRecovery(entry.intent, course, asked, lieOf(office.conduct()));
  }),
  BuildIntentRecoveryTransaction: taking(buildSchema, async (office, asked) => {
    const { entry, course } = await find(office, asked.intentId);
    return buildRecovery(entry.intent, course, asked, lieOf(office.conduct()));
  }),
};

export function createService(office: Office): Handler {
  return async ({ method, url, body }) => {
    try {
      const answer = method === 'POST' && own(METHODS, url.pathname.replace('/rpc/Trails/', ''));
      if (!answer) throw new Fault('WebrpcBadRoute', `No method for ${method} ${url.pathname}`);

      return json(200, await answer(office, JSON.parse(body)));
    } catch (error) {
      if (error instanceof SyntaxError) return new Fault('WebrpcBadRequest', error.message).answer;
      if (error instanceof Fault) return error.answer;
      throw error;
    }
  };
}

function taking<T>(
  schema: z.ZodType<T>,
  answer: (office: Office, asked: T) => Promise<object>,
): Method {
  return (office, body) => {
    const { data, error } = schema.safeParse(body);
    if (!error) return answer(office, data);

    const [issue] = error.issues;
    throw new Fault('InvalidArgument', `${issue?.path.join('.')}: ${issue?.message}`);
  };
}

async function commit({ book, now }: Office, asked: { intent: object }): Promise<object> {
  const intent = asked.intent as Intent;
  const { intentId, ...terms } = intent;
  const committedAt = await now();

  if (idOf(terms) !== intentId) throw new Fault('InvalidArgument', 'The intent was modified');
  if (book.entries.has(intentId)) throw new Fault('IntentStatus', 'It is already committed');
  if (committedAt * 1_000 > Date.parse(intent.expiresAt)) {
    throw new Fault('QuoteExpired', 'The quote has expired');
  }

  book.write({ id: book.entries.size + 1, intent, committedAt, executed: false });
  return { intentId };
}

async function execute(
  office: Office,
  { intentId, depositTransactionHash }: { intentId: string; depositTransactionHash: string },
): Promise<object> {
  const { entry, course } = await find(office, intentId);

  if (statusOf(entry, course) !== 'COMMITTED') {
    throw new Fault('IntentStatus', 'The intent is not waiting to be executed');
  }
  if ((await office.now()) > entry.committedAt + EXECUTE_SECONDS) {
    throw new Fault('QuoteExpired', 'The intent was not executed within ten minutes');
  }
  const deposit = course.origin.received.find(({ tx }) => sameHex(tx, depositTransactionHash));
  if (!deposit || deposit.amount < BigInt(entry.intent.quote.fromAmount)) {
    throw new Fault('InvalidArgument', 'That transaction does not hold the deposit');
  }

  const executed = { ...entry, executed: true };
  office.book.write(executed);
  office.wake();
  return { intentId, intentStatus: told(office, executed, course) };
}

/** Newest first. */
async function history(office: Office, asked: z.output<typeof historySchema>): Promise<object> {
  const { byOwnerAddress, originChainId, destinationChainId, fromTime, page } = asked;
  const pageSize = Math.min(page.pageSize ?? LARGEST_PAGE, LARGEST_PAGE);

  const matching = [...office.book.entries.values()]
    .reverse()
    .filter(
      ({ id, intent }) =>
        id < (page.after ?? Number.POSITIVE_INFINITY) &&
        intent.ownerAddress === (byOwnerAddress ?? intent.ownerAddress) &&
        intent.originChainId === (originChainId ?? intent.originChainId) &&
        intent.destinationChainId === (destinationChainId ?? intent.destinationChainId) &&
        Date.parse(intent.createdAt) >= fromTime * 1_000,
    );
  const shown = matching.slice(0, pageSize);

  const courseOf = await office.ledger();
  const intents = shown.map((entry) => {
    const { intentId, expiresAt, createdAt } = entry.intent;
    const course = courseOf(entry.intent);
    const status = told(office, entry, course);
    return { intentId, status, expiresAt, createdAt, receipt: receiptOf(entry, course, status) };
  });
  const more = matching.length > pageSize;
  return { intents, nextPage: { ...page, pageSize, after: shown.at(-1)?.id, more } };
}

async function find(
  office: Office,
  intentId: string,
): Promise<{ entry: Entry; course: Course; status: string }> {
  const courseOf = await office.ledger();
  const entry = office.book.entries.get(intentId);
  if (!entry) throw new Fault('NotFound', 'There is no such intent');

  const course = courseOf(entry.intent);
  return { entry, course, status: told(office, entry, course) };
}

function told({ conduct }: Office, entry: Entry, course: Course): string {
  return FALSE_STATUSES[conduct().mode] ?? statusOf(entry, course);
}
