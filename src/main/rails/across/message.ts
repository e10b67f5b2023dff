// Compiles a script for Across's MulticallHandler.
import {
  type Address,
  concat,
  encodeAbiParameters,
  encodeFunctionData,
  type Hex,
  parseAbi,
  parseAbiParameters,
  size,
  zeroAddress,
  zeroHash,
} from 'viem';
import { NATIVE, type Script, type Step } from '../../../shared/actions/script.ts';
import type { Parsed } from '../../../shared/parsed.ts';
import { beyondWholeBalances, dataFor, withSafeguards } from '../../chains/evm/actions/calldata.ts';

type HandlerCall = { target: Address; callData: Hex; value: bigint };

export const HANDLER = parseAbi([
  'function makeCallWithBalance(address target, bytes callData, uint256 value, (address token, uint256 offset)[] replacement)',
  'function drainLeftoverTokens(address token, address destination)',
  'event CallsFailed((address target, bytes callData, uint256 value)[] calls, address indexed fallbackRecipient)',
]);

export const MESSAGE = parseAbiParameters(
  '((address target, bytes callData, uint256 value)[] calls, address fallbackRecipient)',
);

/**
 * The message of a deposit whose recipient is `handler`. An error is a clause that says what the
 * handler cannot do.
 */
export function toAcrossMessage(script: Script, handler: Address): Parsed<Hex> {
  const refusal = beyondWholeBalances(script) ?? nativeRefusal(script);
  if (refusal) return { error: refusal };

  // The handler itself would leave these for anyone to take, or send them to the fallback.
  const drains = script.tokens.map(({ address }) => drain(handler, address, script.recipient));
  const calls = [...withSafeguards(script).map((step) => callFor(step, handler)), ...drains];

  return {
    value: encodeAbiParameters(MESSAGE, [
      { calls, fallbackRecipient: script.fallback ?? zeroAddress },
    ]),
  };
}

/** To put the native balance into an argument, the handler also sends all of it. */
function nativeRefusal({ steps }: Script): string | null {
  const named = steps.some(
    ({ fills }) =>
      fills.some(({ token }) => token === NATIVE) && !fills.some(({ at }) => at === 'value'),
  );
  return named ? 'it cannot name its native balance in a call without sending it' : null;
}

function callFor(step: Step, handler: Address): HandlerCall {
  const { target, value, fills } = step;
  const data = dataFor(step, handler);
  if (fills.length === 0) return { target, callData: data, value };
  if (data === '0x') return drain(handler, NATIVE, target);

  // The handler sends its native balance only when it also writes it into calldata, so add a spare
  // word.
  const padded = fills.some(({ at }) => at === 'value') ? concat([data, zeroHash]) : data;
  const replacements = fills.map(({ token, at }) => ({
    token: token === NATIVE ? zeroAddress : token,
    offset: BigInt(at === 'value' ? size(data) : at),
  }));

  const args = [target, padded, value, replacements] as const;
  return {
    target: handler,
    callData: encodeFunctionData({ abi: HANDLER, functionName: 'makeCallWithBalance', args }),
    value: 0n,
  };
}

export function drain(handler: Address, token: Address, to: Address): HandlerCall {
  const args = [token === NATIVE ? zeroAddress : token, to] as const;
  return {
    target: handler,
    callData: encodeFunctionData({ abi: HANDLER, functionName: 'drainLeftoverTokens', args }),
    value: 0n,
  };
}
