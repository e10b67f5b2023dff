import { randomBytes, randomUUID } from 'node:crypto';
import {
  type Address,
  encodeFunctionData,
  erc20Abi,
  type Hex,
  isHex,
  maxUint256,
  pad,
  parseAbi,
  toHex,
  zeroHash,
} from 'viem';
import { z } from 'zod';
import { addressSchema } from '../../../shared/address.ts';
import { messageOf } from '../../../shared/errors.ts';
import { type Conduct, type Lie, THIEF } from '../../../shared/practice-network.ts';
import { lieOf } from '../conduct.ts';
import type { Chain } from '../evm/chain.ts';
import { findToken, type Token } from '../evm/tokens.ts';
import type { Answer } from '../loopback.ts';
import { problem, solverError, success } from './answers.ts';
import { PORTAL, PROVER, portalAbi, SOLVER } from './contracts.ts';
import { encodeRoute, hashIntent, type Reward, type Route } from './intent.ts';

// From a quote for 5 USDC from Base to Arbitrum, recorded on 2026-10-15. Fees are in millionths of
// a token. Its total was one more than its parts, and no part was a share of the amount.
const FILL_SECONDS = 300;
const PROOF_SECONDS = 604_800;
const SALT_PREFIX = 'ec00'.repeat(8);
const SOLVER_FEE = {
  total: 58_731n,
  parts: { protocol: 0n, gateway: 0n, gas: 10_565n, proving: 48_165n },
};

// From the route of a quote that went through CCTP, in LI.FI's tests of 2026-10-12.
const CCTP_FEE = { total: 650n, parts: { protocol: 650n } };
const TOKEN_MESSENGER: Address = '0x28b5a0e9C621a5BadaA536219b3a228C8168cf5d';
const BURN_ABI = parseAbi([
  'function depositForBurn(uint256 amount, uint32 domain, bytes32 recipient, address token, bytes32 caller, uint256 maxFee, uint32 finality)',
]);

const units = z
  .string()
  .regex(/^\d{1,78}$/, 'expected base units as a decimal string')
  .transform(BigInt);

const callSchema = z.object({
  target: addressSchema,
  data: z.custom<Hex>((text) => isHex(text)),
  value: units,
});

const requestSchema = z
  .object({
    type: z.enum(['exact-in', 'custom']),
    source: z.object({
      chainId: z.int(),
      token: addressSchema,
      amount: units,
      funder: addressSchema,
    }),
    destination: z.object({
      chainId: z.int(),
      token: addressSchema,
      recipient: addressSchema,
      calls: z.array(callSchema).min(1).optional(),
    }),
    refundRecipient: addressSchema,
    dappId: z.string().min(1),
  })
  .refine(({ type, destination }) => (type === 'custom') === (destination.calls !== undefined), {
    path: ['destination', 'calls'],
    error: 'a custom quote has calls, and no other does',
  });

type QuoteRequest = z.output<typeof requestSchema>;

/** One end of a transfer: so much of a token, on a chain, at that chain's time. */
type End = { chainId: number; time: number; token: Token; amount: bigint };

export async function answerQuote(
  chains: Chain[],
  body: string,
  conduct: Conduct,
): Promise<Answer> {
  const request = parseRequest(body);
  if (typeof request === 'string') return problem(400, 'invalid_request', request);

  const { source, destination } = request;
  if (source.chainId === destination.chainId) {
    return problem(422, 'unsupported_route', `Both ends are on chain ${source.chainId}.`);
  }

  const from = await locate(chains, source);
  const to = await locate(chains, destination);
  if (!from || !to) {
    const { token, chainId } = from ? destination : source;
    return problem(422, 'unsupported_route', `No solver deals in ${token} on chain ${chainId}.`);
  }

  const viaCctp = conduct.mode === 'cctp';
  const fee = viaCctp ? CCTP_FEE : SOLVER_FEE;
  const rest = source.amount - inUnits(fee.total, from.token);
  const amountOut = (rest * unitOf(to.token)) / unitOf(from.token);
  if (source.amount === 0n || amountOut > maxUint256 || source.amount > maxUint256) {
    return problem(422, 'amount_out_of_range', `No solver carries ${source.amount} base units.`);
  }
  if (amountOut <= 0n || conduct.mode === 'decline') return solverError();

  const ends = [
    { ...from, amount: source.amount },
    { ...to, amount: amountOut },
  ] as const;
  return success(quoteOf(request, ...ends, viaCctp, lieOf(conduct)));
}

/** Gives the request, or what is wrong with it. */
function parseRequest(body: string): QuoteRequest | string {
  try {
    const { data, error } = requestSchema.safeParse(JSON.parse(body));
    return (
      data ?? error.issues.map(({ path, message }) => `${path.join('.')}: ${message}`).join('; ')
    );
  } catch (error) {
    return messageOf(error);
  }
}

async function locate(
  chains: Chain[],
  { chainId, token: address }: { chainId: number; token: Address },
): Promise<Omit<End, 'amount'> | undefined> {
  const chain = chains.find(({ id }) => id === chainId);
  const token = chain && findToken(chain.name, address);
  return token && { chainId, token, time: await chain.time() };
}

function unitOf({ decimals }: Token): bigint {
  return 10n ** BigInt(decimals);
}

function inUnits(millionths: bigint, token: Token): bigint {
  return (millionths * unitOf(token)) / 1_000_000n;
}

function quoteOf(
  request: QuoteRequest,
  from: End,
  to: End,
  viaCctp: boolean,
  lie: Lie | null,
): object {
  const told = <T>(about: Lie, truth: T, untruth: T): T => (lie === about ? untruth : truth);
  // The Portal is both what is called and what is approved.
  const portal = told('spender', told('target', PORTAL, THIEF), THIEF);

  const { calls, recipient } = request.destination;
  const paid = {
    ...to,
    amount: told('amount', to.amount, 1n),
    token: { ...to.token, address: told('token', to.token.address, THIEF) },
  };
  const route = viaCctp
    ? routeOf(from, burnFor(recipient, from))
    : routeOf(paid, calls ?? [transferTo(told('recipient', recipient, THIEF), paid)]);
  const reward: Reward = {
    deadline: route.deadline + BigInt(told('deadline', PROOF_SECONDS, 10 * 365 * 86_400)),
    creator: told('refund', request.refundRecipient, THIEF),
    prover: PROVER,
    nativeAmount: 0n,
    tokens: [{ token: from.token.address, amount: from.amount }],
  };

  const intent = {
    destination: BigInt(told('chain', (viaCctp ? from : to).chainId, 1)),
    route: encodeRoute(route),
    reward,
  };
  const data = encodeFunctionData({
    abi: portalAbi,
    functionName: 'publishAndFund',
    args: [intent.destination, intent.route, reward, false],
  });

  return {
    id: randomUUID(),
    type: request.type,
    source: { ...request.source, symbol: from.token.symbol, decimals: from.token.decimals },
    destination: {
      ...request.destination,
      amountOut: to.amount,
      minAmountOut: to.amount,
      symbol: to.token.symbol,
      decimals: to.token.decimals,
    },
    slippage: 0,
    fees: Object.entries((viaCctp ? CCTP_FEE : SOLVER_FEE).parts).map(([type, amount]) => ({
      type,
      amount: inUnits(amount, from.token),
    })),
    steps: [{ type: 'intent', estimatedDurationSec: 2 }],
    solver: { id: SOLVER },
    intentHash: hashIntent(intent),
    expiresAt: from.time + FILL_SECONDS,
    // Eco's signing scheme is not public, so this has the right length and no meaning.
    signature: randomHex(65),
    execution: {
      transaction: { type: 'evm', chainId: from.chainId, to: portal, data, value: 0n },
      intent: {
        route: {
          ...route,
          deadline: Number(route.deadline),
          source: from.chainId,
          destination: Number(intent.destination),
        },
        reward: { ...reward, deadline: Number(reward.deadline) },
      },
    },
  };
}

function routeOf({ time, token, amount }: End, calls: Route['calls']): Route {
  return {
    salt: `0x${SALT_PREFIX}${randomHex(16).slice(2)}`,
    deadline: BigInt(time + FILL_SECONDS),
    portal: PORTAL,
    nativeAmount: 0n,
    tokens: [{ token: token.address, amount }],
    calls,
  };
}

function transferTo(recipient: Address, { token, amount }: End): Route['calls'][number] {
  const args = [recipient, amount] as const;
  const data = encodeFunctionData({ abi: erc20Abi, functionName: 'transfer', args });
  return { target: token.address, data, value: 0n };
}

/** The practice network has no CCTP, so this route can be quoted and never filled. */
function burnFor(recipient: Address, { token, amount }: End): Route['calls'] {
  const approval = {
    abi: erc20Abi,
    functionName: 'approve',
    args: [TOKEN_MESSENGER, amount],
  } as const;
  const args = [amount, 3, pad(recipient), token.address, zeroHash, CCTP_FEE.total, 1_000] as const;

  return [
    { target: token.address, data: encodeFunctionData(approval), value: 0n },
    { target: TOKEN_MESSENGER, data: encodeFunctionData({ abi: BURN_ABI, args }), value: 0n },
  ];
}

function randomHex(bytes: number): Hex {
  return toHex(randomBytes(bytes));
}
