// Across's v1 API: quotes, and what became of each order.
import { randomUUID } from 'node:crypto';
import type { Address, Hex } from 'viem';
import { z } from 'zod';
import { chunked, own } from '../../../../shared/collections.ts';
import type { Config } from '../../../../shared/config.ts';
import { UnavailableError } from '../../../../shared/errors.ts';
import type { Parsed } from '../../../../shared/parsed.ts';
import type { EvmRequest } from '../../../../shared/transfer.ts';
import type { RailContext } from '../../kit/rail.ts';
import { keyIn, type Question, type Reply } from '../../kit/service.ts';
import { address, hash, hex, units } from '../../kit/wire.ts';

type Asking = Pick<RailContext, 'config' | 'services' | 'environment'>;

export type Quote = z.output<typeof QUOTE>;
export type Report = z.output<typeof REPORT>;

const PAGE = 100;

/** Each id adds 75 characters to the address, whose length servers cap. */
const IDS_PER_REQUEST = 50;
const MOST_PAGES = 20;

const orderId = z.string().regex(/^0x[\da-fA-F]{64}$/);
const token = z.object({ chainId: z.number(), address });
const party = z.object({ address });
const time = z.iso.datetime({ offset: true }).transform((at) => Math.floor(Date.parse(at) / 1000));

const QUOTE = z.object({
  orderId,
  expiresAt: time,
  originValidUntil: time,
  expectedFillTimeMs: z.number().nonnegative().nullish(),
  origin: z.object({ token, depositor: party, amount: units, maxAmount: units }),
  destination: z.object({ token, recipient: party, minAmount: units }),
  refundPolicy: z.object({
    supported: z.boolean(),
    expectedRefundTimeMs: z.number().nonnegative().nullish(),
  }),
  refundTo: z.array(z.object({ refundAddress: party })).default([]),
  nextActions: z.array(
    z.union([
      z.object({
        kind: z.literal('approve_token'),
        chainId: z.number(),
        tokenAddress: address,
        spender: address,
        amount: units,
      }),
      z.object({
        kind: z.literal('send_transaction'),
        chainId: z.number(),
        to: address,
        data: hex,
        value: units,
      }),
      z.object({ kind: z.string() }).transform(() => ({ kind: 'other' as const })),
    ]),
  ),
});

/** What only a search needs may be anything, so that it cannot stop the tracking of a transfer. */
const REPORT = z.object({
  orderId: z.string(),
  status: z.object({
    state: z.enum(['pending', 'completed', 'refunded', 'failed']),
    finalized: z.boolean(),
  }),
  transactions: z.array(
    z.object({ type: z.string(), transaction: z.object({ txnRef: hash.nullable().catch(null) }) }),
  ),
  externalId: z.string().nullable().catch(null),
  origin: z
    .object({ input: z.object({ token }), depositor: party })
    .nullable()
    .catch(null),
  destination: z
    .object({ output: z.object({ token, amount: units }), recipient: party })
    .nullable()
    .catch(null),
});

const LIST = z.object({
  transfers: z.array(REPORT),
  pagination: z.object({ nextCursor: z.string().nullish() }).nullish(),
});

const NESTED_ERROR = z.object({ error: z.object({ code: z.string().regex(/^[\w.]{1,80}$/) }) });

export function adapterOn({ rails }: Config, chain: string): Address | undefined {
  return own(rails.across?.contracts ?? {}, chain)?.adapter;
}

/** Across's defaults would allow a loss of half the money, and ask for an unlimited approval. */
export async function requestQuote(
  asking: Asking,
  request: EvmRequest,
  maxFeeBps: number,
): Promise<Parsed<Quote>> {
  const { account, recipient, from, to, amount } = request;
  const perMinute = asking.config.rails.across?.quotesPerMinute;

  const reply = await ask(asking, {
    path: '/v1/quotes',
    schema: QUOTE,
    limit: perMinute ? { of: 'quotes', perMinute } : undefined,
    body: {
      origin: { token: { chainId: from.chainId, address: from.address }, depositor: account },
      destination: {
        token: { chainId: to.chainId, address: to.address },
        recipient,
        amount,
        // By default a refund on the destination goes to the recipient.
        refundAddress: account,
      },
      amountType: 'exact_output',
      maxFee: { bps: maxFeeBps },
      authorizationPolicy: { allowedTypes: ['approval'], approvalAmount: 'exact' },
      capabilities: {
        operations: ['approve_token', 'send_transaction'].map((kind) => ({
          kind,
          ecosystem: 'evm',
        })),
      },
      // A report names no destination until it is delivered, so another home reads it from here.
      externalId: ['waybill', to.chainId, to.address, recipient, amount, randomUUID()].join(':'),
    },
  });
  return 'error' in reply ? { error: `Across gave no quote: ${reasonIn(reply)}.` } : reply;
}

const EXTERNAL_ID = z.tuple([z.literal('waybill'), units, address, address, units, z.string()]);

export type Payout = { chainId: bigint; token: Address; recipient: Address; amount: bigint };

/** What a Waybill home asked for, if one did. */
export function askedIn({ externalId }: Report): Payout | null {
  const { data } = EXTERNAL_ID.safeParse(externalId?.split(':'));
  return data ? { chainId: data[1], token: data[2], recipient: data[3], amount: data[4] } : null;
}

/** Newest first. Across lists only the orders that were quoted under this API key's integrator. */
export async function listReports(
  asking: Asking,
  filter: 'orderId' | 'txnRef' | 'depositor',
  values: readonly string[],
): Promise<Report[]> {
  const reports: Report[] = [];

  for (const some of chunked(values, IDS_PER_REQUEST)) {
    const path = `/v1/transfers?${new URLSearchParams(some.map((value) => [filter, value]))}`;
    let cursor: string | undefined;

    for (let page = 0; page === 0 || cursor; page++) {
      if (page === MOST_PAGES)
        throw new UnavailableError(`Across lists more than ${MOST_PAGES * PAGE} such transfers.`);

      const reply = await ask(asking, { path, query: { limit: PAGE, cursor }, schema: LIST });
      if ('error' in reply)
        throw new UnavailableError(`Across lists no transfers: ${reasonIn(reply)}.`);

      reports.push(...reply.value.transfers);
      cursor = reply.value.pagination?.nextCursor ?? undefined;
    }
  }
  return reports;
}

export function transactionsOf(report: Report | undefined, type: string): Hex[] {
  return (report?.transactions ?? []).flatMap((each) =>
    each.type === type ? (each.transaction.txnRef ?? []) : [],
  );
}

function ask<T>(
  { config, services, environment }: Asking,
  question: Question<T>,
): Promise<Reply<T>> {
  const url = config.rails.across?.v1Api;
  if (!url) throw new UnavailableError('config.json has no rails.across.v1Api.');

  const key = keyIn('authorization', environment.WAYBILL_ACROSS_API_KEY);
  return services.ask({ title: 'Across', url, ...key }, question);
}

/** The API nests its own errors. Its gateway's are flat. */
function reasonIn({ error, body }: { error: string; body: unknown }): string {
  return NESTED_ERROR.safeParse(body).data?.error.code ?? error;
}
