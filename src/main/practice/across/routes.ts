// What the stand-in carries, within which limits, and at what price.
import { z } from 'zod';
import { addressSchema } from '../../../shared/address.ts';
import { divideUp, rescaleDown, rescaleUp } from '../../../shared/amount.ts';
import type { Chain } from '../evm/chain.ts';
import { findToken, type Token, tokensOn } from '../evm/tokens.ts';
import type { Answer } from '../loopback.ts';

export type Route = { origin: Chain; destination: Chain; input: Token; output: Token };

/** One of the API's own errors, with its code. */
export class Refusal extends Error {
  readonly code: string;

  constructor(code: string, message: string) {
    super(message);
    this.code = code;
  }
}

export const FILL_TIME_SECONDS = 3;
const FEE_BPS = 8n;
const MOST_TOKENS = 5_000_000n;

export const chainId = z.coerce.number().int().positive();
export const amount = z
  .string()
  .regex(/^\d{1,38}$/)
  .transform(BigInt);

const pairSchema = z.object({
  inputToken: addressSchema,
  outputToken: addressSchema,
  originChainId: chainId,
  destinationChainId: chainId,
});

/**
 * Any stablecoin goes to any other, at par. Across itself bridges a token only to the same token.
 */
export function routesAmong(chains: Chain[]): Route[] {
  return chains.flatMap((origin) =>
    chains
      .filter((destination) => destination !== origin)
      .flatMap((destination) =>
        tokensOn(origin.name).flatMap((input) =>
          tokensOn(destination.name).map((output) => ({ origin, destination, input, output })),
        ),
      ),
  );
}

export function routeIn(chains: Chain[], query: unknown): Route {
  const pair = pairSchema.parse(query);
  const origin = chains.find(({ id }) => id === pair.originChainId);
  const destination = chains.find(({ id }) => id === pair.destinationChainId);
  const input = origin && findToken(origin.name, pair.inputToken);
  const output = destination && findToken(destination.name, pair.outputToken);

  if (!origin || !destination || origin === destination || !input || !output) {
    throw new Refusal('ROUTE_NOT_ENABLED', 'Route is not enabled');
  }
  return { origin, destination, input, output };
}

export function limitsOf({ input }: Route): Record<string, string> {
  const one = 10n ** BigInt(input.decimals);
  const most = `${MOST_TOKENS * one}`;

  return {
    minDeposit: `${one / 10n}`,
    maxDeposit: most,
    maxDepositInstant: most,
    maxDepositShortDelay: most,
    recommendedDepositInstant: most,
  };
}

export function holdToLimits(route: Route, deposited: bigint): void {
  const { minDeposit = 0, maxDeposit = 0 } = limitsOf(route);

  if (deposited < BigInt(minDeposit)) {
    throw new Refusal('AMOUNT_TOO_LOW', 'Sent amount is too low relative to fees');
  }
  if (deposited > BigInt(maxDeposit)) {
    throw new Refusal('AMOUNT_TOO_HIGH', 'Amount exceeds max. deposit limit');
  }
}

/** In the input token. */
export function feeIn(deposited: bigint): bigint {
  return divideUp(deposited * FEE_BPS, 10_000n + FEE_BPS);
}

export function outputFor({ input, output }: Route, deposited: bigint): bigint {
  return rescaleDown(deposited - feeIn(deposited), input.decimals, output.decimals);
}

export function inputFor({ input, output }: Route, paid: bigint): bigint {
  const principal = rescaleUp(paid, output.decimals, input.decimals);
  return principal + divideUp(principal * FEE_BPS, 10_000n);
}

export function answer(status: number, value: object): Answer {
  const body = JSON.stringify(value, (_, part) => (typeof part === 'bigint' ? `${part}` : part));
  return { status, body };
}
