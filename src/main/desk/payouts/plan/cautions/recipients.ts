import { grouped } from '../../../../../shared/collections.ts';
import type { Draft } from '../../../../../shared/draft.ts';
import { lookAlikeKey } from '../../../../../shared/families/addresses.ts';
import { type Problem, rowProblem } from '../../../../../shared/problem.ts';
import type { Desk } from '../../../model/desk.ts';
import { lookAlikeWarning, readKnownAddresses } from '../../../payees/known-addresses.ts';

/** Recipients never paid before, and those that could pass for another address. */
export async function recipientCautions(desk: Desk, drafts: readonly Draft[]): Promise<Problem[]> {
  const byRecipient = grouped(
    drafts.map(({ row }) => row),
    ({ recipient }) => recipient,
  );
  const firsts = byRecipient.map(([first]) => first);
  const byEnds = Map.groupBy(firsts, ({ recipient }) => lookAlikeKey(recipient));
  const known = await readKnownAddresses(
    desk,
    firsts.map(({ recipient }) => recipient),
  );

  return byRecipient.flatMap((rows) => {
    const [first] = rows;
    const { recipient } = first;
    const name = known.nameOf(recipient);
    const cautions: Problem[] = [];

    // If two look-alikes have both been paid, either may be the mistake, so only a name clears one.
    const alike = known.isPaid(recipient) ? [] : byEnds.get(lookAlikeKey(recipient));
    const sibling = alike?.find((row) => row !== first);
    const other =
      known.lookAlikeOf(recipient) ?? (sibling && `${sibling.recipient} (line ${sibling.line})`);
    if (other && name === undefined) {
      const message = lookAlikeWarning(recipient, other);
      cautions.push(...rows.map((row) => rowProblem(row, 'look_alike', message, 'recipient')));
    }

    if (!known.isPaid(recipient)) {
      const message = `${recipient}${name ? ` (${name})` : ''} has not been paid before.`;
      cautions.push(rowProblem(first, 'new_recipient', message, 'recipient'));
    }
    return cautions;
  });
}
