import { divideUp, larger } from '../../../shared/amount.ts';
import type { Parsed } from '../../../shared/parsed.ts';
import { principalOf } from '../../../shared/transfer.ts';
import type { Contracts, Payout } from './intent.ts';
import { intentOf } from './quoted-intent.ts';
import { type Quote, requestQuote, type Service } from './service.ts';
import type { EcoFamily, Hashes, Intent } from './terms.ts';

const MOST_QUOTES = 5;

export type Quoted = Quote & { intent: Intent<EcoFamily> & Hashes };

/**
 * Prices the rows of one route. Eco's fee is mostly fixed, so one row's fee is the first guess for
 * the next.
 */
export function createPricer(service: Service, contracts: Contracts) {
  const fees = new Map<string, bigint>();

  return async (request: Payout): Promise<Parsed<Quoted>> => {
    const { from, to, script } = request;
    const pair = `${from.address} ${to.address}`;
    const token = 10n ** BigInt(from.decimals);

    // Calls spend the whole amount, so a solver that tries them with too little would decline.
    const guess = script ? token + principalOf(request) / 100n : (fees.get(pair) ?? token / 10n);
    const found = await findPrice(service, contracts, request, principalOf(request) + guess);

    if ('value' in found && !script) fees.set(pair, inputOf(found.value) - principalOf(request));
    return found;
  };
}

/**
 * Eco quotes an exact input, and a payout is an exact output. This searches for the input, and
 * returns the cheapest quote that it saw which delivers at least the amount.
 */
async function findPrice(
  service: Service,
  contracts: Contracts,
  request: Payout,
  first: bigint,
): Promise<Parsed<Quoted>> {
  const quotes: Quoted[] = [];
  let input = larger(first, 1n);

  while (quotes.length < MOST_QUOTES && !quotes.some((quote) => inputOf(quote) === input)) {
    const answer = await requestQuote(service, contracts, request, input);
    if ('error' in answer) return answer;

    const intent = intentOf(answer.value, request, contracts);
    if ('error' in intent) return intent;

    const quote = { ...answer.value, intent: intent.value };
    if (outputOf(quote) === request.amount) return { value: quote };

    input = nextInput(request, quote, quotes.at(-1));
    quotes.push(quote);
  }

  const [cheapest] = quotes
    .filter((quote) => outputOf(quote) >= request.amount)
    .sort((a, b) => Number(inputOf(a) - inputOf(b)));
  return cheapest ? { value: cheapest } : { error: 'No quote from Eco delivers the full amount.' };
}

/**
 * Extrapolates from the last two quotes (the secant method). With only one, it assumes a fixed fee.
 */
function nextInput({ from, to, amount }: Payout, last: Quote, before?: Quote): bigint {
  const run = before ? inputOf(last) - inputOf(before) : 0n;
  const rise = before ? outputOf(last) - outputOf(before) : 0n;
  const [cost, gain] =
    run * rise > 0n
      ? [abs(run), abs(rise)]
      : [10n ** BigInt(from.decimals), 10n ** BigInt(to.decimals)];

  const gap = amount - outputOf(last);
  const step = gap > 0n ? divideUp(gap * cost, gain) : (gap * cost) / gain;
  return larger(inputOf(last) + step, 1n);
}

const inputOf = (quote: Quote): bigint => quote.source.amount;
const outputOf = (quote: Quote): bigint => quote.destination.minAmountOut;
const abs = (value: bigint): bigint => (value < 0n ? -value : value);
