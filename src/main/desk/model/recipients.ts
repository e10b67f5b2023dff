// What the chains show of the addresses that rows would pay.
import { grouped, zip } from '../../../shared/collections.ts';
import type { Draft } from '../../../shared/draft.ts';
import { familyByForm } from '../../../shared/families/addresses.ts';
import { type Problem, rowProblem } from '../../../shared/problem.ts';
import { payeesOf, type Row } from '../../../shared/transfer.ts';
import type { RecipientFinding } from '../../chains/adapter.ts';
import { adapterOf } from '../../chains/registry.ts';
import type { ChainViews } from '../../chains/views.ts';

/** What the chain shows of one address that a row may pay. */
type Found = {
  row: Row;
  chain: string;
  symbol: string;
  token: string;
  holder: string;
  finding: RecipientFinding;
};

/** Rows that would pay an address which is frozen, or where the money would be lost. */
export async function unpayableRecipients(
  views: ChainViews,
  drafts: readonly Draft[],
): Promise<Problem[]> {
  return (await readRecipients(views, drafts)).flatMap(
    ({ row, chain, symbol, holder, finding }) => {
      const column = holder === row.recipient ? 'recipient' : 'actions';
      if (finding.kind === 'unpayable') {
        const message = `On ${chain}, ${holder} ${finding.reason}. Ask the payee for their wallet's address.`;
        return rowProblem(row, 'bad_recipient', message, column);
      }
      if (finding.kind !== 'frozen') return [];

      const effect = finding.isRefused
        ? 'The payment would fail.'
        : 'The payment would succeed, and nobody could move the money.';
      const message = `The issuer of ${symbol} has frozen ${holder} on ${chain}. ${effect}`;
      return rowProblem(row, 'frozen_recipient', message, column);
    },
  );
}

export async function readRecipients(
  views: ChainViews,
  drafts: readonly Draft[],
): Promise<Found[]> {
  const payments = drafts.flatMap(({ row, plan }) => {
    const { to, script } = plan;
    const family = script ? 'evm' : to.family;

    return payeesOf(plan)
      .filter((address) => familyByForm(address) === family)
      .flatMap((holder) =>
        (script?.tokens ?? [to]).map(({ address: token, token: symbol }) => ({
          row,
          family,
          chain: script?.chain ?? to.chain,
          symbol,
          token,
          holder,
        })),
      );
  });

  const found = grouped(payments, ({ chain }) => chain).map(async (onChain) => {
    const { recipients } = await adapterOf(onChain[0].family);
    if (!recipients) return [];

    const findings = await recipients(await views.any(onChain[0]), onChain);
    return zip(onChain, findings).flatMap(([each, finding]) =>
      finding ? { ...each, finding } : [],
    );
  });
  return (await Promise.all(found)).flat();
}
