import type { Hex } from 'viem';
import { z } from 'zod';
import { UnavailableError } from '../../../shared/errors.ts';
import type { Parsed } from '../../../shared/parsed.ts';
import type { EvmRequest } from '../../../shared/transfer.ts';
import type { RailContext } from '../kit/rail.ts';
import type { Diagnostics } from '../kit/search.ts';
import type { Endpoint, Services } from '../kit/service.ts';
import { address, hash, hex, units } from '../kit/wire.ts';
import { routeCalls } from './intent.ts';

export type Service = {
  services: Services;
  api: string;
  key: string | undefined;
  quotesPerMinute: number | undefined;
};

const quoteSchema = z.object({
  id: z.string().max(200),
  source: z.object({ chainId: z.number(), token: address, amount: units }),
  destination: z.object({ chainId: z.number(), token: address, minAmountOut: units }),
  expiresAt: z.number(),
  steps: z
    .array(z.object({ estimatedDurationSec: z.number().nonnegative().optional() }))
    .default([]),
  execution: z.object({ transaction: z.object({ to: address, data: hex }) }).nullish(),
});
export type Quote = z.output<typeof quoteSchema>;

/** Eco passes on a solver's refusal of one request with the status 502. */
const solverErrorSchema = z.object({ code: z.literal('solver-error') });

const READINGS = {
  pending: 'open',
  expired: 'open',
  refundable: 'open',
  filled: 'delivered',
  settled: 'delivered',
  refunded: 'refunded',
  unknown: 'unknown',
} as const;

const statusSchema = z.object({
  results: z.array(
    z.object({
      status: z.enum(Object.keys(READINGS) as (keyof typeof READINGS)[]),
      destinationTx: z.object({ txHash: hash }).nullish().catch(null),
    }),
  ),
});

export function serviceOn({ config, services, environment }: RailContext): Service | null {
  const { api, quotesPerMinute } = config.rails.eco ?? {};
  return api ? { services, api, key: environment.WAYBILL_ECO_API_KEY, quotesPerMinute } : null;
}

export async function requestStatus(
  service: Service,
  intentHash: Hex,
): Promise<Diagnostics['service']> {
  const results = await readStatus(service, intentHash);
  const word = results?.[0]?.status ?? 'unknown';
  return results && { name: "Eco's service", says: READINGS[word], word };
}

export async function requestFulfilment(
  service: Service,
  intentHash: Hex,
): Promise<Hex | undefined> {
  return (await readStatus(service, intentHash))?.[0]?.destinationTx?.txHash;
}

async function readStatus(
  service: Service,
  intentHash: Hex,
): Promise<z.output<typeof statusSchema>['results'] | undefined> {
  const question = { path: '/v1/intents/status', query: { intentHash }, schema: statusSchema };
  const reply = await service.services.ask(endpointOf(service, "Eco's status service"), question);
  return 'error' in reply ? undefined : reply.value.results;
}

function endpointOf({ api, key }: Service, title: string): Endpoint {
  return { title, url: api, key, ...(key && { headers: { 'x-api-key': key } }) };
}

/**
 * Asks what `input` buys. An error is the service's refusal. If it does not answer, this throws.
 */
export async function requestQuote(
  service: Service,
  request: EvmRequest,
  input: bigint,
): Promise<Parsed<Quote>> {
  const { services, key, quotesPerMinute } = service;
  const { account, from, to, recipient, script } = request;
  const asking = services.ask(endpointOf(service, "Eco's quote service"), {
    path: `/${key ? 'v1' : 'v4'}/quotes`,
    schema: quoteSchema,
    refusal: solverErrorSchema,
    ...(quotesPerMinute && { limit: { of: 'quotes', perMinute: quotesPerMinute } }),
    body: {
      type: script ? 'custom' : 'exact-in',
      source: { chainId: from.chainId, token: from.address, amount: input, funder: account },
      destination: {
        chainId: to.chainId,
        token: to.address,
        recipient,
        ...(script && { calls: routeCalls(request) }),
      },
      refundRecipient: account,
      dappId: 'waybill',
    },
  });

  const reply = await asking.catch((error: unknown) => {
    if (!(error instanceof UnavailableError)) throw error;
    throw new UnavailableError(`${error.message} Try again, or plan it with a reward of your own.`);
  });
  if ('error' in reply) return { error: `Eco gave no quote: ${reply.error}.` };

  const { source, destination } = reply.value;
  const asAsked =
    source.amount === input &&
    source.chainId === from.chainId &&
    destination.chainId === to.chainId &&
    source.token === from.address &&
    destination.token === to.address;
  return asAsked ? reply : { error: 'Eco quoted another transfer than was asked for.' };
}
