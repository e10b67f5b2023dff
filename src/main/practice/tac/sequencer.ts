// The HTTP API of TAC's lite sequencer.
import type { Hex } from 'viem';
import { z } from 'zod';
import { parseTonHash } from '../../../shared/families/ton-address.ts';
import type { Chain } from '../evm/chain.ts';
import { type Handler, json } from '../loopback.ts';
import type { Ton } from '../ton/thread.ts';
import { type Book, idFromTon, type Operation } from './operations.ts';
import { profileOf, profileV2Of, statusOf, typeOf } from './profile.ts';
import {
  feeSchema,
  linkerSchema,
  operationIdsSchema,
  shardsKeysSchema,
  simulationSchema,
} from './schemas.ts';
import { simulate } from './simulator.ts';
import { EXECUTOR_FEES, FEES_IN_TAC } from './terms.ts';

/** Takes the body, or the query of a GET. Undefined is answered with 404. */
type Route = (input: unknown) => Promise<unknown>;

const hashSchema = z.object({ transactionHash: z.string() });

export function createSequencer(chain: Chain, ton: Ton, readBook: () => Promise<Book>): Handler {
  const routes = new Map(Object.entries(routesOf(chain, ton, readBook)));

  return async ({ method, url, body }) => {
    const route = routes.get(`${method} ${url.pathname}`);

    try {
      const input = method === 'POST' ? JSON.parse(body) : Object.fromEntries(url.searchParams);
      const response = await route?.(input);
      return response === undefined ? json(404, { error: 'Not found' }) : json(200, { response });
    } catch (error) {
      if (error instanceof z.ZodError) return json(400, { error: z.prettifyError(error) });
      if (error instanceof SyntaxError) return json(400, { error: error.message });
      throw error;
    }
  };
}

function routesOf(chain: Chain, ton: Ton, readBook: () => Promise<Book>): Record<string, Route> {
  function fromBook<T>(schema: z.ZodType<T>, answer: (input: T, book: Book) => unknown): Route {
    return async (input) => answer(schema.parse(input), await readBook());
  }

  /** An id that is not known is left out of the answer. */
  function forEachId(describe: (operation: Operation, time: number) => unknown): Route {
    return fromBook(operationIdsSchema, ({ operationIds }, book) =>
      Object.fromEntries(
        operationIds.map((id) => {
          const operation = find(book, id);
          return [id, operation && describe(operation, book.time)];
        }),
      ),
    );
  }

  return {
    'POST /ton/operation-id': fromBook(
      linkerSchema,
      ({ caller, shardsKey }, book) => find(book, idFromTon(caller, shardsKey))?.id,
    ),

    'GET /ton/operation-id': fromBook(hashSchema, ({ transactionHash }, book) => {
      const hex = parseTonHash(transactionHash)?.slice(2) ?? '';
      const hash = Buffer.from(hex, 'hex').toString('base64');
      return all(book).find((operation) => tonHashesOf(operation).includes(hash))?.id;
    }),

    'GET /tac/operation-id': fromBook(hashSchema, ({ transactionHash }, book) => {
      const hash = transactionHash.toLowerCase();
      const found = all(book).find(
        (each) => (each.origin === 'TON' ? each.execution : each.first)?.hash === hash,
      );
      return found && { operationId: found.id, logIndex: found.sent[0]?.logIndex ?? 0 };
    }),

    'POST /operation-ids-by-shards-keys': fromBook(shardsKeysSchema, (request, book) => {
      const own = all(book).filter((operation) => isCaller(operation, request.caller));
      const idsOf = (key: bigint): Hex[] =>
        own.filter((operation) => shardsKeyOf(operation) === key).map(({ id }) => id);

      return Object.fromEntries(
        request.shardsKeys.map((key) => [`${key}`, { operationIds: idsOf(key) }]),
      );
    }),

    'GET /operation-type': fromBook(z.object({ operationId: z.string() }), (request, book) => {
      const operation = find(book, request.operationId);
      return operation ? typeOf(operation) : 'UNKNOWN';
    }),

    'POST /status': forEachId(statusOf),
    'POST /stage-profiling': forEachId(profileOf),
    'POST /v2/stage-profiling': forEachId(profileV2Of),

    'POST /tac/simulator/simulate-message': (input) =>
      simulate(chain, ton, simulationSchema.parse(input)),

    async 'POST /ton/calculator/ton-executor-fee'(input) {
      feeSchema.parse(input);
      return { inTAC: `${FEES_IN_TAC.executor}`, inTON: `${EXECUTOR_FEES.onTon}` };
    },
  };
}

function all({ operations }: Book): Operation[] {
  return [...operations.values()];
}

function find({ operations }: Book, id: string): Operation | undefined {
  return operations.get(id.toLowerCase() as Hex);
}

/** A caller on TON counts only in its EQ form. */
function isCaller({ origin, first }: Operation, caller: string): boolean {
  if (origin === 'TON') return first.caller === caller;
  return first.message.callerAddress.toLowerCase() === caller.toLowerCase();
}

function shardsKeyOf({ origin, first }: Operation): bigint {
  return origin === 'TON' ? first.shardsKey : first.message.shardsKey;
}

function tonHashesOf(operation: Operation): string[] {
  const shards = operation.origin === 'TON' ? operation.shards : [];
  const inbound = shards.flatMap(({ hash, ancestors }) => [hash, ...ancestors]);
  return operation.payout?.ended ? [...inbound, operation.payout.ended.hash] : inbound;
}
