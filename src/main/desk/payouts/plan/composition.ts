import { defined, must } from '../../../../shared/collections.ts';
import type { Composition } from '../../../../shared/compose.ts';
import { asksForParts } from '../../../../shared/parts.ts';
import { type Problem, rowProblem } from '../../../../shared/problem.ts';
import type { Db } from '../../../journal/model/tables.ts';
import { isAuto, readChoices } from '../../model/choices.ts';
import type { Desk } from '../../model/desk.ts';
import { newTransferId } from '../../model/draft.ts';
import { readTypedAmount } from '../import/amounts.ts';
import { isUnresolved, resolveNames } from '../import/names.ts';
import { readRow } from '../import/row.ts';
import { vocabularyOf } from '../import/vocabulary.ts';
import { paidInParts } from './found-parts.ts';
import { matchRows, story } from './match.ts';
import { chooseOrigins } from './origins/choose.ts';
import type { Fresh } from './parts.ts';
import { routesOf } from './route.ts';

/** The composition with a plain amount, an address, and a chain in place of an automatic origin. */
export async function normalised(desk: Desk, typed: Composition): Promise<Composition | Problem[]> {
  const { config, journal } = desk;
  if (typed.exact === 'input' && asksForParts(typed.split ?? {})) {
    const message = 'Each part has its own fee, so give the amount that is to be received.';
    return [rowProblem({ line: 1 }, 'bad_value', message, 'amount')];
  }
  if (!isAuto(config, typed.cells.from_chain)) return withAddress(desk, typed);

  const open = await withAddress(desk, { ...typed, cells: { ...typed.cells, from_chain: '' } });
  if (Array.isArray(open)) return open;

  const { cells, account, rank, withinSeconds, beside } = open;
  const row = readRow({ line: 1, cells }, await vocabularyOf(config, journal.db));
  if (Array.isArray(row)) return row;

  const id = newTransferId();
  const options = { account, rank, withinSeconds };
  const { chosen, errors } = await chooseOrigins(desk, [{ id, row }], options, beside);
  return errors.length > 0
    ? errors
    : { ...open, cells: { ...cells, from_chain: chosen.get(id)?.chain } };
}

/**
 * Rewrites the amount as plain digits, and replaces an ENS name with its address, since a composed
 * transfer has no file to identify it.
 */
async function withAddress(
  { config, journal, chains }: Desk,
  composition: Composition,
): Promise<Composition | Problem[]> {
  const typed = readTypedAmount(composition.cells.amount ?? '');
  if ('error' in typed) return [rowProblem({ line: 1 }, 'bad_value', typed.error, 'amount')];

  const { amount, denomination } = typed.value;
  const cells = { ...composition.cells, amount };
  const row = readRow(
    { line: 1, cells: { ...cells, denomination } },
    await vocabularyOf(config, journal.db),
  );
  if (Array.isArray(row)) return row;
  if (!isUnresolved(row)) return { ...composition, cells };

  const { rows, errors } = await resolveNames(config, chains.views(), [row]);
  return rows[0]
    ? { ...composition, cells: { ...cells, recipient: rows[0].recipient, chain: row.chain } }
    : errors;
}

/** Returns the row if it is valid and a new payment. Unlike a file, it never supersedes a draft. */
export async function checkComposition(
  { config, now }: Desk,
  db: Db,
  { cells, account, again, withinSeconds, rank = config.routing.rank }: Composition,
  line: number,
): Promise<Fresh | Problem[]> {
  const read = readRow({ line, cells }, await vocabularyOf(config, db));
  if (Array.isArray(read)) return read;

  const route = routesOf(config, read, readChoices(config, { account }));
  if ('error' in route) return [rowProblem(read, 'no_rail', route.error, 'rail')];

  // The row keeps its origin and its ranking, so that it stays as it was shown whatever the defaults become.
  const row = {
    ...read,
    fromChain: route.value[0].from.chain,
    rank,
    ...defined({ withinSeconds }),
  };
  const match = await matchRows(db, config, { rows: [row], siblings: new Set(), again });
  if (match.errors.length > 0) return match.errors;

  const holder = match.kept[0]?.transfer ?? match.superseded[0];
  if (!holder) {
    const found = again ? [] : await paidInParts({ config, now }, db, [row]);
    return found.length > 0 ? found : must(match.fresh[0]);
  }

  const message = `This payment is already in batch ${holder.batch}. ${story(holder)}`;
  return [rowProblem(row, 'already_paid', message, row.reference === null ? null : 'reference')];
}
