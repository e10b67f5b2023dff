import { plainAmount, rescaleDown } from '../../../../shared/amount.ts';
import { isAtPar } from '../../../../shared/assets.ts';
import { must } from '../../../../shared/collections.ts';
import type { RailQuote } from '../../../../shared/comparison.ts';
import type { Composition, CompositionPreview } from '../../../../shared/compose.ts';
import type { Draft } from '../../../../shared/draft.ts';
import { type Problem, rowProblem } from '../../../../shared/problem.ts';
import type { Row } from '../../../../shared/transfer.ts';
import type { ChainViews } from '../../../chains/views.ts';
import { readChoices } from '../../model/choices.ts';
import type { Desk } from '../../model/desk.ts';
import { newTransferId } from '../../model/draft.ts';
import { readTrackRecords } from '../../views/overview/rail-records.ts';
import { viewActions, viewOrigin } from '../../views/views.ts';
import { readRow } from '../import/row.ts';
import { vocabularyOf } from '../import/vocabulary.ts';
import { type Answer, reasonOf, refusal } from './ask.ts';
import { bestOf, chooseAndAsk } from './choose.ts';
import { type Compared, compareRails } from './compare.ts';
import { checkComposition, normalised } from './composition.ts';
import { splitFresh } from './parts.ts';
import { routeRows } from './price.ts';
import { reviewDrafts } from './review.ts';
import { routesOf } from './route.ts';

/** Compares the rails for a transfer as it is being typed, simulates the chosen one, and stores nothing. */
export async function previewComposition(
  given: Desk,
  typed: Composition,
): Promise<CompositionPreview> {
  const composition = await normalised(given, typed);
  if (Array.isArray(composition))
    return { quote: null, rails: [], errors: composition, warnings: [] };

  const desk = { ...given, progress() {} };
  const views = desk.chains.views();
  const { compared, chosen } = await quoteComposition(desk, views, composition);
  const rails = await viewComparison(desk, compared);
  if (!chosen.draft) return { quote: null, rails, errors: chosen.errors, warnings: [] };

  // With an exact input, the amount received, and so the payment's identity, is known only now.
  const checked = await checkComposition(
    desk,
    desk.journal.db,
    asOutput(composition, chosen.draft),
    1,
  );
  if (Array.isArray(checked)) return { quote: null, rails, errors: checked, warnings: [] };

  const split = splitFresh([checked], composition.split ?? {}, () => true);
  if (split.errors.length > 0) return { quote: null, rails, errors: split.errors, warnings: [] };

  const { drafts, review } = await reviewDrafts(desk, views, {
    drafts: [chosen.draft],
    errors: chosen.errors,
    warnings: [],
    superseded: [],
  });
  const { row, plan, simulation } = must(drafts[0]);
  const {
    rail,
    recipient,
    amount,
    to: { chain, token, decimals },
  } = plan;

  const quote = {
    rail,
    from: viewOrigin(plan),
    recipient,
    chain,
    token,
    decimals,
    amount,
    actions: viewActions(row, plan, []),
    riders: plan.riders ?? {},
    toll: plan.toll ?? [],
    simulation,
    review,
  };
  const parts = split.fresh[0]?.row.part?.amounts;
  const warnings = review.warnings.filter(({ code }) => !parts || code !== 'large_transfer');
  return { quote, rails, ...(parts && { parts }), errors: review.errors, warnings };
}

/** The comparison alone, whatever the account has paid before or could pay now. */
export async function compareComposition(
  desk: Desk,
  typed: Composition,
): Promise<{ quotes: RailQuote[]; errors: Problem[]; from: string | null }> {
  const composition = await normalised(desk, typed);
  if (Array.isArray(composition)) return { quotes: [], errors: composition, from: null };

  const { compared, chosen } = await quoteComposition(desk, desk.chains.views(), composition, true);
  const from = chosen.draft?.plan.from.chain ?? null;
  return { quotes: await viewComparison(desk, compared), errors: chosen.errors, from };
}

/**
 * Converts to a recipient address and an exact output amount, the only form that a batch stores.
 */
export async function settleAmount(
  desk: Desk,
  typed: Composition,
): Promise<Composition | Problem[]> {
  const composition = await normalised(desk, typed);
  if (Array.isArray(composition) || composition.exact === 'output') return composition;

  const { chosen } = await quoteComposition(desk, desk.chains.views(), composition);
  return chosen.draft && chosen.errors.length === 0
    ? asOutput(composition, chosen.draft)
    : chosen.errors;
}

function asOutput(composition: Composition, { plan }: Draft): Composition {
  if (composition.exact === 'output') return composition;

  const amount = plainAmount({ ...plan.to, amount: plan.amount });
  return {
    ...composition,
    exact: 'output',
    cells: { ...composition.cells, amount, rail: plan.rail },
  };
}

async function quoteComposition(
  desk: Desk,
  views: ChainViews,
  { cells, account, exact, rank, withinSeconds }: Composition,
  evenAlone = false,
): Promise<{ compared: Compared[]; chosen: Answer }> {
  const { config, journal } = desk;
  const refused = (errors: Problem[]): { compared: []; chosen: Answer } => ({
    compared: [],
    chosen: { draft: null, errors },
  });

  const row = readRow({ line: 1, cells }, await vocabularyOf(config, journal.db));
  if (Array.isArray(row)) return refused(row);

  const options = { account, rank, withinSeconds };
  const { routed, errors } = await routeRows(desk, views, [{ id: newTransferId(), row }], options);
  const [open] = routed;
  if (!open || errors.length > 0) return refused(errors);

  // A pinned rail is shown among the others too, so that a person sees what the pin costs.
  const all = routesOf(config, { ...row, rail: null }, readChoices(config, options));
  const rivals = 'value' in all ? all.value.filter(({ rail }) => rail !== open.plan.rail) : [];
  if (rivals.length === 0 && exact === 'output' && !evenAlone) {
    return { compared: [], chosen: must((await chooseAndAsk(desk, views, [open], options))[0]) };
  }

  const { from, to } = open.plan;
  if (exact === 'input' && !isAtPar(from, to)) return refused([notAtPar(row)]);

  const spend = exact === 'input' ? rescaleDown(row.amount, to.decimals, from.decimals) : undefined;
  const compared = await compareRails(
    desk,
    views,
    { ...open, routes: [open.plan, ...rivals], spend },
    options,
  );

  const eligible = compared.filter(({ rail }) => open.rails.includes(rail));
  // If other rails answered, a pinned rail that is down is an error on its row, and does not throw.
  const isStranded =
    eligible.every(({ silence }) => silence) && compared.some(({ offer }) => offer);
  return {
    compared,
    chosen: isStranded ? refusal(row, eligible.map(reasonOf).join(' ')) : bestOf(open, eligible),
  };
}

function notAtPar(row: Row): Problem {
  return rowProblem(
    row,
    'bad_value',
    `${row.token} is not a stablecoin, so give the amount that is to be received.`,
    'amount',
  );
}

async function viewComparison(desk: Desk, compared: readonly Compared[]): Promise<RailQuote[]> {
  const recordOf = await readTrackRecords(desk);

  return compared.map(({ rail, offer, ...answer }) => ({
    rail,
    record: recordOf(rail),
    ...(offer ? { offer, reason: null } : { offer, reason: reasonOf(answer) }),
  }));
}
