import {
  type Address,
  checksumAddress,
  concat,
  type Hex,
  pad,
  size,
  slice,
  zeroAddress,
} from 'viem';
import { NATIVE, type Script, type Step } from '../../../../shared/actions/script.ts';
import { grouped } from '../../../../shared/collections.ts';
import { approve, transfer } from '../erc20.ts';

const APPROVE = '0x095ea7b3';
const TRANSFER = '0xa9059cbb';
const INCREASE_ALLOWANCE = '0x39509351';

/** The offset of a word-sized argument at the top level, counted from 0. The selector counts too. */
export function argumentAt(index: number): number {
  return 4 + 32 * index;
}

export function withWord(data: Hex, offset: number, word: Hex): Hex {
  const [start, end] = [2 + 2 * offset, 2 + 2 * (offset + 32)];
  return concat([data.slice(0, start) as Hex, pad(word), `0x${data.slice(end)}`]);
}

export function dataFor({ data, executorAt }: Step, executor: Address): Hex {
  return executorAt.reduce((filled, offset) => withWord(filled, offset, executor), data);
}

function plainStep(action: number, { to, data }: { to: Address; data: Hex }): Step {
  return { action, target: to, data, value: 0n, fills: [], executorAt: [], gain: null };
}

/**
 * The address that the step pays directly, in a token or the native coin, however the step was
 * written.
 */
export function payeeOf({
  target,
  data,
  executorAt,
}: Pick<Step, 'target' | 'data' | 'executorAt'>): Address | null {
  if (data === '0x') return target;

  const transfers =
    data.startsWith(TRANSFER) && size(data) >= argumentAt(2) && executorAt.length === 0;
  return transfers ? checksumAddress(slice(data, 16, 36)) : null;
}

/** The spender, if the step is an approval. */
export function spenderIn({ data }: Pick<Step, 'data'>): Address | null {
  const approves = data.startsWith(APPROVE) || data.startsWith(INCREASE_ALLOWANCE);
  return approves && size(data) >= argumentAt(2) ? slice(data, 16, 36) : null;
}

/**
 * Adds steps for an executor that neither checks minimums nor revokes allowances. A minimum is
 * checked by a transfer to self, which moves nothing, and fails unless that much is held.
 */
export function withSafeguards({ steps }: Script): Step[] {
  const checked = steps.flatMap((step) => {
    const { gain, action } = step;
    if (!gain || gain.checked || gain.token === NATIVE) return step;

    const check = plainStep(action, transfer(gain.token, zeroAddress, gain.least));
    return [step, { ...check, executorAt: [argumentAt(0)] }];
  });

  const revocations = steps.flatMap((step) => {
    const spender = spenderIn(step);
    return spender ? plainStep(step.action, approve(step.target, spender, 0n)) : [];
  });
  return [
    ...checked,
    ...grouped(revocations, ({ target, data }) => `${target} ${data}`).map(([first]) => first),
  ];
}

/**
 * Why an executor that can fill in only whole balances cannot run the script, or null if it can.
 */
export function beyondWholeBalances({ steps }: Script): string | null {
  if (steps.some(({ fills }) => fills.some(({ parts, whole }) => parts !== whole))) {
    return 'it cannot split all of a balance by percent; give the split an exact amount';
  }
  const unchecked = steps.some(({ gain }) => gain?.token === NATIVE && !gain.checked);
  return unchecked ? 'it cannot check a minimum of the native coin' : null;
}
