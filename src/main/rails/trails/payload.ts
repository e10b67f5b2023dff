// Compiles a script for Trails' HydrateProxy.
import {
  type Address,
  concat,
  decodeFunctionData,
  encodeFunctionData,
  type Hex,
  numberToHex,
  parseAbi,
  size,
} from 'viem';
import { type Fill, NATIVE, type Script, type Step } from '../../../shared/actions/script.ts';
import type { Parsed } from '../../../shared/parsed.ts';
import { beyondWholeBalances, withSafeguards } from '../../chains/evm/actions/calldata.ts';

export const HYDRATE_PROXY_ABI = parseAbi([
  'function hydrateExecuteAndSweep(bytes packedPayload, bytes hydratePayload, address sweepTarget, address[] tokensToSweep, bool sweepNative)',
]);

/** A section of the hydration payload names its call in one byte. */
const MOST_CALLS = 255;

const HEADER = { noSpace: 0x01, oneCall: 0x10 };
const CALL = { hasValue: 0x02, hasData: 0x04, revertOnError: 0x40 };

/** The low four bits say whose address or balance it is, and zero is the proxy's own. */
const COMMAND = {
  address: '0x10',
  nativeBalance: '0x20',
  tokenBalance: '0x30',
  value: '0x60',
  end: '0x00',
} as const;

/**
 * The call to make to the proxy once it holds the amount. An error is a clause that says what the
 * proxy cannot do.
 */
export function toTrailsCall(script: Script): Parsed<Hex> {
  const steps = withSafeguards(script);

  const refusal = beyondWholeBalances(script);
  if (refusal) return { error: refusal };
  if (script.fallback)
    return { error: 'it has no fallback address: a failure is refunded to the sender' };
  if (steps.length > MOST_CALLS) return { error: `it takes at most ${MOST_CALLS} calls` };

  const tokens = script.tokens.map(({ address }) => address);
  const swept = tokens.filter((token) => token !== NATIVE);
  const args = [
    packCalls(steps),
    packHydration(steps),
    script.recipient,
    swept,
    tokens.includes(NATIVE),
  ] as const;
  return { value: encodeFunctionData({ abi: HYDRATE_PROXY_ABI, args }) };
}

/** Whom a call of the proxy is for: the address that gets what its calls leave. */
export function sweepTargetOf(data: Hex): Address | null {
  try {
    return decodeFunctionData({ abi: HYDRATE_PROXY_ABI, data }).args[2];
  } catch {
    return null;
  }
}

function packCalls(steps: readonly Step[]): Hex {
  const header =
    steps.length === 1 ? [HEADER.noSpace | HEADER.oneCall] : [HEADER.noSpace, steps.length];

  const calls = steps.flatMap(({ target, value, data }) => {
    const flags =
      CALL.revertOnError | (value > 0n ? CALL.hasValue : 0) | (data === '0x' ? 0 : CALL.hasData);
    return [
      bytes(flags, 1),
      target,
      ...(value > 0n ? [bytes(value, 32)] : []),
      ...(data === '0x' ? [] : [bytes(size(data), 3), data]),
    ];
  });
  return concat([...header.map((byte) => bytes(byte, 1)), ...calls]);
}

/** Sections must come in the order of their calls: the proxy silently skips any other. */
function packHydration(steps: readonly Step[]): Hex {
  const sections = steps.flatMap(({ fills, executorAt }, index) => {
    // An address overwrites 20 bytes, and not its whole word.
    const commands = [
      ...fills.map(commandFor),
      ...executorAt.map((at) => concat([COMMAND.address, bytes(at + 12, 2)])),
    ];
    return commands.length > 0 ? [bytes(index, 1), ...commands, COMMAND.end] : [];
  });
  return concat(['0x', ...sections]);
}

function commandFor({ token, at }: Fill): Hex {
  if (at === 'value') return COMMAND.value;
  return token === NATIVE
    ? concat([COMMAND.nativeBalance, bytes(at, 2)])
    : concat([COMMAND.tokenBalance, bytes(at, 2), token]);
}

function bytes(value: number | bigint, length: number): Hex {
  return numberToHex(value, { size: length });
}
