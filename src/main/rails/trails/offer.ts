import type { Address } from 'viem';
import type { Parsed } from '../../../shared/parsed.ts';
import type { EvmRequest, Offer } from '../../../shared/transfer.ts';
import { contractsAmong } from '../../chains/evm/contracts-among.ts';
import type { RailContext, Terms } from '../kit/rail.ts';
import { offerOf } from './check-quote.ts';
import type { TrailsOrder } from './order.ts';
import { toTrailsCall } from './payload.ts';
import { type Payout, requestQuote } from './quote.ts';
import { askEach } from './service.ts';
import { type Pins, pinsFor } from './settings.ts';

type Offered = Parsed<Offer<TrailsOrder>>;

export async function offer(
  context: RailContext,
  requests: readonly EvmRequest[],
  terms: Terms,
): Promise<Offered[]> {
  const pins = await checkedPins(context);
  if ('error' in pins) return requests.map(() => pins);

  const offers = await askEach(requests, (request) =>
    offerFor(context, request, pins.value).finally(terms.priced),
  );
  return withoutRepeats(context, offers, terms);
}

export async function yieldOf(
  context: RailContext,
  request: EvmRequest,
  spend: bigint,
): Promise<Parsed<bigint>> {
  const quote = await requestQuote(context, request, { to: request.recipient, data: '0x' }, spend);
  return 'error' in quote ? quote : { value: quote.value.intent.quote.toAmountMin };
}

/** An address that no factory can deploy would keep its money for ever. */
async function checkedPins(context: RailContext): Promise<Parsed<Pins>> {
  const pins = pinsFor(context.config, context.origin.name, context.destination.name);
  if ('error' in pins) return pins;

  for (const end of ['origin', 'destination'] as const) {
    const deployed = await contractsAmong(context[end], Object.values(pins.value[end]));
    const absent = Object.entries(pins.value[end]).find(([, address]) => !deployed.has(address));
    if (absent) {
      const [name, address] = absent;
      return {
        error: `rails.trails.contracts.${context[end].name}.${name} (${address}) has no code.`,
      };
    }
  }
  return pins;
}

async function offerFor(context: RailContext, request: EvmRequest, pins: Pins): Promise<Offered> {
  const payout = payoutOf(request, pins.destination.utils);
  if ('error' in payout) return { error: `Trails cannot run these actions: ${payout.error}.` };

  const quote = await requestQuote(context, request, payout.value);
  if ('error' in quote) return quote;

  const now = context.origin.head.time;
  const offered = offerOf(quote.value, { request, payout: payout.value, pins, now });
  return 'error' in offered ? { error: `Trails' quote is refused: ${offered.error}.` } : offered;
}

function payoutOf({ recipient, script }: EvmRequest, utils: Address): Parsed<Payout> {
  if (!script) return { value: { to: recipient, data: '0x' } };

  const data = toTrailsCall(script);
  return 'error' in data ? data : { value: { to: utils, data: data.value } };
}

/** A transfer is known on chain by its two addresses, so neither may have served another. */
async function withoutRepeats(
  { origin, destination }: RailContext,
  offers: readonly Offered[],
  terms: Terms,
): Promise<Offered[]> {
  const orders = offers.flatMap((each) => ('value' in each ? each.value.order : []));
  const known = await Promise.all([
    terms.taken(orders.map(({ intentId }) => intentId)),
    contractsAmong(
      origin,
      orders.map((order) => order.origin.address),
    ),
    contractsAmong(
      destination,
      orders.map((order) => order.destination.address),
    ),
  ]);
  const used = new Set<string>(known.flatMap((some) => [...some]));

  return offers.map((each) => {
    if ('error' in each) return each;

    const { order } = each.value;
    const names = [order.intentId, order.origin.address, order.destination.address];
    const repeated = names.find((name) => used.has(name));
    if (repeated) return { error: `Trails' quote is refused: ${repeated} has been used before.` };

    for (const name of names) used.add(name);
    return each;
  });
}
