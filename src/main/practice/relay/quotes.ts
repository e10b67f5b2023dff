import { randomBytes } from 'node:crypto';
import { type Address, type Hex, pad, toHex } from 'viem';
import { signMessage } from 'viem/accounts';
import { z } from 'zod';
import { larger, rescaleUp, shareOf } from '../../../shared/amount.ts';
import { must } from '../../../shared/collections.ts';
import { type Lie, THIEF } from '../../../shared/practice-network.ts';
import { practiceKey } from '../../signers/practice.ts';
import type { Chain } from '../evm/chain.ts';
import { findToken, type Token } from '../evm/tokens.ts';
import { type Answer, json } from '../loopback.ts';
import { DEPOSITORY, ROUTER, SOLVER, SOLVER_ROLE } from './contracts.ts';
import { encodeTx, hashOrder, type Order, type Refund } from './order.ts';
import type { QuoteBook, Quoted } from './quote-book.ts';
import { stepsFor } from './steps.ts';

const FEE_BPS = 10;
const FILL_SECONDS = 1;

/** A quote of 2026-09-25 charged 0.40 of 0.50 USDC to Ethereum, for the fill's gas there. */
const ETHEREUM_FEE_CENTS = 40n;

/** Every recorded order's deadlines are a week after its quote. */
const ORDER_SECONDS = 7 * 86_400;

const hexOf = (pattern: RegExp) =>
  z
    .string()
    .regex(pattern)
    .transform((text) => text.toLowerCase() as Hex);
const address = hexOf(/^0x[\da-f]{40}$/i);
const digits = z.string().regex(/^\d{1,40}$/);

export const quoteRequestSchema = z.object({
  user: address,
  recipient: address.optional(),
  refundTo: address.optional(),
  originChainId: z.int(),
  destinationChainId: z.int(),
  originCurrency: address,
  destinationCurrency: address,
  amount: digits.transform(BigInt),
  tradeType: z.enum(['EXACT_INPUT', 'EXACT_OUTPUT', 'EXPECTED_OUTPUT']),
  txs: z
    .array(z.object({ to: address, data: hexOf(/^0x([\da-f]{2})*$/i), value: digits }))
    .default([]),
  slippageTolerance: digits.transform(Number).pipe(z.int().max(10_000)).default(200),
  usePermit: z.boolean().default(false),
  permitExpiry: z.int().positive().default(600),
  includeProtocolData: z.boolean().default(false),
  ttl: z.int().positive().default(ORDER_SECONDS),
});
type Asked = z.output<typeof quoteRequestSchema>;

type End = { chain: Chain; token: Token };
type Price = { input: bigint; expected: bigint; floor: bigint };

export async function answerQuote(
  chains: readonly Chain[],
  book: QuoteBook,
  asked: Asked,
  lie: Lie | null,
): Promise<Answer> {
  const from = endOf(chains, asked.originChainId, asked.originCurrency);
  const to = endOf(chains, asked.destinationChainId, asked.destinationCurrency);
  if (!from || !to || from.chain === to.chain)
    return json(400, { message: 'There is no such route', errorCode: 'UNSUPPORTED_ROUTE' });

  const price = priceOf(asked, from.token, to);
  if (price.floor === 0n)
    return json(400, { message: 'The amount is too low', errorCode: 'AMOUNT_TOO_LOW' });

  const now = Math.max(await from.chain.time(), await to.chain.time());
  const order = orderFor(asked, from, to, price, now);
  if (lie) falsify(order, lie, chains);

  const kind = from.token.symbol === 'USDC' ? 'eip3009' : 'permit2';
  const quoted: Quoted = {
    requestId: toHex(randomBytes(32)),
    orderId: hashOrder(order),
    user: asked.user,
    order,
    txs: asked.txs,
    fillBy: now + asked.ttl,
    ...(asked.usePermit && { permit: { kind, deadline: now + asked.permitExpiry } }),
  };
  book.add(quoted);

  const { orderId } = quoted;
  const { chainId, currency, amount } = order.inputs[0].payment;
  const named = lie === 'spender' || lie === 'target' ? { [lie]: THIEF } : {};

  return json(200, {
    steps: stepsFor(quoted, from.chain.id, named),
    fees: { relayer: amountOf(from, price.input - inOrigin(price.expected, from.token, to.token)) },
    details: {
      currencyIn: amountOf(from, price.input),
      currencyOut: amountOf(to, price.expected, price.floor),
      timeEstimate: FILL_SECONDS,
    },
    protocol: {
      v2: {
        orderId,
        hubType: 'onchain',
        orderData: order,
        ...(asked.includeProtocolData && { orderSignature: await sign(orderId) }),
        paymentDetails: { chainId, depository: named.target ?? DEPOSITORY, currency, amount },
      },
    },
  });
}

function endOf(chains: readonly Chain[], id: number, currency: Address): End | undefined {
  const chain = chains.find((each) => each.id === id);
  const token = chain && findToken(chain.name, currency);
  return token && { chain, token };
}

function inOrigin(amount: bigint, from: Token, to: Token): bigint {
  return rescaleUp(amount, to.decimals, from.decimals);
}

/** Stablecoins count at par. */
function priceOf({ tradeType, amount, slippageTolerance }: Asked, from: Token, end: End): Price {
  const to = end.token;
  const cents = end.chain.name === 'ethereum' ? ETHEREUM_FEE_CENTS : 0n;
  const fixed = (cents * 10n ** BigInt(from.decimals)) / 100n;

  // In an exact-output order from Relay's testnet, of 2026-11-14, the floor was the whole amount.
  const floorOf = (expected: bigint): bigint =>
    tradeType === 'EXACT_OUTPUT' ? expected : expected - shareOf(expected, slippageTolerance);

  if (tradeType === 'EXACT_INPUT') {
    const net = (larger(0n, amount - fixed) * 10_000n) / BigInt(10_000 + FEE_BPS);
    const expected = (net * 10n ** BigInt(to.decimals)) / 10n ** BigInt(from.decimals);
    return { input: amount, expected, floor: floorOf(expected) };
  }
  const net = inOrigin(amount, from, to);
  return { input: net + shareOf(net, FEE_BPS) + fixed, expected: amount, floor: floorOf(amount) };
}

function orderFor(asked: Asked, from: End, to: End, price: Price, now: number): Order {
  const { user, recipient = user, refundTo = recipient, txs } = asked;
  const terms = { deadline: now + ORDER_SECONDS, extraData: pad(ROUTER).toLowerCase() as Hex };
  const placeOf = ({ chain, token }: End): Pick<Refund, 'chainId' | 'currency'> => ({
    chainId: chain.name,
    currency: token.address.toLowerCase() as Address,
  });

  // As in the recorded quote of 2026-09-25, `refundTo` applies to the origin alone.
  const refunds = [from, to].map((end) => ({
    ...placeOf(end),
    recipient: end === from ? refundTo : recipient,
    minimumAmount: '0',
    ...terms,
  }));
  const payment = {
    recipient: txs.length > 0 ? ROUTER : recipient,
    currency: placeOf(to).currency,
    minimumAmount: `${price.floor}`,
    expectedAmount: `${price.expected}`,
  };

  return {
    version: 'v1',
    solverChainId: 'base',
    solver: SOLVER,
    salt: toHex(randomBytes(32)),
    inputs: [{ payment: { ...placeOf(from), amount: `${price.input}`, weight: '1' }, refunds }],
    output: { chainId: to.chain.name, payments: [payment], calls: txs.map(encodeTx), ...terms },
    fees: [],
  };
}

/** Applied before the order is hashed and signed, so that only its terms reveal the lie. */
function falsify({ inputs, output }: Order, lie: Lie, chains: readonly Chain[]): void {
  const [[{ payment: paid, refunds }], [payment]] = [inputs, output.payments];
  const ends = [paid.chainId, output.chainId];

  if (lie === 'recipient') payment.recipient = THIEF;
  if (lie === 'amount') payment.minimumAmount = `${BigInt(payment.minimumAmount) - 1n}`;
  if (lie === 'token') payment.currency = THIEF;
  if (lie === 'chain') output.chainId = must(chains.find(({ name }) => !ends.includes(name))).name;
  if (lie === 'deadline') output.deadline += 52 * ORDER_SECONDS;
  if (lie === 'refund') for (const refund of refunds) refund.recipient = THIEF;
}

function amountOf({ chain, token }: End, amount: bigint, minimum = amount): object {
  const currency = { chainId: chain.id, ...token };
  return { currency, amount: `${amount}`, minimumAmount: `${minimum}` };
}

function sign(orderId: Hex): Promise<Hex> {
  return signMessage({ message: { raw: orderId }, privateKey: practiceKey(SOLVER_ROLE) });
}
