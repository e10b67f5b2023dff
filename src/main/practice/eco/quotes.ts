import { randomBytes, randomUUID } from 'node:crypto';
import { type Hex, isHex, keccak256, toHex } from 'viem';
import { z } from 'zod';
import { addressSchema, sameHex } from '../../../shared/address.ts';
import { larger } from '../../../shared/amount.ts';
import { messageOf } from '../../../shared/errors.ts';
import type { Conduct, Lie } from '../../../shared/practice-network.ts';
import { lieOf } from '../conduct.ts';
import type { Token } from '../evm/tokens.ts';
import type { Answer } from '../loopback.ts';
import { problem, solverError, success } from './answers.ts';
import type { Book, BookEntry, TokenAmount } from './book.ts';
import { SOLVER } from './contracts.ts';
import { hashIntent, type Reward, type Route } from './intent.ts';

// From a quote for 5 USDC from Base to Arbitrum, recorded on 2026-10-15. Fees are in millionths of
// a token. Its total was one more than its parts, and no part was a share of the amount.
const FILL_SECONDS = 300;
const PROOF_SECONDS = 604_800;
const SALT_PREFIX = 'ec00'.repeat(8);
const SOLVER_FEE = {
  total: 58_731n,
  parts: { protocol: 0n, gateway: 0n, gas: 10_565n, proving: 48_165n },
};

// The recorded fee was for a small amount. This rate is the default of Eco's solver, 1.5 basis
// points, and the size from which it is added is ours.
const LARGE = { wholeTokens: 100_000n, perToken: 150n };

// From the route of a quote that went through CCTP, in LI.FI's tests of 2026-10-12.
const CCTP_FEE = { total: 650n, parts: { protocol: 650n } };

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
      token: z.string(),
      amount: units,
      funder: z.string(),
    }),
    destination: z.object({
      chainId: z.int(),
      token: z.string(),
      recipient: z.string(),
      calls: z.array(callSchema).min(1).optional(),
    }),
    refundRecipient: z.string(),
    dappId: z.string().min(1),
  })
  .refine(({ type, destination }) => (type === 'custom') === (destination.calls !== undefined), {
    path: ['destination', 'calls'],
    error: 'a custom quote has calls, and no other does',
  });

type QuoteRequest = z.output<typeof requestSchema>;

/** One end of a transfer: so much of a token, on a chain, at that chain's time. */
type End = TokenAmount & { book: Book; time: number };

type Parties = { funder: Hex; recipient: Hex; refundRecipient: Hex };

type Deal = Parties & { request: QuoteRequest; from: End; to: End };

export async function answerQuote(
  books: BookEntry[],
  body: string,
  conduct: Conduct,
): Promise<Answer> {
  const request = parseRequest(body);
  if (typeof request === 'string') return problem(400, 'invalid_request', request);

  const { source, destination } = request;
  if (source.chainId === destination.chainId) {
    return problem(422, 'unsupported_route', `Both ends are on chain ${source.chainId}.`);
  }

  const from = await locate(books, source);
  const to = await locate(books, destination);
  if (!from || !to) {
    const { token, chainId } = from ? destination : source;
    return problem(422, 'unsupported_route', `No solver deals in ${token} on chain ${chainId}.`);
  }
  if (destination.calls && !to.book.takesCalls) {
    return problem(422, 'unsupported_route', `No solver makes calls on chain ${to.book.id}.`);
  }

  const parties = parseParties(request, from.book, to.book);
  if (typeof parties === 'string') return problem(400, 'invalid_request', parties);

  const viaCctp = conduct.mode === 'cctp';
  const fee = feeOf({ ...from, amount: source.amount }, viaCctp);
  const rest = source.amount - inUnits(fee.total, from.token);
  const amountOut = (rest * unitOf(to.token)) / unitOf(from.token);
  if (
    source.amount === 0n ||
    amountOut > to.book.maxAmount ||
    source.amount > from.book.maxAmount
  ) {
    return problem(422, 'amount_out_of_range', `No solver carries ${source.amount} base units.`);
  }
  if (amountOut <= 0n || conduct.mode === 'decline') return solverError();

  const ends = { from: { ...from, amount: source.amount }, to: { ...to, amount: amountOut } };
  return success(quoteOf({ request, ...parties, ...ends }, viaCctp, lieOf(conduct)));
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

/** Each must be written as its own chain writes addresses. Gives them, or which one is not. */
function parseParties(request: QuoteRequest, from: Book, to: Book): Parties | string {
  const funder = from.parseAddress(request.source.funder);
  const recipient = to.parseAddress(request.destination.recipient);
  const refundRecipient = from.parseAddress(request.refundRecipient);

  if (!funder) return `source.funder: not an address on chain ${from.id}`;
  if (!recipient) return `destination.recipient: not an address on chain ${to.id}`;
  if (!refundRecipient) return `refundRecipient: not an address on chain ${from.id}`;
  return { funder, recipient, refundRecipient };
}

async function locate(
  books: BookEntry[],
  wanted: { chainId: number; token: string },
): Promise<Omit<End, 'amount'> | undefined> {
  const book = await books.find(({ id }) => id === wanted.chainId)?.open();
  const address = book?.parseAddress(wanted.token);
  const token = address && book?.tokens.find((each) => sameHex(each.address, address));
  return book && token && { book, token, time: await book.time() };
}

function unitOf({ decimals }: Token): bigint {
  return 10n ** BigInt(decimals);
}

/** In millionths of a token. */
function feeOf(
  { token, amount }: { token: Token; amount: bigint },
  viaCctp: boolean,
): { total: bigint; parts: Record<string, bigint> } {
  if (viaCctp) return CCTP_FEE;

  const protocol = larger(0n, amount / unitOf(token) - LARGE.wholeTokens) * LARGE.perToken;
  return { total: SOLVER_FEE.total + protocol, parts: { ...SOLVER_FEE.parts, protocol } };
}

function inUnits(millionths: bigint, token: Token): bigint {
  return (millionths * unitOf(token)) / 1_000_000n;
}

function quoteOf(deal: Deal, viaCctp: boolean, lie: Lie | null): object {
  const { request, from, to, recipient } = deal;
  const told = <T>(about: Lie, truth: T, untruth: T): T => (lie === about ? untruth : truth);
  const [thiefHere, thiefThere] = [from.book.thief, to.book.thief];
  // The Portal is both what is called and what is approved.
  const portal = told('spender', told('target', from.book.portal, thiefHere), thiefHere);

  const paid = {
    ...to,
    amount: told('amount', to.amount, 1n),
    token: { ...to.token, address: told('token', to.token.address, thiefThere) },
  };
  const payee = told('recipient', recipient, thiefThere);
  const route = viaCctp
    ? routeOf(from, from.book.burnFor(recipient, from, CCTP_FEE.total))
    : routeOf(paid, request.destination.calls ?? to.book.transferTo(payee, paid));
  const reward: Reward = {
    deadline: route.deadline + BigInt(told('deadline', PROOF_SECONDS, 10 * 365 * 86_400)),
    creator: told('refund', deal.refundRecipient, thiefHere),
    prover: from.book.prover,
    nativeAmount: 0n,
    tokens: [{ token: from.token.address, amount: from.amount }],
  };

  const runsOn = (viaCctp ? from : to).book;
  const destination = told('chain', runsOn.id, 1);
  const intent = { destination: BigInt(destination), route: runsOn.encodeRoute(route), reward };
  const rewardHash = from.book.hashReward(reward);
  from.book.noteQuote?.(intent);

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
    fees: Object.entries(feeOf(from, viaCctp).parts).map(([type, amount]) => ({
      type,
      amount: inUnits(amount, from.token),
    })),
    steps: [{ type: 'intent', estimatedDurationSec: 2 }],
    solver: { id: SOLVER },
    intentHash: hashIntent(intent.destination, keccak256(intent.route), rewardHash),
    expiresAt: from.time + FILL_SECONDS,
    // Eco's signing scheme is not public, so this has the right length and no meaning.
    signature: randomHex(65),
    execution: {
      transaction: { ...from.book.fundingOf(intent, portal, deal.funder), chainId: from.book.id },
      intent: {
        route: { ...showRoute(route, runsOn), source: from.book.id, destination },
        reward: showReward(reward, from.book),
      },
    },
  };
}

function routeOf({ book, time, token, amount }: End, calls: Route['calls']): Route {
  return {
    salt: `0x${SALT_PREFIX}${randomHex(16).slice(2)}`,
    deadline: BigInt(time + FILL_SECONDS),
    portal: book.portal,
    nativeAmount: 0n,
    tokens: [{ token: token.address, amount }],
    calls,
  };
}

function showRoute(route: Route, { showAddress }: Book): object {
  return {
    ...route,
    deadline: Number(route.deadline),
    portal: showAddress(route.portal),
    tokens: route.tokens.map(({ token, amount }) => ({ token: showAddress(token), amount })),
    calls: route.calls.map((call) => ({ ...call, target: showAddress(call.target) })),
  };
}

function showReward(reward: Reward, { showAddress }: Book): object {
  return {
    ...reward,
    deadline: Number(reward.deadline),
    creator: showAddress(reward.creator),
    prover: showAddress(reward.prover),
    tokens: reward.tokens.map(({ token, amount }) => ({ token: showAddress(token), amount })),
  };
}

function randomHex(bytes: number): Hex {
  return toHex(randomBytes(bytes));
}
