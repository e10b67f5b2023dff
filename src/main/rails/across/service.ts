// The part of Across's API that prices a transfer.
import { type Address, type Hex, size } from 'viem';
import { z } from 'zod';
import { formatMoney } from '../../../shared/amount.ts';
import type { Parsed } from '../../../shared/parsed.ts';
import { type EvmRequest, principalOf } from '../../../shared/transfer.ts';
import type { RailContext } from '../kit/rail.ts';
import { type Endpoint, keyIn, type Question, type Reply, type Services } from '../kit/service.ts';
import { address, hex, units } from '../kit/wire.ts';
import type { AcrossConfig } from './definition.ts';

export type Service = AcrossConfig & { services: Services; endpoint: Endpoint };

export type Trade = { tradeType: 'exactOutput' | 'minOutput' | 'exactInput'; amount: bigint };
export type Swap = z.output<typeof SWAP>;
export type Limits = z.output<typeof LIMITS>;

/** Servers cap the length of an address, so a longer message goes in a body. */
const MESSAGE_BYTES_IN_QUERY = 3_000;

const ROUTES = z.array(z.object({ originToken: z.string(), destinationToken: z.string() }));
const LIMITS = z.object({ minDeposit: units, maxDeposit: units });

export const SWAP = z.object({
  id: z.string().max(200).nullish(),
  checks: z.object({ allowance: z.object({ spender: address }) }),
  inputAmount: units,
  minOutputAmount: units,
  expectedFillTime: z.number().nonnegative(),
  /** Zero where it has none. */
  quoteExpiryTimestamp: z.number().nullish(),
  swapTx: z.object({ chainId: z.number(), to: address, data: hex, value: units.nullish() }),
});

const FEES = z.object({
  totalRelayFee: z.object({ total: units }),
  estimatedFillTimeSec: z.number().nonnegative().nullish(),
});

/** Null where config.json names none. */
export function serviceOf({ config, services, environment }: RailContext): Service | null {
  const settings = config.rails.across;
  if (!settings?.api) return null;

  const key = keyIn('authorization', environment.WAYBILL_ACROSS_API_KEY);
  return { ...settings, services, endpoint: { title: 'Across', url: settings.api, ...key } };
}

export function ask<T>({ services, endpoint }: Service, question: Question<T>): Promise<Reply<T>> {
  return services.ask(endpoint, question);
}

/** The limits of the route between a request's two tokens, or why there is no such route. */
export async function readRoute(service: Service, request: EvmRequest): Promise<Parsed<Limits>> {
  const { from, to } = request;
  const { inputToken, outputToken, ...chains } = pairOf(request);

  const [routes, limits] = await Promise.all([
    ask(service, { path: '/available-routes', query: chains, schema: ROUTES }),
    ask(service, {
      path: '/limits',
      query: { ...pairOf(request), allowUnmatchedDecimals: true },
      schema: LIMITS,
    }),
  ]);
  if ('error' in routes) return { error: `Across lists no routes: ${routes.error}.` };

  const wanted = `${inputToken} ${outputToken}`.toLowerCase();
  const isListed = routes.value.some(
    (route) => `${route.originToken} ${route.destinationToken}`.toLowerCase() === wanted,
  );
  if (!isListed) {
    return {
      error: `Across has no route from ${from.token} on ${from.chain} to ${to.token} on ${to.chain}.`,
    };
  }
  return 'error' in limits ? { error: `Across gave no limits: ${limits.error}.` } : limits;
}

/**
 * The minimum is left for the quote to check, since the fee on top may bring the amount up to it.
 */
export function beyondLimits(request: EvmRequest, limits: Limits, spend?: bigint): string | null {
  const { minDeposit, maxDeposit } = limits;
  const [least, most] = [minDeposit, maxDeposit].map((amount) =>
    formatMoney({ ...request.from, amount }),
  );

  const within =
    (spend ?? principalOf(request)) <= maxDeposit && (spend ?? minDeposit) >= minDeposit;
  return within ? null : `Across takes from ${least} to ${most} on this route now.`;
}

export function requestSwap(
  service: Service,
  request: EvmRequest,
  trade: Trade,
): Promise<Parsed<Swap>> {
  return quote(service, {
    path: '/swap/approval',
    schema: SWAP,
    query: {
      ...trade,
      ...pairOf(request),
      depositor: request.account,
      recipient: request.recipient,
      refundAddress: request.account,
      refundOnOrigin: true,
      // By default Across routes some transfers over CCTP or OFT, which have no refund.
      routingPreference: 'across',
      skipOriginTxEstimation: true,
      integratorId: service.integratorId,
    },
  });
}

/** What relayers charge for a deposit of `amount`, with the gas that this very message takes. */
export function requestFees(
  service: Service,
  request: EvmRequest,
  { message, ...deposit }: { amount: bigint; recipient: Address; message: Hex },
): Promise<Parsed<z.output<typeof FEES>>> {
  const query = { ...pairOf(request), ...deposit, allowUnmatchedDecimals: true };

  return quote(service, {
    path: '/suggested-fees',
    schema: FEES,
    ...(size(message) > MESSAGE_BYTES_IN_QUERY
      ? { query, body: { message } }
      : { query: { ...query, message } }),
  });
}

async function quote<T>(service: Service, question: Question<T>): Promise<Parsed<T>> {
  const { quotesPerMinute: perMinute } = service;
  const limit = perMinute ? { of: 'quotes', perMinute } : undefined;

  const reply = await ask(service, { ...question, limit });
  return 'error' in reply ? { error: `Across gave no quote: ${reply.error}.` } : reply;
}

type Pair = {
  inputToken: Address;
  outputToken: Address;
  originChainId: number;
  destinationChainId: number;
};

function pairOf({ from, to }: EvmRequest): Pair {
  return {
    inputToken: from.address,
    outputToken: to.address,
    originChainId: from.chainId,
    destinationChainId: to.chainId,
  };
}
