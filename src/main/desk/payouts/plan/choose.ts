import type { PlanOptions } from '../../../../shared/batch.ts';
import { type Group, grouped, must, unique, zip } from '../../../../shared/collections.ts';
import { UnavailableError } from '../../../../shared/errors.ts';
import { routedAmountOf } from '../../../../shared/parts.ts';
import { counted } from '../../../../shared/words.ts';
import type { ChainViews } from '../../../chains/views.ts';
import type { Desk } from '../../model/desk.ts';
import { type Answer, askRails, isTaken, reasonOf, refusal, type Unpriced } from './ask.ts';
import { compareRails } from './compare.ts';

/** A row, and the rails that may carry it. With `isRanked`, they have been compared already. */
export type Open = Unpriced & { rails: string[]; isRanked?: true };

/**
 * Gives each row to the best rail that accepts it. Services rate-limit quotes, so rails are
 * compared on one row from each group of similar rows. A row that the best rail refuses goes to the
 * next.
 */
export async function chooseAndAsk(
  desk: Desk,
  views: ChainViews,
  rows: readonly Open[],
  options: PlanOptions,
): Promise<Answer[]> {
  const heard = new Map<string, Answer[]>(rows.map(({ id }) => [id, []]));
  let waiting: Open[] = [];

  for (const alike of grouped(rows, likenessOf)) {
    const sample = alike.find(({ row }) => row.amount === routedAmountOf(row)) ?? alike[0];
    const others = alike.filter((each) => each !== sample);
    if (sample.rails.length === 1 || sample.isRanked) {
      waiting.push(...alike);
      continue;
    }

    const routes = sample.rails.map((rail) => ({ ...sample.plan, rail })) as Group<Open['plan']>;
    const compared = await compareRails(desk, views, { ...sample, routes }, options);
    const rails = compared.flatMap(({ rail, silence }) => (silence ? [] : rail));

    heard.set(sample.id, compared);
    for (const other of others)
      heard.set(
        other.id,
        compared.filter(({ silence }) => silence),
      );
    if (rails.length > 0) waiting.push(...others.map((other) => ({ ...other, rails })));
  }

  while (waiting.length > 0) {
    const asked = waiting.map(({ id, row, plan, rails }) => ({
      id,
      row,
      plan: { ...plan, rail: must(rails[0]) },
    }));

    waiting = zip(waiting, await askRails(desk, views, asked, options)).flatMap(
      ([each, answer]) => {
        heard.get(each.id)?.push(answer);
        return isTaken(answer) || each.rails.length === 1
          ? []
          : { ...each, rails: each.rails.slice(1) };
      },
    );
  }
  return rows.map((each) => bestOf(each, must(heard.get(each.id))));
}

/** `answers` are best first. It throws if every rail was unavailable. */
export function bestOf({ row }: Pick<Unpriced, 'row'>, answers: readonly Answer[]): Answer {
  const best = answers.find(isTaken) ?? answers.find(({ draft }) => draft);
  if (best) return best;

  const spoken = answers.filter(({ silence }) => !silence);
  const [first, ...others] = spoken;
  if (!first) throw new UnavailableError(unique(answers.map(reasonOf)).join(' '));
  if (spoken.some(({ errors }) => errors[0]?.code !== 'no_rail')) return first;

  const silent = answers.length - spoken.length;
  // A reason that every rail gives, such as a failed check-up, is not about the rails.
  const differing = others.filter((other) => reasonOf(other) !== reasonOf(first));
  const sentences = [
    reasonOf(first),
    differing.length > 0 && `${counted(others.length, 'other rail')} refused it too.`,
    silent > 0 && `${counted(silent, 'rail')} gave no answer, and may take it later.`,
  ];
  return refusal(row, sentences.filter(Boolean).join(' '));
}

/**
 * Rows are similar if they have the same two tokens, the same rails, and as many digits in the
 * amount. A composed row was compared by itself, and keeps that result.
 */
function likenessOf({ row, rails, isRanked, plan: { from, to, script } }: Open): string {
  if (rails.length === 1 || isRanked) return '';

  const amount = routedAmountOf(row);
  return [
    from.chainId,
    from.address,
    to.chainId,
    to.address,
    row.rank ? `${row.rank} ${row.withinSeconds} ${amount}` : `${amount}`.length,
    Boolean(script),
    rails,
  ].join();
}
