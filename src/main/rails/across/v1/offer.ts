import pLimit from 'p-limit';
import { smaller } from '../../../../shared/amount.ts';
import { must } from '../../../../shared/collections.ts';
import { feeCapOn } from '../../../../shared/fees.ts';
import type { Parsed } from '../../../../shared/parsed.ts';
import { type EvmRequest, type Offer, principalOf } from '../../../../shared/transfer.ts';
import { readCode } from '../../../chains/evm/snapshot.ts';
import type { RailContext, Terms } from '../../kit/rail.ts';
import { checkQuote } from './check.ts';
import type { V1Order } from './order.ts';
import { adapterOn, requestQuote } from './service.ts';

const QUOTES_AT_ONCE = 8;

/** Across's own default. `fees.minCap` alone could come to more, on a very small transfer. */
const MOST_FEE_BPS = 5_000n;

type Answer = Parsed<Offer<V1Order>>;

export async function offer(
  context: RailContext,
  requests: readonly EvmRequest[],
  terms: Terms,
): Promise<Answer[]> {
  const { origin, destination, config } = context;
  const adapter = must(adapterOn(config, origin.name));

  // A call to an address without code succeeds, and does nothing.
  if ((await readCode(origin, adapter)) === '0x') {
    const error = `rails.across.contracts.${origin.name}.adapter (${adapter}) has no code.`;
    return requests.map(() => ({ error }));
  }

  const now = Math.max(origin.head.time, destination.head.time);
  const pins = { adapter, now, refundSeconds: must(config.rails.across).refundSeconds };

  async function ask(request: EvmRequest): Promise<Answer> {
    const principal = principalOf(request);
    const bps = (10_000n * feeCapOn(principal, request.from, config.fees)) / principal;

    const quote = await requestQuote(context, request, Number(smaller(bps, MOST_FEE_BPS)));
    if ('error' in quote) return quote;

    const checked = checkQuote(quote.value, request, pins);
    return 'error' in checked ? { error: `Across gave a quote that ${checked.error}.` } : checked;
  }

  const limit = pLimit(QUOTES_AT_ONCE);
  const answers = await limit
    .map(requests, (request) => ask(request).finally(terms.priced))
    .finally(limit.clearQueue);
  return withoutRepeats(answers, terms);
}

/** The adapter takes an order's id any number of times, and Across delivers it once. */
async function withoutRepeats(answers: readonly Answer[], terms: Terms): Promise<Answer[]> {
  const idOf = (answer: Answer): string | null => ('value' in answer ? answer.value.orderId : null);
  const used = await terms.taken(answers.flatMap((answer) => idOf(answer) ?? []));

  return answers.map((answer) => {
    const id = idOf(answer);
    if (id === null) return answer;
    if (used.has(id)) return { error: `Across gave a quote whose order id has been used: ${id}.` };

    used.add(id);
    return answer;
  });
}
