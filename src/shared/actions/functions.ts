import { formatAbiParameter } from 'abitype';
import { type AbiFunction, parseAbiItem } from 'viem';
import { type Parsed, quoted } from '../parsed.ts';

/** Reads `stake(uint256 amount)`, with or without the words that Solidity puts around it. */
export function parseSignature(text: string): Parsed<AbiFunction> {
  const bare = text
    .trim()
    .replace(/^function\s+/, '')
    .replace(/\s+/g, ' ')
    .replace(/ ?;$/, '');

  try {
    const item = parseAbiItem<string>(`function ${bare}`);
    if (item.type === 'function') return { value: item };
  } catch {
    // The parser's own message is about its grammar, so a plainer one is returned below.
  }
  return { error: `${quoted(text)} is not a function. Write it like stake(uint256 amount).` };
}

/** The signature of each function that can change state, in a pasted ABI or a compiler's artifact. */
export function signaturesIn(abi: unknown): Parsed<string[]> {
  const items = typeof abi === 'object' && abi !== null && 'abi' in abi ? abi.abi : abi;
  const invalid = { error: 'That is not an ABI. Paste the JSON list that an explorer shows.' };
  if (!Array.isArray(items)) return invalid;

  try {
    const functions = (items as AbiFunction[]).filter(
      ({ type, stateMutability }) =>
        type === 'function' && stateMutability !== 'view' && stateMutability !== 'pure',
    );
    const signatures = functions.map(
      ({ name, inputs }) =>
        `${name}(${inputs.map((input) => formatAbiParameter(input)).join(', ')})`,
    );
    if (signatures.some((signature) => 'error' in parseSignature(signature))) return invalid;

    return signatures.length > 0
      ? { value: signatures }
      : { error: 'That ABI has no function that changes anything.' };
  } catch {
    return invalid;
  }
}
