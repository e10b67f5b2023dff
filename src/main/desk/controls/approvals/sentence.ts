import { formatMoney } from '../../../../shared/amount.ts';
import type { Draft } from '../../../../shared/draft.ts';
import { spokenInvoice, spokenRates } from '../../../../shared/invoice.ts';
import { quoted } from '../../../../shared/parsed.ts';
import { spokenPart, wholeOf } from '../../../../shared/parts.ts';
import { mostSpentBy, tokenAmountsOf } from '../../../../shared/transfer.ts';
import { listed } from '../../../../shared/words.ts';

/** Describes a transfer with every address in full, for an approver who cannot see the batch. */
export function sentenceOn({ row, plan }: Draft): string {
  const { reference, instructions, part, name, invoice, payDate } = row;
  const { account, recipient, from, to, rail, riders, script } = plan;
  const amounts = tokenAmountsOf(plan).map(({ to, amount, item }) =>
    item === undefined ? formatMoney({ ...to, amount }) : `item ${item} of ${to.token}`,
  );

  return [
    `${listed(amounts)} ${script ? 'into actions, and what they leave ' : ''}to ${recipient} on ${to.chain}`,
    `at most ${formatMoney({ ...from, amount: mostSpentBy(plan) })} from ${account} on ${from.chain}, by ${rail}`,
    part &&
      `${spokenPart(part).toLowerCase()} of ${formatMoney(wholeOf(row))}, each sent once the one before is delivered`,
    name !== undefined && `for ${quoted(name)}`,
    invoice && `an invoice of ${spokenInvoice(invoice)}`,
    invoice && spokenRates(invoice.rates),
    payDate && `not before ${payDate.day}`,
    reference !== null && `reference ${quoted(reference)}`,
    riders?.comment !== undefined && `comment ${JSON.stringify(riders.comment)}`,
    riders?.call && `calls ${riders.call.shown}`,
    ...(script?.titles ?? []),
    ...(script?.steps ?? []).flatMap(({ action, target, data }) =>
      instructions?.actions[action]?.do === 'call'
        ? `action ${action + 1} sends ${target} the data ${data}`
        : [],
    ),
    script && script.payees.length > 1 && `pays ${listed(script.payees)}`,
    script?.fallback && `falls back to ${script.fallback}`,
  ]
    .filter(Boolean)
    .join('; ');
}
