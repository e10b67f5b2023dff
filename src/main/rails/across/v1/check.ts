// Compares a quote, and the call that funds it, with the plan and the pinned adapter.
import { type Address, decodeFunctionData, encodeFunctionData, type Hex } from 'viem';
import type { Parsed } from '../../../../shared/parsed.ts';
import type { EvmRequest, Offer } from '../../../../shared/transfer.ts';
import { ADAPTER_ABI, type V1Order } from './order.ts';
import type { Quote } from './service.ts';

const LONGEST_OFFER_SECONDS = 600;

/** The adapter takes money at any time, and Across promises nothing for what lands late. */
const LANDING_MARGIN_SECONDS = 300;
const LONGEST_VALIDITY_SECONDS = 86_400;

type Pins = { adapter: Address; now: number; refundSeconds: number };
type Term = [name: string, quoted: string | bigint | number, planned: string | bigint | number];

/** An error ends a sentence that begins "Across gave a quote that". */
export function checkQuote(
  quote: Quote,
  { account, recipient, from, to, amount }: EvmRequest,
  { adapter, now, refundSeconds }: Pins,
): Parsed<Offer<V1Order>> {
  const { orderId, origin, destination, refundPolicy, originValidUntil } = quote;

  const call = quote.nextActions.at(-1);
  const approvals = quote.nextActions.filter((each) => each.kind === 'approve_token');
  if (call?.kind !== 'send_transaction' || approvals.length !== quote.nextActions.length - 1)
    return { error: 'asks for more than an approval and a deposit' };

  const stored = decodeStore(call.data);
  if (!stored)
    return { error: `is not a plain deposit (its call begins ${call.data.slice(0, 10)})` };

  const [witness, token, spend] = stored;
  const terms: Term[] = [
    ['target', call.to, adapter],
    ['origin chain', call.chainId, from.chainId],
    ['native value', call.value, 0n],
    ['order id', witness, orderId.toLowerCase()],
    ['input token', token, from.address],
    ['input amount', spend, spend === origin.amount ? origin.amount : origin.maxAmount],
    ['origin chain', origin.token.chainId, from.chainId],
    ['input token', origin.token.address, from.address],
    ['depositor', origin.depositor.address, account],
    ['destination chain', destination.token.chainId, to.chainId],
    ['output token', destination.token.address, to.address],
    ['recipient', destination.recipient.address, recipient],
    ...quote.refundTo.map(
      ({ refundAddress }): Term => ['refund address', refundAddress.address, account],
    ),
    ...approvals.flatMap((approval): Term[] => [
      ['spender', approval.spender, adapter],
      ['token to approve', approval.tokenAddress, from.address],
      // Tether's token needs an approval of nothing first.
      ['amount to approve', approval.amount || spend, spend],
    ]),
  ];
  const changed = terms.find(([, quoted, planned]) => quoted !== planned);
  if (changed) return { error: `has another ${changed[0]}: ${changed[1]}, and not ${changed[2]}` };

  if (destination.minAmount < amount)
    return { error: `has another amount: ${destination.minAmount} base units, and not ${amount}` };
  if (!refundPolicy.supported) return { error: 'could never be refunded' };

  const sendBy = originValidUntil - LANDING_MARGIN_SECONDS;
  const validUntil = Math.min(now + LONGEST_OFFER_SECONDS, quote.expiresAt, sendBy);
  if (validUntil <= now) return { error: 'has a deadline that is past, or too near' };
  if (originValidUntil > now + LONGEST_VALIDITY_SECONDS)
    return { error: `has a deadline ${originValidUntil - now} s away, which is too far` };

  const seconds = quote.expectedFillTimeMs ? Math.ceil(quote.expectedFillTimeMs / 1000) : null;
  // Capped, so that the service's estimate cannot hide a stuck transfer for ever.
  const refundIn = Math.min((refundPolicy.expectedRefundTimeMs ?? Infinity) / 1000, refundSeconds);
  const order = { witness, adapter, seconds, dueBy: originValidUntil + Math.ceil(refundIn) };
  return { value: { spend, orderId, order, validUntil, sendBy } };
}

/** Null for any other call, and for one with more bytes behind it. */
function decodeStore(data: Hex): readonly [Hex, Address, bigint] | null {
  try {
    const { args } = decodeFunctionData({ abi: ADAPTER_ABI, data });
    return encodeFunctionData({ abi: ADAPTER_ABI, functionName: 'store', args }) === data
      ? args
      : null;
  } catch {
    return null;
  }
}
