// Checks a quoted transaction against the plan and the pinned contracts.
import {
  concat,
  decodeAbiParameters,
  encodeAbiParameters,
  type Hex,
  zeroAddress,
  zeroHash,
} from 'viem';
import { sameHex } from '../../../shared/address.ts';
import type { Parsed } from '../../../shared/parsed.ts';
import type { EvmRequest } from '../../../shared/transfer.ts';
import { transfer } from '../../chains/evm/erc20.ts';
import {
  type AcrossOrder,
  type Deposit,
  decodeDeposit,
  exclusiveUntil,
  wordOfAddress,
} from './deposit.ts';
import { drain, MESSAGE } from './message.ts';
import type { Swap } from './service.ts';
import type { Rules, Settings } from './settings.ts';

/** A deposit with less time left than this is unlikely to be both sent and filled. */
const SHORTEST_FILL_SECONDS = 600;

/**
 * A relayer may have a deposit exclusively for a short time. Any longer, and it could hold the
 * payment up.
 */
const LONGEST_EXCLUSIVITY_SECONDS = 600;

/** A long batch is quoted against one block, so its later quotes are ahead of that block's time. */
const AHEAD_SECONDS = 900;

const INTEGRATOR_TAG = '0x1dc0de';
const SWAP_TAG = '0x73c0de';

type Term = [name: string, quoted: Hex | bigint | number, planned: Hex | bigint | number];
type Checked = Pick<AcrossOrder, 'deposit' | 'handler' | 'payout' | 'suffix'>;

export function integratorTag({ integratorId }: Settings): Hex {
  return integratorId ? concat([INTEGRATOR_TAG, integratorId as Hex]) : '0x';
}

/** An error ends a sentence that begins "Across gave a quote that". */
export function checkSwap(swap: Swap, request: EvmRequest, rules: Rules): Parsed<Checked> {
  const { data } = swap.swapTx;
  const decoded = decodeDeposit(data);
  if (!decoded) return { error: `is not a plain deposit (its call begins ${data.slice(0, 10)})` };

  const { deposit, suffix } = decoded;
  if (suffix !== concat([integratorTag(rules), SWAP_TAG]) && suffix !== integratorTag(rules)) {
    return { error: 'has unknown bytes behind its deposit' };
  }

  const handler = deposit.message === '0x' ? null : rules.handler;
  const changed = termsOf(
    swap,
    deposit,
    { ...request, recipient: handler ?? request.recipient },
    rules,
  ).find(([, quoted, planned]) => BigInt(quoted) !== BigInt(planned));
  if (changed) {
    const [name, quoted, planned] = changed.map((part) => `${part}`.replace(/^0x0{24}/, '0x'));
    return { error: `has another ${name}: ${quoted}, and not ${planned}` };
  }

  if (deposit.outputAmount < request.amount) {
    return {
      error: `has another amount: ${deposit.outputAmount} base units, and not ${request.amount}`,
    };
  }
  const error = errorInTimes(deposit, rules);
  if (error) return { error: error };

  const payout = handler ? payoutBy(deposit, request, rules) : { value: deposit.outputAmount };
  if ('error' in payout) return payout;

  // The pool refuses a quote time in its future. An earlier one only changes which pool fee
  // applies.
  const quoteTimestamp = Math.min(deposit.quoteTimestamp, rules.time);
  // The pool counts an offset from the deposit's block, so a reorg that only delayed the deposit would
  // change its relay hash, and it could be filled again.
  const exclusivityParameter = exclusiveUntil(deposit, rules.now);

  const signed = { ...deposit, quoteTimestamp, exclusivityParameter };
  return { value: { deposit: signed, handler, payout: payout.value, suffix } };
}

/** Compared as whole 32-byte words, so an address with non-zero upper bytes does not match. */
function termsOf(
  { swapTx, checks, inputAmount }: Swap,
  deposit: Deposit,
  { account, recipient, from, to }: EvmRequest,
  { pool }: Rules,
): Term[] {
  return [
    ['target', swapTx.to, pool],
    ['spender', checks.allowance.spender, pool],
    ['origin chain', swapTx.chainId, from.chainId],
    ['native value', swapTx.value ?? 0n, 0n],
    ['refund address', deposit.depositor, wordOfAddress(account)],
    ['recipient', deposit.recipient, wordOfAddress(recipient)],
    ['input token', deposit.inputToken, wordOfAddress(from.address)],
    ['output token', deposit.outputToken, wordOfAddress(to.address)],
    ['input amount', deposit.inputAmount, inputAmount],
    ['destination chain', deposit.destinationChainId, to.chainId],
  ];
}

function errorInTimes(deposit: Deposit, rules: Rules): string | null {
  const { quoteTimestamp, fillDeadline, exclusivityParameter, exclusiveRelayer } = deposit;
  const { now, time, quoteSeconds, latestDeadline } = rules;

  if (fillDeadline < now + SHORTEST_FILL_SECONDS) return 'has a deadline that is past, or too near';
  if (fillDeadline > latestDeadline)
    return `has a deadline ${fillDeadline - now} s away, which is too far`;

  if (quoteTimestamp + quoteSeconds <= time) return 'has expired';
  if (quoteTimestamp > now + AHEAD_SECONDS) return 'is dated in the future';

  if (exclusivityParameter > 0 && exclusiveRelayer === zeroHash)
    return 'is reserved for no relayer';
  const reserved = exclusiveUntil(deposit, now) - now;
  return reserved > LONGEST_EXCLUSIVITY_SECONDS
    ? `is reserved for one relayer for ${reserved} s`
    : null;
}

/**
 * Follows the handler's calls. Across pays an exact output by a transfer, and drains what is left
 * to the account; otherwise it drains everything to the recipient. Any other call is refused.
 */
export function payoutBy(
  deposit: Deposit,
  request: EvmRequest,
  { handler }: Pick<Rules, 'handler'>,
): Parsed<bigint> {
  const { account, recipient, to, amount } = request;
  const instructions = instructionsIn(deposit.message);
  if (!instructions) return { error: 'has a message that is not a list of calls' };
  if (instructions.fallbackRecipient !== zeroAddress) {
    return { error: `has a fallback of its own: ${instructions.fallbackRecipient}` };
  }

  const exact = transfer(to.address, recipient, amount);
  let [held, paid] = [deposit.outputAmount, 0n];

  for (const [index, { target, callData, value }] of instructions.calls.entries()) {
    const is = (call: { target: Hex; callData: Hex }): boolean =>
      value === 0n && sameHex(target, call.target) && sameHex(callData, call.callData);

    if (is({ target: exact.to, callData: exact.data }) && paid === 0n && held >= amount) {
      [held, paid] = [held - amount, amount];
    } else if (is(drain(handler, to.address, recipient))) [held, paid] = [0n, paid + held];
    else if (is(drain(handler, to.address, account)) && paid >= amount) held = 0n;
    else
      return { error: `has a handler call, number ${index + 1}, that does not pay the recipient` };
  }

  // Anyone can take what stays in the handler.
  return held > 0n ? { error: 'would leave money in the handler' } : { value: paid };
}

type Instructions = ReturnType<typeof decodeAbiParameters<typeof MESSAGE>>[0];

/** Only the canonical encoding is accepted, so that the handler cannot decode something else. */
export function instructionsIn(message: Hex): Instructions | null {
  try {
    const decoded = decodeAbiParameters(MESSAGE, message);
    return encodeAbiParameters(MESSAGE, decoded) === message ? decoded[0] : null;
  } catch {
    return null;
  }
}
