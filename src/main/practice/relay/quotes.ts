import { randomBytes } from 'node:crypto';
import { type Hex, toHex } from 'viem';
import { signMessage } from 'viem/accounts';
import { z } from 'zod';
import { larger, rescaleUp, shareOf } from '../../../shared/amount.ts';
import { must } from '../../../shared/collections.ts';
import type { Lie } from '../../../shared/practice-network.ts';
import { practiceKey } from '../../signers/practice.ts';
import { type Answer, json } from '../loopback.ts';
import { findToken, type RelayChain, type Token } from './chain.ts';
import { ROUTER, SOLVER, SOLVER_ROLE } from './contracts.ts';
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
/** Which addresses are valid depends on the chain. */
const anyAddress = z.string().max(100);
const digits = z.string().regex(/^\d{1,40}$/);

export const quoteRequestSchema = z.object({
  user: anyAddress,
  recipient: anyAddress.optional(),
  refundTo: anyAddress.optional(),
  originChainId: z.int(),
  destinationChainId: z.int(),
  originCurrency: anyAddress,
  destinationCurrency: anyAddress,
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

type End = { chain: RelayChain; token: Token };
type Parties = { user: string; recipient: string; refundTo: string | undefined };
type Price = { input: bigint; expected: bigint; floor: bigint };

export async function answerQuote(
  chains: readonly RelayChain[],
  book: QuoteBook,
  asked: Asked,
  lie: Lie | null,
): Promise<Answer> {
  const from = endOf(chains, asked.originChainId, asked.originCurrency);
  const to = endOf(chains, asked.destinationChainId, asked.destinationCurrency);
  if (!from || !to || from.chain === to.chain || (asked.txs.length > 0 && !to.chain.isEvm))
    return refusal('UNSUPPORTED_ROUTE', 'There is no such route');

  const parties = partiesOf(asked, from.chain, to.chain);
  if (!parties) return refusal('INVALID_ADDRESS', 'An address is not valid for its chain');
  if (findToken(to.chain, parties.recipient))
    return refusal('INVALID_RECIPIENT', 'The recipient is a token contract');

  const price = priceOf(asked, from.token, to);
  if (price.floor === 0n) return refusal('AMOUNT_TOO_LOW', 'The amount is too low');

  const now = Math.max(await from.chain.time(), await to.chain.time());
  const order = orderFor({ ...asked, ...parties }, from, to, price, now);
  if (lie) falsify(order, lie, chains);

  const kind = from.token.symbol === 'USDC' ? 'eip3009' : 'permit2';
  const quoted: Quoted = {
    requestId: toHex(randomBytes(32)),
    orderId: hashOrder(order),
    user: parties.user,
    order,
    txs: asked.txs,
    fillBy: now + asked.ttl,
    ...(!parties.refundTo && { isRefundManual: true }),
    ...(asked.usePermit &&
      from.chain.isEvm && { permit: { kind, deadline: now + asked.permitExpiry } }),
  };
  book.add(quoted);

  const { orderId } = quoted;
  const { chainId, currency, amount } = order.inputs[0].payment;
  const named = lie === 'spender' || lie === 'target' ? { [lie]: from.chain.thief } : {};
  const depository = named.target ?? from.chain.depository;

  return json(200, {
    steps: await stepsFor(quoted, from.chain, named),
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
        paymentDetails: { chainId, depository, currency, amount },
      },
    },
  });
}

function refusal(errorCode: string, message: string): Answer {
  return json(400, { message, errorCode });
}

/** Left out, `refundTo` is the recipient, if that is an address on the origin too. */
function partiesOf(asked: Asked, from: RelayChain, to: RelayChain): Parties | undefined {
  const user = from.parseAddress(asked.user);
  const recipient = to.parseAddress(asked.recipient ?? asked.user);
  if (!user || !recipient) return undefined;

  const refundTo = from.parseAddress(asked.refundTo ?? recipient);
  return refundTo || asked.refundTo === undefined ? { user, recipient, refundTo } : undefined;
}

function endOf(chains: readonly RelayChain[], id: number, currency: string): End | undefined {
  const chain = chains.find((each) => each.id === id);
  const token = chain && findToken(chain, currency);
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

function orderFor(asked: Asked & Parties, from: End, to: End, price: Price, now: number): Order {
  const { user, recipient, refundTo = user, txs } = asked;
  const termsOn = ({ chain }: End): Pick<Refund, 'deadline' | 'extraData'> => ({
    deadline: now + ORDER_SECONDS,
    extraData: chain.extraData,
  });
  const placeOf = ({ chain, token }: End): Pick<Refund, 'chainId' | 'currency'> => ({
    chainId: chain.name,
    currency: must(chain.parseAddress(token.address)),
  });

  // As in the recorded quote of 2026-09-25, `refundTo` applies to the origin alone.
  const refunds = [from, to].map((end) => ({
    ...placeOf(end),
    recipient: end === from ? refundTo : recipient,
    minimumAmount: '0',
    ...termsOn(end),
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
    output: {
      chainId: to.chain.name,
      payments: [payment],
      calls: txs.map(encodeTx),
      ...termsOn(to),
    },
    fees: [],
  };
}

/** Applied before the order is hashed and signed, so that only its terms reveal the lie. */
function falsify({ inputs, output }: Order, lie: Lie, chains: readonly RelayChain[]): void {
  const [[{ payment: paid, refunds }], [payment]] = [inputs, output.payments];
  const ends = [paid.chainId, output.chainId];
  const thiefOn = (chainId: string): string =>
    must(chains.find(({ name }) => name === chainId)).thief;

  if (lie === 'recipient') payment.recipient = thiefOn(output.chainId);
  if (lie === 'amount') payment.minimumAmount = `${BigInt(payment.minimumAmount) - 1n}`;
  if (lie === 'token') payment.currency = thiefOn(output.chainId);
  if (lie === 'chain') output.chainId = must(chains.find(({ name }) => !ends.includes(name))).name;
  if (lie === 'deadline') output.deadline += 52 * ORDER_SECONDS;
  if (lie === 'refund') for (const refund of refunds) refund.recipient = thiefOn(refund.chainId);
}

function amountOf({ chain, token }: End, amount: bigint, minimum = amount): object {
  const currency = { chainId: chain.id, ...token };
  return { currency, amount: `${amount}`, minimumAmount: `${minimum}` };
}

function sign(orderId: Hex): Promise<Hex> {
  return signMessage({ message: { raw: orderId }, privateKey: practiceKey(SOLVER_ROLE) });
}
