import { randomBytes } from 'node:crypto';
import pLimit from 'p-limit';
import { toHex } from 'viem';
import { shareOf } from '../../../shared/amount.ts';
import { must, zip } from '../../../shared/collections.ts';
import type { Config } from '../../../shared/config.ts';
import type { Parsed } from '../../../shared/parsed.ts';
import { MOST_WAIT_SECONDS } from '../../../shared/settings.ts';
import { type Offer, principalOf, type Request } from '../../../shared/transfer.ts';
import type { RailContext, Terms } from '../kit/rail.ts';
import { checkedSettings } from './checks.ts';
import { LEAST_PROOF_SECONDS } from './definition.ts';
import { endsOf } from './ends.ts';
import { hashIntent, type Payout, payoutIntent } from './intent.ts';
import { createPricer } from './price.ts';
import { meetsPlan } from './quoted-intent.ts';
import { serviceOn } from './service.ts';
import type { Settings } from './settings.ts';
import type { EcoFamily, EcoOrder, Hashes, Intent } from './terms.ts';

const QUOTES_AT_ONCE = 8;
const LONGEST_OFFER_SECONDS = 600;

// A quoted route has 300 s. The desk renews an offer 30 s before it ends, so one that is a minute old
// is quoted again. A wave then has a minute to be quoted, two to be signed and mined, and a solver one.
const OFFER_ENDS_BEFORE_SECONDS = 210;
const FILL_MARGIN_SECONDS = { quoted: 60, own: 300 };

/** A minute's quotes, at two seconds each. */
const LARGEST_WAVE = 200;

/** From Tron or Solana each row takes several requests, and a public node answers few in a second. */
const LARGEST_WAVE_OFF_EVM = 50;

type Context = RailContext<EcoFamily, EcoFamily>;
type Hashed = Intent<EcoFamily> & Hashes & Pick<EcoOrder, 'quote'>;
type Price = {
  request: Payout;
  spend: bigint;
  validUntil: number;
  seconds: number | null;
  quoted: Hashed | null;
};

/** A row needs two quotes until its route's fee is known, and again whenever that fee moves. */
export function waveSize({ rails }: Config, from: EcoFamily): number {
  const { rewardBps, quotesPerMinute = Infinity } = rails.eco ?? {};
  return rewardBps === undefined
    ? Math.min(from === 'evm' ? LARGEST_WAVE : LARGEST_WAVE_OFF_EVM, Math.ceil(quotesPerMinute / 2))
    : Infinity;
}

export async function offer(
  context: Context,
  requests: readonly Request<EcoFamily, EcoFamily>[],
  terms: Terms,
): Promise<Parsed<Offer<EcoOrder<EcoFamily>>>[]> {
  const checked = await checkedSettings(context);
  if ('error' in checked) return requests.map(() => checked);

  const settings = checked.value;
  const now = Math.max(context.origin.head.time, context.destination.head.time);
  const priceOf = pricing(context, settings, terms.rewardBps ?? settings.rewardBps, now);

  const [from, to] = await endsOf(context);
  const [calls, refusals] = await Promise.all([
    to.callsFor(context.destination, settings.destinationPortal, requests),
    terms.isTrial ? undefined : to.whyUnpayable?.(context.destination, requests),
  ]);

  const limit = pLimit(QUOTES_AT_ONCE);
  const answers = await limit
    .map(zip(requests, calls), ([request, callsFor], index) => {
      const error = refusals?.[index];
      const answer = error ? Promise.resolve({ error }) : priceOf({ ...request, callsFor });
      return answer.finally(terms.priced);
    })
    .finally(limit.clearQueue);

  const prices = answers.flatMap((answer) => ('value' in answer ? [answer.value] : []));
  const intents = await chooseIntents(prices, settings, terms, now);
  const vaults = await from.vaultsOf(context.origin, settings.portal, intents);

  const orders = new Map(zip(prices, zip(intents, vaults)));
  return answers.map((answer) => {
    if ('error' in answer) return answer;

    const { request, spend, seconds } = answer.value;
    const [intent, vault] = must(orders.get(answer.value));
    const deadline = Number(intent.route.deadline);

    const validUntil = Math.min(answer.value.validUntil, deadline - OFFER_ENDS_BEFORE_SECONDS);
    const sendBy = request.gatherSeconds
      ? now + request.gatherSeconds
      : deadline - FILL_MARGIN_SECONDS[intent.quote === null ? 'own' : 'quoted'];
    const order = { ...intent, portal: settings.portal, vault, seconds };
    return { value: { spend, orderId: intent.intentHash, order, validUntil, sendBy } };
  });
}

function pricing(
  context: Context,
  settings: Settings,
  rewardBps: number | undefined,
  now: number,
): (request: Payout) => Promise<Parsed<Price>> {
  const validUntil = now + LONGEST_OFFER_SECONDS;
  const service = serviceOn(context);
  const findPrice = service && createPricer(service, settings);

  return async (request) => {
    if (rewardBps !== undefined) {
      const spend = principalOf(request) + shareOf(principalOf(request), rewardBps);
      return { value: { request, spend, validUntil, seconds: null, quoted: null } };
    }
    if (!findPrice) {
      return {
        error: 'Eco needs a price: set rails.eco.api in config.json, or a reward of your own.',
      };
    }

    const answer = await findPrice(request);
    if ('error' in answer) return answer;

    const { id, intent, source, expiresAt, steps } = answer.value;
    return {
      value: {
        request,
        spend: source.amount,
        validUntil: Math.min(validUntil, expiresAt),
        seconds: steps.reduce((total, step) => total + (step.estimatedDurationSec ?? 0), 0) || null,
        quoted: meetsPlan(intent, request, BigInt(now)) ? { ...intent, quote: id } : null,
      },
    };
  };
}

/** Two payments with one intent hash would be funded and delivered once, so no hash is reused. */
async function chooseIntents(
  prices: readonly Price[],
  settings: Settings,
  terms: Terms,
  now: number,
): Promise<Hashed[]> {
  const taken = await terms.taken(prices.flatMap(({ quoted }) => quoted?.intentHash ?? []));

  return prices.map(({ request, spend, quoted }) => {
    if (quoted && !taken.has(quoted.intentHash)) {
      taken.add(quoted.intentHash);
      return quoted;
    }

    const fillSeconds = Math.min(settings.fillSeconds, MOST_WAIT_SECONDS);
    const proofSeconds = Math.min(settings.proofSeconds, MOST_WAIT_SECONDS);
    const deliverBy = BigInt(now + (request.gatherSeconds ?? 0) + fillSeconds);
    const reclaimFrom = deliverBy + BigInt(Math.max(proofSeconds, LEAST_PROOF_SECONDS));
    const salt = toHex(randomBytes(32));
    const intent = payoutIntent(request, spend, settings, { salt, deliverBy, reclaimFrom });
    return { ...intent, ...hashIntent(intent), quote: null };
  });
}
