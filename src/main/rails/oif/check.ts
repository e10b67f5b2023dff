// Checks a service's order against the plan and the pinned contracts.
import { type Hex, hexToNumber, size, slice, toHex } from 'viem';
import type { Parsed } from '../../../shared/parsed.ts';
import type { EvmRequest } from '../../../shared/transfer.ts';
import { PERMIT2 } from '../../chains/evm/permits.ts';
import type { Proposal } from './market.ts';
import { idOf, type Payout, type StandardOrder } from './order.ts';
import type { Settings } from './settings.ts';

/** An order with less time than this left could hardly be opened, and filled too. */
const SHORTEST_FILL_SECONDS = 120;

type Term = [name: string, quoted: Hex | bigint | number, planned: Hex | bigint | number];

/** An error ends a sentence that begins "Its order". */
export function checkOrder(
  proposal: Proposal,
  request: EvmRequest,
  settings: Settings,
  now: number,
): Parsed<Payout> {
  const { order } = proposal;
  if (!isPayout(order)) return { error: 'does not have exactly one input and one output' };

  const changed = termsOf(proposal, order, request, settings).find(
    ([, quoted, planned]) => BigInt(quoted) !== BigInt(planned),
  );
  if (changed) {
    const [name, quoted, planned] = changed;
    const shown = typeof planned === 'string' ? shownLike(planned, BigInt(quoted)) : quoted;
    return { error: `has another ${name}: ${shown}, and not ${planned}` };
  }

  const error = errorInOutput(order, request) ?? errorInDeadlines(order, settings, now);
  return error ? { error } : { value: order };
}

function isPayout(order: StandardOrder): order is Payout {
  return order.inputs.length === 1 && order.outputs.length === 1;
}

/** Compared as whole 32-byte words, so an address with non-zero upper bytes does not match. */
function termsOf(
  { spenders, target, message }: Proposal,
  order: Payout,
  { account, recipient, from, to }: EvmRequest,
  pinned: Settings,
): Term[] {
  const [[[token]], [output]] = [order.inputs, order.outputs];
  const targets = { transaction: pinned.inputSettler, eip3009: from.address, permit2: PERMIT2 };
  const named: Term[] = message?.id ? [['id', message.id, idOf(order, pinned.inputSettler)]] : [];

  return [
    ['recipient', output.recipient, recipient],
    ['refund address', order.user, account],
    ['origin chain', order.originChainId, from.chainId],
    ['origin chain', target.chainId, from.chainId],
    ['destination chain', output.chainId, to.chainId],
    ['input token', token, from.address],
    ['output token', output.token, to.address],
    ['target', target.address, targets[message?.kind ?? 'transaction']],
    ...spenders.map((spender): Term => ['spender', spender, pinned.inputSettler]),
    ['output settler', output.settler, pinned.outputSettler],
    ['input oracle', order.inputOracle, pinned.inputOracle],
    ['output oracle', output.oracle, pinned.outputOracle],
    ...named,
  ];
}

function shownLike(planned: Hex, word: bigint): Hex {
  return toHex(word, { size: Math.max(size(planned), size(toHex(word))) });
}

function errorInOutput({ outputs, fillDeadline }: Payout, { amount }: EvmRequest): string | null {
  const [{ callbackData, context, amount: paid }] = outputs;

  if (paid < amount) return `has another amount: ${paid} base units, and not ${amount}`;
  if (callbackData !== '0x') return 'has a callback, which would call the recipient';
  if (context === '0x' || context === '0x00') return null;

  const reserved = reservationIn(context);
  if (!reserved) return 'has a context that is not a fixed price';
  return reserved.until > fillDeadline ? 'has a context that outlasts its deadline' : null;
}

/** An exclusive limit order may be filled only in one solver's name, until a time. */
export function reservationIn(context: Hex): { solver: Hex; until: number } | null {
  if (size(context) !== 37 || !context.startsWith('0xe0')) return null;
  return { solver: slice(context, 1, 33), until: hexToNumber(slice(context, 33)) };
}

function errorInDeadlines(
  { fillDeadline, expires }: Payout,
  { refundWithinSeconds }: Settings,
  now: number,
): string | null {
  if (fillDeadline < now + SHORTEST_FILL_SECONDS) return 'has a deadline that is past, or too near';
  if (expires < fillDeadline) return 'has a deadline that comes after its expiry';

  return expires > now + refundWithinSeconds
    ? `has a deadline that would bar a refund for ${expires - now} s, beyond refundWithinSeconds`
    : null;
}
