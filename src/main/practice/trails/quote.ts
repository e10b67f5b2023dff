import { type Address, type Hex, isHex, keccak256, toHex } from 'viem';
import { z } from 'zod';
import { addressSchema } from '../../../shared/address.ts';
import { divideUp } from '../../../shared/amount.ts';
import { type Lie, THIEF } from '../../../shared/practice-network.ts';
import { isoTime } from '../../../shared/words.ts';
import type { Chain } from '../evm/chain.ts';
import { findToken, type Token } from '../evm/tokens.ts';
import { type Calls, callOf, listOf, ON_ERROR, payment } from './calls.ts';
import { BRIDGE, UTILS } from './contracts.ts';
import { Fault } from './faults.ts';
import { configurationOf, walletOf } from './wallet.ts';

const FEE_BPS = 15n;
const ETA_SECONDS = 12;

/** As 0xsequence-demos/waas-server-wallets reports of the service's source, in September 2026. */
const QUOTE_SECONDS = 900;
const UNLOCK_SECONDS = 7 * 86_400;
const YEAR_SECONDS = 31_536_000;

const amount = z.string().regex(/^\d{1,38}$/);
export const bytes = z.custom<Hex>((text) => isHex(text) && text.length % 2 === 0);

export const quoteRequestSchema = z.object({
  ownerAddress: addressSchema,
  originChainId: z.number(),
  originTokenAddress: addressSchema,
  destinationChainId: z.number(),
  destinationTokenAddress: addressSchema,
  destinationToAddress: addressSchema,
  destinationCallData: bytes.default('0x'),
  originTokenAmount: amount.optional(),
  destinationTokenAmount: amount.optional(),
  tradeType: z.enum(['EXACT_INPUT', 'EXACT_OUTPUT']).default('EXACT_INPUT'),
  options: z.object({
    intentProtocol: z.literal('v1.5'),
    slippageTolerance: z.number().optional(),
  }),
});
type QuoteRequest = z.output<typeof quoteRequestSchema>;

/** The part of an intent that the stand-in reads again. */
export type Intent = {
  intentId: string;
  quoteRequest: QuoteRequest;
  ownerAddress: Address;
  originChainId: number;
  destinationChainId: number;
  originTokenAddress: Address;
  destinationTokenAddress: Address;
  originIntentAddress: Address;
  destinationIntentAddress: Address;
  originCalls: Calls;
  destinationCalls: Calls;
  quote: { fromAmount: string; toAmount: string };
  timedRefundUnlockTimestamp: number;
  expiresAt: string;
  createdAt: string;
};

/** A lie goes into what would be run, while the echo of the request stays honest. */
export function quote(chains: Chain[], asked: QuoteRequest, now: number, lie: Lie | null): object {
  const { originChainId, destinationChainId } = asked;
  if (originChainId === destinationChainId) {
    throw new Fault('InvalidArgument', 'This stand-in only crosses chains');
  }
  const from = tokenAt(chains, originChainId, asked.originTokenAddress);
  const to = tokenAt(chains, destinationChainId, asked.destinationTokenAddress);
  const { input, output, fee } = price(asked, from, to);

  const told = <T>(about: Lie, truth: T, other: T): T => (lie === about ? other : truth);
  const owner = told('refund', asked.ownerAddress, THIEF);
  const paid = told('amount', output, output - 1n);

  const originCalls = listOf(originChainId, [payment(from.address, BRIDGE, input)]);
  const [token, payee] = [
    told('token', to.address, THIEF),
    told('recipient', asked.destinationToAddress, THIEF),
  ];
  const payout =
    asked.destinationCallData === '0x'
      ? payment(token, payee, paid)
      : { ...callOf(payee, asked.destinationCallData), delegateCall: true };
  if (payout.delegateCall && asked.destinationToAddress !== UTILS) {
    throw new Fault('InvalidArgument', 'This stand-in takes calldata for TrailsUtils alone');
  }
  const destinationCalls = listOf(told('chain', destinationChainId, originChainId), [
    { ...payout, behaviorOnError: ON_ERROR.ignore },
    { ...payment(token, owner, paid), onlyFallback: true },
  ]);

  const unlock = now + UNLOCK_SECONDS;
  const origin = walletOf(owner, originCalls, unlock);
  const destination = walletOf(owner, destinationCalls, unlock);
  const depositTo = told('spender', origin.address, THIEF);
  const { data } = payment(from.address, depositTo, input);

  const terms = {
    status: 'QUOTED',
    quoteRequest: asked,
    // This and the empty addresses below are as that project found them in live quotes.
    passthrough: null,
    ownerAddress: asked.ownerAddress,
    ...{ originChainId, originTokenAddress: from.address, originIntentAddress: depositTo },
    ...{ destinationChainId, destinationTokenAddress: to.address },
    destinationIntentAddress: destination.address,
    salt: originCalls.space,
    depositTransaction: {
      ...{ toAddress: depositTo, tokenAddress: from.address, amount: `${input}` },
      ...{ chainId: originChainId, to: from.address, data, value: '0' },
    },
    originCalls,
    destinationCalls,
    quote: {
      routeProviders: ['CCTP'],
      estimatedDuration: ETA_SECONDS,
      ...{ fromAmount: `${input}`, fromAmountMin: `${input}` },
      ...{ toAmount: `${paid}`, toAmountMin: `${paid}` },
      maxSlippage: asked.options.slippageTolerance ?? 0,
    },
    fees: { feeTokenAddress: from.address, totalFeeAmount: `${fee}` },
    intentProtocol: 'v1.5',
    timedRefundUnlockTimestamp: unlock,
    trailsContracts: {
      ...{
        trailsIntentEntrypointAddress: '',
        trailsRouterAddress: '',
        trailsRouterShimAddress: '',
      },
      trailsUtilsAddress: told('target', UTILS, THIEF),
    },
    expiresAt: isoTime(now + told('deadline', QUOTE_SECONDS, YEAR_SECONDS)),
    createdAt: isoTime(now),
    isTestnet: true,
  } satisfies Omit<Intent, 'intentId' | 'quote'> & Record<string, unknown>;

  return {
    intent: { intentId: idOf(terms), ...terms },
    originConfiguration: configurationOf(origin),
    destinationConfiguration: configurationOf(destination),
    gasFeeOptions: { feeOptions: [], expiresAt: terms.expiresAt },
  };
}

/** An intent's id is the hash of all else in it, so no quote need be kept to notice a change. */
export function idOf(terms: object): Hex {
  return keccak256(toHex(JSON.stringify(terms)));
}

function tokenAt(chains: Chain[], chainId: number, address: Address): Token {
  const chain = chains.find(({ id }) => id === chainId);
  if (!chain) throw new Fault('UnsupportedNetwork', `Chain ${chainId} is not supported`);

  const token = findToken(chain.name, address);
  if (!token) throw new Fault('InvalidArgument', `No route for ${address} on chain ${chainId}`);
  return token;
}

/** Stablecoins count at par. */
function price(
  { tradeType, originTokenAmount = '0', destinationTokenAmount = '0' }: QuoteRequest,
  from: Token,
  to: Token,
): { input: bigint; output: bigint; fee: bigint } {
  const cost = (10_000n + FEE_BPS) * 10n ** BigInt(from.decimals);
  const gain = 10_000n * 10n ** BigInt(to.decimals);

  const exactInput = tradeType === 'EXACT_INPUT';
  const output = exactInput
    ? (BigInt(originTokenAmount) * gain) / cost
    : BigInt(destinationTokenAmount);
  if (output === 0n) throw new Fault('InvalidArgument', 'The amount is too small');

  const input = exactInput ? BigInt(originTokenAmount) : divideUp(output * cost, gain);
  return { input, output, fee: (input * FEE_BPS) / (10_000n + FEE_BPS) };
}
