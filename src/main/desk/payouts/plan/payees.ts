// What can become wrong about a payee after a plan is made, and no simulation shows.

import { foldName, isEnsName } from '../../../../shared/contact.ts';
import type { Draft } from '../../../../shared/draft.ts';
import { quoted } from '../../../../shared/parsed.ts';
import { type Problem, rowProblem } from '../../../../shared/problem.ts';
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
