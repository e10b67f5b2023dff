// What can become wrong about a payee after a plan is made, and no simulation shows.

import { grouped } from '../../../../shared/collections.ts';
import { foldName, isEnsName } from '../../../../shared/contact.ts';
import type { Draft } from '../../../../shared/draft.ts';
import { familyByForm } from '../../../../shared/families/addresses.ts';
import { quoted } from '../../../../shared/parsed.ts';
import { type Problem, rowProblem } from '../../../../shared/problem.ts';
import { payeesOf } from '../../../../shared/transfer.ts';
import { adapterOf } from '../../../chains/registry.ts';
import type { ChainViews } from '../../../chains/views.ts';
import type { Desk } from '../../model/desk.ts';
import { namesOf } from '../import/vocabulary.ts';

/**
 * Finds rows whose name now has another address in the address book. ENS names are not checked
 * again.
 */
export async function movedNames(
  { config, journal }: Desk,
  drafts: readonly Draft[],
): Promise<Problem[]> {
  if (drafts.every(({ row }) => row.named === undefined)) return [];

  const names = await namesOf(config, journal.db);
  const stillNamed = new Set(names.values());

  return drafts.flatMap(({ row }) => {
    const { named, recipient } = row;
    if (named === undefined) return [];

    const now = names.get(foldName(named));
    const isRenamed = now === undefined && stillNamed.has(recipient);
    if (now === recipient || isRenamed || (now === undefined && isEnsName(named))) return [];

    const change =
      now === undefined
        ? 'has left the address book'
        : `now names ${now ?? 'more than one address'}`;
    const message = `${quoted(named)} was ${recipient} when this was planned, and ${change}. Discard what is unsigned, and plan it again.`;
    return rowProblem(row, 'name_moved', message, 'recipient');
  });
}

/** Rows that would pay a token to an address which its issuer has frozen. */
export async function frozenPayees(
  views: ChainViews,
  drafts: readonly Draft[],
): Promise<Problem[]> {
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

  const errors = grouped(payments, ({ chain }) => chain).map(async (onChain) => {
    const { frozen } = await adapterOf(onChain[0].family);
    const refused = frozen ? await frozen(await views.any(onChain[0]), onChain) : [];

    return refused.map(({ row, holder, symbol, chain }) => {
      const message = `The issuer of ${symbol} has frozen ${holder} on ${chain}. The payment would succeed, and nobody could move the money.`;
      const column = holder === row.recipient ? 'recipient' : 'actions';
      return rowProblem(row, 'frozen_recipient', message, column);
    });
  });
  return (await Promise.all(errors)).flat();
}
