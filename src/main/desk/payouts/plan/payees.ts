// What can become wrong about a payee after a plan is made, and no simulation shows.

import { foldName, isEnsName } from '../../../../shared/contact.ts';
import type { Draft } from '../../../../shared/draft.ts';
import { quoted } from '../../../../shared/parsed.ts';
import { addressOnChain } from '../../../../shared/payee.ts';
import { type Problem, rowProblem } from '../../../../shared/problem.ts';
import type { Desk } from '../../model/desk.ts';
import { addressFor } from '../import/recipient.ts';
import { vocabularyOf } from '../import/vocabulary.ts';

/**
 * Finds rows whose name now has another address or memo in the address book. ENS names are not
 * checked again.
 */
export async function movedNames(
  { config, journal }: Desk,
  drafts: readonly Draft[],
): Promise<Problem[]> {
  if (drafts.every(({ row }) => row.named === undefined)) return [];

  const { names } = await vocabularyOf(config, journal.db);
  const stillNamed = new Set(
    [...names.values()].flatMap((each) => each?.addresses.map(({ address }) => address) ?? []),
  );

  return drafts.flatMap(({ row, plan: { to } }) => {
    const { named, recipient, implied, riders } = row;
    if (named === undefined) return [];

    const payee = names.get(foldName(named));
    const now = payee && addressFor(payee, to.chain, to.family);
    const memo = payee && addressOnChain(payee.addresses, to.chain, to.family)?.comment;
    const isRenamed = payee === undefined && stillNamed.has(recipient);
    const isSameMemo = !implied?.includes('comment') || memo === riders?.comment;
    if ((now === recipient && isSameMemo) || isRenamed || (payee === undefined && isEnsName(named)))
      return [];

    const change =
      payee === undefined
        ? 'has left the address book'
        : now === recipient
          ? 'now has another memo'
          : `now names ${now ?? 'more than one address'}`;
    const message = `${quoted(named)} was ${recipient} when this was planned, and ${change}. Discard what is unsigned, and plan it again.`;
    return rowProblem(row, 'name_moved', message, 'recipient');
  });
}
