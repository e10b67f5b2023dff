import { own } from '../../../../shared/collections.ts';
import type { Rate } from '../../../../shared/invoice.ts';
import type { Parsed } from '../../../../shared/parsed.ts';
import type { Reading } from '../../../../shared/reading.ts';
import type { CheckResult } from '../../../../shared/views.ts';
import type { Desk } from '../../model/desk.ts';
import { rateOf } from '../../model/rates.ts';
import type { Rates } from './invoices.ts';
import { readPayoutFile } from './read-file.ts';
import { vocabularyOf } from './vocabulary.ts';

/** Reads a payout file. It asks a chain only for the rate of a currency that `reading` does not give. */
export async function readWithRates(
  desk: Desk,
  text: string,
  reading: Reading,
): Promise<CheckResult> {
  const vocabulary = await vocabularyOf(desk.config, desk.journal.db);
  const fromFeeds = new Map<string, Parsed<Rate>>();
  const [given, asked] = [reading.rates ?? {}, new Set<string>()];

  const rates: Rates = (currency) => {
    asked.add(currency);
    const dollars = own(given, currency);
    if (dollars) return { value: { currency, dollars } };
    return fromFeeds.get(currency) ?? { error: 'Its feed is still to be read.' };
  };

  for (;;) {
    const file = readPayoutFile(text, { ...vocabulary, rates }, reading, desk.now());
    const unread = [...asked].filter((each) => !own(given, each) && !fromFeeds.has(each));
    if (unread.length === 0)
      return asked.size > 0 ? { ...file, currencies: [...asked].sort() } : file;

    for (const currency of unread) fromFeeds.set(currency, await rateOf(desk, currency));
  }
}
