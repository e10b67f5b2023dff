import pLimit from 'p-limit';
import type { Address } from 'viem';
import { grouped, must, zip } from '../../../shared/collections.ts';
import type { Parsed } from '../../../shared/parsed.ts';
import type { EvmRequest, Offer } from '../../../shared/transfer.ts';
import { tryReadAll } from '../../chains/evm/multicall.ts';
import { readPermits } from '../../chains/evm/permits.ts';
import type { RailContext, Terms } from '../kit/rail.ts';
import { checkOrder } from './check.ts';
import { fillRecordOf, identifierOf, STATUS, statusOf } from './contracts.ts';
import type { Market, Quote } from './market.ts';
import { idOf, type OifOrder, type Scheme } from './order.ts';
import { type Settings, settingsFor } from './settings.ts';
import { onceOf, schemesFor } from './signing.ts';

const QUOTES_AT_ONCE = 8;
const LONGEST_OFFER_SECONDS = 600;

/** An order that is opened later than this before its deadline leaves a solver no time. */
const FILL_MARGIN_SECONDS = 60;

type Answer = Parsed<Offer<OifOrder>>;

/**
 * What an account can sign for one token, and what is left of its existing allowance to Permit2.
 */
type Means = { schemes: Scheme[]; allowance: bigint };

type Asking = { market: Market; context: RailContext; settings: Settings; now: number };

export async function offer(
  market: Market,
  context: RailContext,
  requests: readonly EvmRequest[],
  terms: Terms,
): Promise<Answer[]> {
  const { origin, destination, config } = context;
  const found = settingsFor(config, market.name, origin.name, destination.name);
  if ('error' in found) return requests.map(() => found);

  const now = Math.max(origin.head.time, destination.head.time);
  const asking = { market, context, settings: found.value, now };
  const means = await readMeans(asking, requests);
  const ask = (request: EvmRequest): Promise<Answer> =>
    bestOffer(asking, request, means.get(request)?.schemes ?? []);

  const limit = pLimit(QUOTES_AT_ONCE);
  const first = await limit
    .map(requests, (request) => ask(request).finally(terms.priced))
    .finally(limit.clearQueue);

  const repeats = await repeatFinder(terms, first);
  const answers: Answer[] = [];
  for (const [request, answer] of zip(requests, first)) {
    // The reference solver's nonce is its clock, so quotes that it gives at once can share one.
    const again = (await repeats(answer)) ? await ask(request) : null;

    if (again && (await repeats(again))) {
      answers.push({ error: `${market.title} repeats an order that has been used before.` });
    } else answers.push(withinAllowance(again ?? answer, means.get(request)));
  }
  return checkedOnChains(asking, answers);
}

async function readMeans(
  { market, context }: Asking,
  requests: readonly EvmRequest[],
): Promise<Map<EvmRequest, Means>> {
  const willing = market.submit ? requests.filter(({ permits }) => permits) : [];
  const means = new Map<EvmRequest, Means>();

  for (const alike of grouped(willing, ({ account, from }) => `${account} ${from.address}`)) {
    const permits = await readPermits(context.origin, alike[0].from.address, alike[0].account);
    const shared = { schemes: schemesFor(alike[0], permits), allowance: permits.permit2Allowance };
    for (const request of alike) means.set(request, shared);
  }
  return means;
}

async function bestOffer(asking: Asking, request: EvmRequest, schemes: Scheme[]): Promise<Answer> {
  const { market, context } = asking;
  const quotes = await market.quotes(context, request, {
    schemes: schemes.map(({ kind }) => kind),
  });
  if ('error' in quotes) return quotes;

  const answers = quotes.value.map((quote) => offerIn(asking, quote, request, schemes));
  const [cheapest] = answers
    .filter((answer) => 'value' in answer)
    .sort((a, b) => Number(a.value.spend - b.value.spend));
  return cheapest ?? answers[0] ?? { error: `${market.title} has no quote for it.` };
}

/** Whatever form the order came in, the account can open it by a transaction. */
function offerIn(
  { market, settings, now }: Asking,
  { id: quote, proposal, seconds, validUntil }: Quote,
  request: EvmRequest,
  schemes: readonly Scheme[],
): Answer {
  if (!proposal) return { error: `${market.title} gave no order that the desk can check.` };

  const checked = checkOrder(proposal, request, settings, now);
  if ('error' in checked) return { error: `${market.title} gave an order that ${checked.error}.` };

  const standard = checked.value;
  const { inputSettler, outputSettler } = settings;
  const { message } = proposal;
  const scheme = schemes.find(({ kind }) => kind === message?.kind);
  const signing = scheme && message ? { ...scheme, echo: message.echo } : null;
  const id = idOf(standard, inputSettler);

  return {
    value: {
      spend: standard.inputs[0][1],
      orderId: id,
      order: { id, standard, inputSettler, outputSettler, seconds, quote, signing },
      validUntil: Math.min(validUntil ?? Infinity, now + LONGEST_OFFER_SECONDS),
      sendBy: standard.fillDeadline - FILL_MARGIN_SECONDS,
    },
  };
}

/**
 * Returns whether an offer repeats an earlier one's id or Permit2 nonce. Only one of them could be
 * opened.
 */
async function repeatFinder(
  terms: Terms,
  expected: readonly Answer[],
): Promise<(answer: Answer) => Promise<boolean>> {
  const ids = ordersIn(expected).map(({ id }) => id);
  const [lookedUp, used] = [new Set(ids), await terms.taken(ids)];

  return async (answer) => {
    if ('error' in answer) return false;

    const { order } = answer.value;
    if (!lookedUp.has(order.id) && (await terms.taken([order.id])).size > 0) return true;

    const marks = [order.id, ...(order.signing ? [onceOf(order, order.signing).id] : [])];
    if (marks.some((mark) => used.has(mark))) return true;

    for (const mark of marks) used.add(mark);
    return false;
  };
}

/**
 * The desk never approves Permit2, so orders beyond the existing allowance are opened by
 * transaction.
 */
function withinAllowance(answer: Answer, means: Means | undefined): Answer {
  if ('error' in answer || !means || answer.value.order.signing?.kind !== 'permit2') return answer;

  const { spend, order } = answer.value;
  if (spend > means.allowance)
    return { value: { ...answer.value, order: { ...order, signing: null } } };

  means.allowance -= spend;
  return answer;
}

/** Both pinned contracts must respond as settlers, and neither may know the order yet. */
async function checkedOnChains(
  { market, context: { origin, destination }, settings }: Asking,
  answers: readonly Answer[],
): Promise<Answer[]> {
  const { inputSettler, outputSettler } = settings;
  const orders = ordersIn(answers);

  const [ids, statuses, records] = await Promise.all([
    tryReadAll(
      origin,
      orders.map(({ standard }) => identifierOf(inputSettler, standard)),
    ),
    tryReadAll(
      origin,
      orders.map(({ id }) => statusOf(inputSettler, id)),
    ),
    tryReadAll(
      destination,
      orders.map(({ id, standard }) => fillRecordOf(outputSettler, id, standard.outputs[0])),
    ),
  ]);
  const seen = new Map(zip(orders, zip(ids, zip(statuses, records))));

  const notA = (chain: string, key: string, address: Address): Answer => ({
    error: `rails.${market.name}.contracts.${chain}.${key} (${address}) does not answer as one.`,
  });

  return answers.map((answer) => {
    if ('error' in answer) return answer;

    const { order } = answer.value;
    const [id, [status, record]] = must(seen.get(order));
    if (id !== BigInt(order.id)) return notA(origin.name, 'inputSettler', inputSettler);
    if (record === null) return notA(destination.name, 'outputSettler', outputSettler);

    return status === STATUS.none && record === 0n
      ? answer
      : { error: `${market.title} gave an order that has been opened, or filled, before.` };
  });
}

function ordersIn(answers: readonly Answer[]): OifOrder[] {
  return answers.flatMap((answer) => ('value' in answer ? answer.value.order : []));
}
