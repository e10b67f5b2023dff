import type { Action } from '../../../../shared/actions/action.ts';
import { partsOf, WHOLE_SPLIT } from '../../../../shared/actions/schema.ts';
import { NATIVE } from '../../../../shared/actions/script.ts';
import { listed } from '../../../../shared/words.ts';
import { addCall, addStep, type Builder, quantityOf, spoken } from './builder.ts';
import type { Quantity } from './encode.ts';

/**
 * Each part of a split is a share of what the earlier parts left, so the last part takes the dust.
 */
export async function lowerTransfer(
  builder: Builder,
  action: Extract<Action, { do: 'transfer' }>,
): Promise<string> {
  const total = await quantityOf(builder, action);
  const { token } = total;
  const split = 'split' in action ? action.split : [{ to: action.to, percent: '100' }];

  let whole = WHOLE_SPLIT;
  let left = 'exact' in total ? total.exact : null;

  for (const { to: payee, percent } of split) {
    const parts = partsOf(percent);
    const exact = left === null ? null : (left * parts) / whole;
    const share: Quantity =
      exact === null ? { token, parts: Number(parts), whole: Number(whole) } : { token, exact };

    whole -= parts;
    if (left !== null && exact !== null) left -= exact;

    const to = payee === 'recipient' ? builder.recipient : payee;
    if (token.address === NATIVE)
      addStep(builder, to, { data: '0x', fills: [], executorAt: [] }, { value: share });
    else addCall(builder, token.address, 'transfer(address to, uint256 amount)', [to, share]);
  }

  const named = (payee: string): string => (payee === 'recipient' ? 'the recipient' : payee);
  if ('to' in action) return `Send ${spoken(total)} to ${named(action.to)}`;
  return `Split ${spoken(total)}: ${listed(split.map(({ to, percent }) => `${percent}% to ${named(to)}`))}`;
}
