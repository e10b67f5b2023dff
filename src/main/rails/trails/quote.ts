import type { Payload } from '@0xsequence/wallet-primitives';
import type { Address, Hex } from 'viem';
import { z } from 'zod';
import { must } from '../../../shared/collections.ts';
import type { Parsed } from '../../../shared/parsed.ts';
import type { EvmRequest } from '../../../shared/transfer.ts';
import type { RailContext } from '../kit/rail.ts';
import { address, hex, units } from '../kit/wire.ts';
import { call } from './service.ts';
import { configurationSchema, whole } from './wallet.ts';

/** Always set, since Trails otherwise picks its own. Both tokens are stablecoins. */
const SLIPPAGE = 0.001;

/** By their numbers on the wire. */
const ON_ERROR = ['ignore', 'revert', 'abort'] as const;

const time = z.iso.datetime({ offset: true }).transform((at) => Math.floor(Date.parse(at) / 1000));
const data = z.union([z.literal('').transform((): Hex => '0x'), hex]).nullish();

const callsSchema = z
  .object({
    chainId: z.number(),
    space: whole.nullish(),
    nonce: whole.nullish(),
    calls: z.array(
      z.object({
        to: address,
        value: whole.nullish(),
        data,
        gasLimit: whole.nullish(),
        delegateCall: z.boolean().nullish(),
        onlyFallback: z.boolean().nullish(),
        behaviorOnError: z.literal([0, 1, 2]).nullish(),
      }),
    ),
  })
  .transform(({ chainId, space, nonce, calls }): Payload.Calls & { chainId: number } => ({
    chainId,
    type: 'call',
    space: space ?? 0n,
    nonce: nonce ?? 0n,
    calls: calls.map((each) => ({
      to: each.to,
      value: each.value ?? 0n,
      data: each.data ?? '0x',
      gasLimit: each.gasLimit ?? 0n,
      delegateCall: each.delegateCall ?? false,
      onlyFallback: each.onlyFallback ?? false,
      behaviorOnError: must(ON_ERROR[each.behaviorOnError ?? 0]),
    })),
  }));

const intentSchema = z.object({
  intentId: z.string().regex(/^[\w-]{1,200}$/),
  ownerAddress: address,
  originChainId: z.number(),
  destinationChainId: z.number(),
  destinationTokenAddress: address,
  quoteRequest: z.object({
    destinationTokenAddress: address,
    destinationToAddress: address,
    destinationCallData: data,
  }),
  originIntentAddress: address,
  destinationIntentAddress: z.union([z.literal(''), address]).nullish(),
  depositTransaction: z.object({ toAddress: address, tokenAddress: address, amount: units }),
  originCalls: callsSchema,
  destinationCalls: callsSchema.nullish(),
  quote: z.object({ toAmountMin: units, estimatedDuration: z.number().nonnegative().nullish() }),
  timedRefundUnlockTimestamp: whole.nullish(),
  trailsContracts: z.object({ trailsUtilsAddress: address }),
  expiresAt: time,
  createdAt: time.nullish(),
});

/** `text` is the intent as it came, with the fields that are not known here. */
const quoteSchema = z.preprocess(
  (body) => ({ ...Object(body), text: JSON.stringify(Object(body).intent) }),
  z.object({
    intent: intentSchema,
    text: z.string(),
    originConfiguration: configurationSchema.nullish(),
    destinationConfiguration: configurationSchema.nullish(),
  }),
);
export type Quote = z.output<typeof quoteSchema>;

/** The address that the destination's intent address pays, or calls with `data`. */
export type Payout = { to: Address; data: Hex };

/** For the request's exact output, or else for what `spend` buys. */
export async function requestQuote(
  context: RailContext,
  { account, from, to, amount }: EvmRequest,
  payout: Payout,
  spend?: bigint,
): Promise<Parsed<Quote>> {
  const body = {
    ownerAddress: account,
    originChainId: from.chainId,
    originTokenAddress: from.address,
    destinationChainId: to.chainId,
    destinationTokenAddress: to.address,
    destinationToAddress: payout.to,
    destinationCallData: payout.data,
    ...(spend === undefined
      ? { tradeType: 'EXACT_OUTPUT', destinationTokenAmount: amount }
      : { tradeType: 'EXACT_INPUT', originTokenAmount: spend }),
    // Trails' OpenAPI file spells it v1_5, which is only the constant's name in its client.
    options: { intentProtocol: 'v1.5', slippageTolerance: SLIPPAGE },
  };

  const answer = await call(context, 'QuoteIntent', body, quoteSchema);
  return 'error' in answer ? { error: `Trails gave no quote: ${answer.error}.` } : answer;
}
