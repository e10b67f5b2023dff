import { plainAmount } from '../../../shared/amount.ts';
import { ownReference } from '../../../shared/automation.ts';
import type { PlanOptions } from '../../../shared/batch.ts';
import { defined, picked } from '../../../shared/collections.ts';
import { RefusedError } from '../../../shared/errors.ts';
import { byPayment, wholeOf } from '../../../shared/parts.ts';
import type { Opened, Reading } from '../../../shared/reading.ts';
import type { Row } from '../../../shared/transfer.ts';
import { countStatuses, requireBatch } from '../../journal/queries/batches.ts';
import { lastRuns } from '../../journal/queries/rules.ts';
import { transfersOfBatch } from '../../journal/queries/transfers.ts';
import { accountAt } from '../../signers/open.ts';
import type { Desk } from '../model/desk.ts';
import { untilWritten } from '../model/optimistic-lock.ts';
import { resolveNames } from '../payouts/import/names.ts';
import { readWithRates } from '../payouts/import/with-rates.ts';
import { isDiscarded } from '../payouts/plan/parts.ts';
import { makeRun, refuseIfAny } from './make-run.ts';

/** A batch's rows as a payout file, so that its names, recipes and rates are looked up afresh. */
export async function batchAsFile(
  { config, journal: { db } }: Desk,
  id: string,
): Promise<Opened & { options: PlanOptions }> {
  const { name, source, options } = await requireBatch(db, id);
  if (source === 'found')
    throw new RefusedError(`Batch ${id} was found on the chains, so its rows are not known.`);

  const kept = (await transfersOfBatch(db, id)).filter((each) => !isDiscarded(each));
  const payments = byPayment(kept).map(([first]) => first);
  if (!payments[0]) throw new RefusedError(`Batch ${id} was discarded, and has nothing to repeat.`);

  const lines = payments.map(({ row }) => JSON.stringify(cellsOf(wholeOf(row))));
  return {
    name,
    text: `[${lines.join(',\n')}]`,
    options: {
      ...defined(picked(options, 'from', 'rail', 'rank', 'withinSeconds', 'rewardBps', 'tranches')),
      account: accountAt(config, payments[0].plan.account).name,
      decimal: 'point',
    },
  };
}

function cellsOf(row: Row): object {
  const { implied = [], invoice, instructions, riders: { comment, ...others } = {} } = row;
  if (Object.keys(others).length > 0)
    throw new RefusedError(
      `Line ${row.line} has an NFT, several tokens or a proxy's call, and cannot be repeated.`,
    );

  const cells = {
    ...picked(row, 'name', 'category', 'token', 'chain', 'memo', 'rail'),
    recipient: implied.includes('recipient') ? null : (row.named ?? row.recipient),
    ...(invoice
      ? { invoice_amount: invoice.amount, invoice_currency: invoice.currency }
      : { amount: plainAmount(row) }),
    reference: ownReference(row.reference),
    from_chain: row.fromChain,
    from_token: row.fromToken,
    comment: implied.includes('comment') ? null : comment,
    recipe: instructions?.recipe,
    actions: instructions?.recipe ? null : instructions?.actions,
    fallback: instructions?.fallback,
  };
  return Object.fromEntries(Object.entries(cells).filter(([, value]) => value !== null));
}

/**
 * Makes a new draft of a batch's rows, or gives the last one while that has anything unsigned.
 * `currencies` are those for which a person must give a rate first.
 */
export function repeatBatch(
  desk: Desk,
  id: string,
  rates: Reading['rates'],
): Promise<{ batch: string } | { currencies: string[]; message: string }> {
  const { config, journal } = desk;

  return untilWritten(async () => {
    const [last] = await lastRuns(journal.db, id, 1);
    if (last && (await countStatuses(journal.db, last.batch)).planned) return { batch: last.batch };
    if ((await countStatuses(journal.db, id)).planned)
      throw new RefusedError(`Batch ${id} has unsigned transfers. Send or discard those first.`);

    const { name, text, options: base } = await batchAsFile(desk, id);
    const options = { ...base, ...defined({ rates }) };
    const { rows: written, errors, currencies = [] } = await readWithRates(desk, text, options);
    const unrated = errors.find(({ code }) => code === 'no_rate');
    if (unrated) return { currencies, message: unrated.message };
    refuseIfAny(errors);

    const resolved = await resolveNames(config, desk.chains.views(), written);
    refuseIfAny(resolved.errors);

    const place = (last?.place ?? 0) + 1;
    const batch = await makeRun(desk, {
      rule: id,
      name: `Repeat of ${name.replace(/^Repeat of /, '')}`,
      run: { place, prefix: `${id}/${place}`, due: desk.now().toISOString(), authors: [] },
      rows: resolved.rows,
      options,
      sending: { why: null },
    });
    return typeof batch === 'string' ? { batch } : batch;
  });
}
