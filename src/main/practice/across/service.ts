// Stands in for Across's API at app.across.to/api.
import { zeroAddress } from 'viem';
import { ZodError, z } from 'zod';
import type { Conduct } from '../../../shared/practice-network.ts';
import { lieOf } from '../conduct.ts';
import type { Chain } from '../evm/chain.ts';
import type { Answer, Handler } from '../loopback.ts';
import { POOL } from './contracts.ts';
import { findDeposit, listDeposits } from './indexer.ts';
import type { Ledgers } from './ledger.ts';
import {
  amount,
  answer,
  chainId,
  FILL_TIME_SECONDS,
  feeIn,
  holdToLimits,
  limitsOf,
  outputFor,
  Refusal,
  type Route,
  routeIn,
  routesAmong,
} from './routes.ts';
import { FILL_SECONDS, quoteSwap } from './swaps.ts';

const chainsSchema = z.object({
  originChainId: chainId.optional(),
  destinationChainId: chainId.optional(),
});

export function createService(chains: Chain[], ledgers: Ledgers, conduct: () => Conduct): Handler {
  async function replyTo(path: string, query: Record<string, string>): Promise<object | null> {
    switch (path) {
      case '/available-routes':
        return listRoutes(chains, query);
      case '/limits':
        return limitsOf(routeIn(chains, query));
      case '/suggested-fees':
        return suggestFees(routeIn(chains, query), z.object({ amount }).parse(query).amount);
      case '/swap/approval':
        return quoteSwap(routeIn(chains, query), query, lieOf(conduct()));
      case '/deposits':
        return listDeposits(ledgers, query, conduct());
      case '/deposit/status':
        return findDeposit(ledgers, query, conduct());
      default:
        return null;
    }
  }

  return async ({ url }) => {
    try {
      const reply = await replyTo(url.pathname, Object.fromEntries(url.searchParams));
      return reply ? answer(200, reply) : answer(404, { message: 'Not found' });
    } catch (error) {
      if (error instanceof Refusal) return refusal(error.code, error.message);
      if (!(error instanceof ZodError)) throw error;

      return refusal('INVALID_PARAM', `Invalid parameter at path '${error.issues[0]?.path}'`);
    }
  };
}

function listRoutes(chains: Chain[], query: unknown): object {
  const { originChainId: from, destinationChainId: to } = chainsSchema.parse(query);

  return routesAmong(chains)
    .filter(
      ({ origin, destination }) =>
        origin.id === (from ?? origin.id) && destination.id === (to ?? destination.id),
    )
    .map(({ origin, destination, input, output }) => ({
      originChainId: origin.id,
      originToken: input.address,
      destinationChainId: destination.id,
      destinationToken: output.address,
      originTokenSymbol: input.symbol,
      destinationTokenSymbol: output.symbol,
      isNative: false,
    }));
}

/** Its relayer pays nothing for gas, so a message costs no more. */
async function suggestFees(route: Route, deposited: bigint): Promise<object> {
  holdToLimits(route, deposited);

  const now = await route.origin.time();
  const fee = { pct: (feeIn(deposited) * 10n ** 18n) / deposited, total: feeIn(deposited) };
  const none = { pct: 0n, total: 0n };

  return {
    estimatedFillTimeSec: FILL_TIME_SECONDS,
    totalRelayFee: fee,
    relayerCapitalFee: fee,
    relayerGasFee: none,
    lpFee: none,
    timestamp: `${now}`,
    fillDeadline: `${now + FILL_SECONDS}`,
    isAmountTooLow: false,
    exclusiveRelayer: zeroAddress,
    spokePoolAddress: POOL,
    limits: limitsOf(route),
    outputAmount: outputFor(route, deposited),
  };
}

function refusal(code: string, message: string): Answer {
  return answer(400, { type: 'AcrossApiError', code, status: 400, message });
}
