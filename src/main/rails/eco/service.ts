import { checksumAddress, type Hex, isAddress } from 'viem';
import { z } from 'zod';
import { UnavailableError } from '../../../shared/errors.ts';
import { tronAddressOf } from '../../../shared/families/tron.ts';
import type { Parsed } from '../../../shared/parsed.ts';
import type { RailContext } from '../kit/rail.ts';
import type { Diagnostics } from '../kit/search.ts';
import type { Endpoint, Services } from '../kit/service.ts';
import { hash, hex, units } from '../kit/wire.ts';
import type { Contracts, Payout } from './intent.ts';
import type { EcoFamily } from './terms.ts';

export type Service = {
  services: Services;
  api: string;
  key: string | undefined;
  quotesPerMinute: number | undefined;
};

/** An address of any family, in whichever form. */
const name = z.string().regex(/^\w{1,100}$/);
const whole = z.union([z.int().nonnegative().transform(BigInt), units]);

const intentSchema = z.object({
  route: z.object({ salt: hash, deadline: whole, portal: name, destination: whole.optional() }),
  reward: z.object({ deadline: whole, prover: name }),
});

const transactionSchema = z.object({
  to: name.optional(),
  data: hex.optional().catch(undefined),
  instructions: z.array(z.object({ programId: name.optional() })).optional(),
});

const quoteSchema = z.object({
  id: z.string().max(200),
  source: z.object({ chainId: z.number(), token: name, amount: units }),
  destination: z.object({ chainId: z.number(), token: name, minAmountOut: units }),
  expiresAt: z.number(),
  steps: z
    .array(z.object({ estimatedDurationSec: z.number().nonnegative().optional() }))
    .default([]),
  intentHash: hash.nullish().catch(null),
  execution: z
    .object({ transaction: transactionSchema, intent: intentSchema.nullish().catch(null) })
    .nullish(),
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

/** The desk's form of an address in a quote. No source shows whether Tron's come as `T…` or in hex. */
export function addressOn(family: EcoFamily, text: string): string {
  if (family === 'tron' && /^(0x|41)[\da-f]{40}$/i.test(text)) return tronAddressOf(text);
  return family === 'evm' && isAddress(text, { strict: false }) ? checksumAddress(text) : text;
}

export function serviceOn({
  config,
  services,
  environment,
}: RailContext<EcoFamily, EcoFamily>): Service | null {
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
  { ids }: Contracts,
  request: Payout,
  input: bigint,
): Promise<Parsed<Quote>> {
  const { services, key, quotesPerMinute } = service;
  const { account, from, to, recipient, amount, script, callsFor } = request;
  const asking = services.ask(endpointOf(service, "Eco's quote service"), {
    path: `/${key ? 'v1' : 'v4'}/quotes`,
    schema: quoteSchema,
    refusal: solverErrorSchema,
    ...(quotesPerMinute && { limit: { of: 'quotes', perMinute: quotesPerMinute } }),
    body: {
      type: script ? 'custom' : 'exact-in',
      source: { chainId: ids.origin, token: from.address, amount: input, funder: account },
      destination: {
        chainId: ids.destination,
        token: to.address,
        recipient,
        ...(script && { calls: callsFor(amount) }),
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
    source.chainId === ids.origin &&
    destination.chainId === ids.destination &&
    addressOn(from.family, source.token) === from.address &&
    addressOn(to.family, destination.token) === to.address;
  return asAsked ? reply : { error: 'Eco quoted another transfer than was asked for.' };
}
