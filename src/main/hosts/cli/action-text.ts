import type { ActionTrace } from '../../../shared/actions/script.ts';
import { formatMoney } from '../../../shared/amount.ts';
import { quoted } from '../../../shared/parsed.ts';
import type { TransferView } from '../../../shared/views.ts';
import { listed } from '../../../shared/words.ts';

/** Every action of every transfer, as simulated, so that nobody approves one without seeing it. */
export function actionLines(transfers: readonly TransferView[]): string[] {
  return transfers.flatMap((transfer) => {
    const { actions, simulation, line, recipient, chain } = transfer;
    if (!actions) return optionLines(transfer);

    const steps = actions.titles.flatMap((title, index) => {
      const action = actions.list[index];
      const data = action && 'data' in action ? [`     with the data ${action.data}`] : [];
      return [`  ${index + 1}. ${title}${outcomeOf(simulation.actions?.[index])}`, ...data];
    });
    const failure = actions.fallback
      ? `the plain ${transfer.token} goes to ${actions.fallback}`
      : 'nothing is delivered';
    return [
      `Line ${line}: with ${formatMoney(transfer)} on ${chain},`,
      ...steps,
      `  What is left goes to ${recipient}. If a step fails, ${failure}.`,
      '',
    ];
  });
}

function optionLines({
  line,
  token,
  riders: { comment, item, also = [], call },
}: TransferView): string[] {
  const words = [
    item !== undefined && `is item ${item} of ${token}`,
    comment !== undefined && `has the comment ${quoted(comment)}`,
    ...also.map(
      (each) =>
        `also carries ${each.item === undefined ? formatMoney(each) : `item ${each.item} of ${each.token}`}`,
    ),
    call && `calls ${call.shown}`,
  ].filter((each) => typeof each === 'string');
  return words.length > 0 ? [`Line ${line} ${listed(words)}.`] : [];
}

function outcomeOf(trace: ActionTrace | undefined): string {
  const { spent = [], gained = [], least = null } = trace ?? {};
  const parts = Object.entries({ spends: spent, gives: gained, 'at least': least ? [least] : [] })
    .filter(([, amounts]) => amounts.length > 0)
    .map(([words, amounts]) => `${words} ${listed(amounts.map(formatMoney))}`);
  return parts.length > 0 ? `: ${parts.join(', ')}` : '';
}
