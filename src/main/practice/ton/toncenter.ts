// Toncenter's v2 JSON-RPC, and two methods of the practice network's own.
import { Address, Cell, loadMessage, type TupleItem } from '@ton/core';
import { z } from 'zod';
import { messageOf } from '../../../shared/errors.ts';
import { parseTonHash } from '../../../shared/families/ton-address.ts';
import { type Answer, json } from '../loopback.ts';
import type { TonChain } from './chain.ts';
import type { Faucet } from './issuer.ts';
import type { Entry } from './ledger.ts';
import { blockId, bocOf, stackItem, transactionId, transactionOf } from './toncenter-format.ts';

const MAX_MESSAGE_BYTES = 65_535;
const MAX_TRANSACTIONS = 100;

class ToncenterError extends Error {
  readonly status: number;

  constructor(status: number, message: string) {
    super(message);
    this.status = status;
  }
}

const address = z.string().transform((text) => {
  try {
    return Address.parse(text);
  } catch {
    throw new ToncenterError(416, 'Incorrect address');
  }
});
const coins = z
  .string()
  .regex(/^\d{1,30}$/)
  .transform(BigInt);
const lt = z.coerce.number().min(0).nullish();

const stackEntry = z.union([
  z
    .tuple([z.enum(['num', 'number', 'int']), z.coerce.bigint()])
    .transform(([, value]): TupleItem => ({ type: 'int', value })),
  z.tuple([z.enum(['tvm.Cell', 'tvm.Slice']), z.base64()]).transform(
    ([type, boc]): TupleItem => ({
      type: type === 'tvm.Cell' ? 'cell' : 'slice',
      cell: Cell.fromBase64(boc),
    }),
  ),
]);

const pageSchema = z.object({
  address,
  limit: z.int().min(1).max(MAX_TRANSACTIONS).default(10),
  lt,
  hash: z.string().nullish(),
  to_lt: lt,
});

const requestSchema = z.object({
  id: z.unknown().optional(),
  method: z.string(),
  params: z.unknown().optional(),
});

type Method = (params: unknown) => unknown;

export function createToncenter(chain: TonChain, give: Faucet): (body: string) => Promise<Answer> {
  const methods = new Map(Object.entries(methodsOf(chain, give)));

  return async (body) => {
    try {
      const { id, method, params } = requestSchema.parse(JSON.parse(body));
      const run = methods.get(method);
      if (!run) throw new ToncenterError(422, `Unknown method ${method}`);

      return json(200, { ok: true, result: await run(params ?? {}), jsonrpc: '2.0', id });
    } catch (error) {
      const code = error instanceof ToncenterError ? error.status : 422;
      const text = error instanceof z.ZodError ? z.prettifyError(error) : messageOf(error);
      return json(code, { ok: false, error: text, code });
    }
  };
}

function methodsOf(chain: TonChain, give: Faucet): Record<string, Method> {
  const { ledger } = chain;
  const historyOf = (account: Address): Entry[] =>
    ledger.histories.get(account.toRawString()) ?? [];

  // Clients poll for the same transactions, which are slow to parse.
  const formatted = new WeakMap<Entry, object>();

  return {
    getMasterchainInfo: () => ({
      '@type': 'blocks.masterchainInfo',
      last: blockId(ledger.head.seqno),
      init: blockId(0),
      state_root_hash: '',
    }),

    getAddressInformation: method(z.object({ address }), ({ address }) => {
      const { balance, status, code, data } = chain.account(address);
      return {
        '@type': 'raw.fullAccountState',
        balance: `${balance}`,
        extra_currencies: [],
        code: bocOf(code),
        data: bocOf(data),
        last_transaction_id: transactionId(historyOf(address).at(-1)),
        block_id: blockId(ledger.head.seqno),
        frozen_hash: '',
        sync_utime: chain.time(),
        state: status,
      };
    }),

    runGetMethod: method(
      z.object({ address, method: z.union([z.string(), z.int()]), stack: z.array(stackEntry) }),
      async (call) => {
        const reading = await chain.runGetMethod(call.address, call.method, call.stack);
        return {
          '@type': 'smc.runResult',
          gas_used: reading.gasUsed,
          stack: reading.stack.map(stackItem),
          exit_code: reading.exitCode,
          block_id: blockId(ledger.head.seqno),
          last_transaction_id: transactionId(historyOf(call.address).at(-1)),
        };
      },
    ),

    getTransactions: method(pageSchema, (page) =>
      pageOf(historyOf(page.address), page).map((entry) => {
        if (!formatted.has(entry)) formatted.set(entry, transactionOf(entry));
        return formatted.get(entry);
      }),
    ),

    sendBoc: method(z.object({ boc: z.base64() }), ({ boc }) => sendBoc(chain, boc)),

    practice_give: method(
      z.object({
        address,
        ton: coins.optional(),
        usdt: coins.optional(),
        nft: z.boolean().optional(),
      }),
      async ({ address, ...wish }) => {
        const item = await give(address, wish);
        return item === undefined ? {} : { item: Number(item) };
      },
    ),

    practice_hold: method(z.object({ held: z.boolean() }), ({ held }) => {
      chain.hold(held);
      return {};
    }),
  };
}

function method<Params>(schema: z.ZodType<Params>, run: (params: Params) => unknown): Method {
  return (params) => run(schema.parse(params));
}

/** Newest first: from the one named, which is included, down to `to_lt`, which is not. */
function pageOf(history: Entry[], page: z.output<typeof pageSchema>): Entry[] {
  const { lt, hash, limit } = page;
  let end = history.length;

  // Toncenter ignores either of the two without the other.
  if (lt && hash) {
    end = history.findLastIndex((entry) => entry.lt === lt) + 1;
    const named = history[end - 1];

    if (!named || parseTonHash(named.hash) !== parseTonHash(hash)) {
      throw new ToncenterError(
        500,
        'LITE_SERVER_UNKNOWN: cannot locate transaction in block with specified logical time',
      );
    }
  }

  const entries = history.slice(Math.max(0, end - limit), end);
  return entries.filter((entry) => entry.lt > (page.to_lt ?? 0)).reverse();
}

async function sendBoc(chain: TonChain, boc: string): Promise<object> {
  const refusal = (reason: string): ToncenterError =>
    new ToncenterError(
      500,
      `LITE_SERVER_UNKNOWN: cannot apply external message to current state : ${reason}`,
    );

  if (Buffer.byteLength(boc, 'base64') > MAX_MESSAGE_BYTES) {
    throw refusal('external message too large, rejecting');
  }

  const message = Cell.fromBase64(boc);
  const { info } = loadMessage(message.beginParse());
  if (info.type !== 'external-in')
    throw refusal('external message must begin with ext_in_msg_info$10');

  const outcome = await chain.submit(message);
  if (outcome.accepted) return { '@type': 'ok' };

  const account = info.dest.hash.toString('hex').toUpperCase();
  throw refusal(
    'External message was not accepted\nCannot run message on account: inbound external message ' +
      `rejected by transaction ${account}:\nexitcode=${outcome.exitCode ?? 0}, steps=0, gas_used=0`,
  );
}
