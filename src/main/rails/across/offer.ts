import pLimit from 'p-limit';
import { type Hex, zeroHash } from 'viem';
import { rescaleDown, shareOf } from '../../../shared/amount.ts';
import { grouped, must } from '../../../shared/collections.ts';
import type { Parsed } from '../../../shared/parsed.ts';
import { type EvmRequest, type Offer, principalOf } from '../../../shared/transfer.ts';
import type { RailContext, Terms } from '../kit/rail.ts';
import { checkSwap, integratorTag } from './check.ts';
import { type AcrossOrder, markOf, wordOfAddress } from './deposit.ts';
import { toAcrossMessage } from './message.ts';
import {
  beyondLimits,
  type Limits,
  readRoute,
  requestFees,
  requestSwap,
  type Service,
  serviceOf,
} from './service.ts';
import { type Rules, readRules } from './settings.ts';

const QUOTES_AT_ONCE = 8;
const MOST_FEE_QUOTES = 4;
const LONGEST_OFFER_SECONDS = 600;

/** A deposit that lands later than this before its deadline leaves a relayer no time. */
const FILL_MARGIN_SECONDS = 300;

/** Relayers look up the pool's fee on Ethereum at the quote's time, so it must have a block by then. */
const QUOTE_AGE_SECONDS = 60;

type Answer = Parsed<Offer<AcrossOrder>>;
type Price = { spend: bigint; seconds: number | null };

export async function offer(
  context: RailContext,
  requests: readonly EvmRequest[],
  terms: Terms,
): Promise<Answer[]> {
  const found = await readRules(context);
  if ('error' in found) return requests.map(() => found);

  const rules = found.value;
  const ask = await pricer(context, rules, requests, terms.rewardBps ?? rules.rewardBps);

  const limit = pLimit(QUOTES_AT_ONCE);
  return toldApart(
    await limit
      .map(requests, (request) => ask(request).finally(terms.priced))
      .finally(limit.clearQueue),
  );
}

export async function yieldOf(
  context: RailContext,
  request: EvmRequest,
  spend: bigint,
): Promise<Parsed<bigint>> {
  const { rewardBps } = must(context.config.rails.across);
  const service = serviceOf(context);
  if (rewardBps !== undefined || !service) {
    const net = (spend * 10_000n) / BigInt(10_000 + (rewardBps ?? 0));
    return { value: rescaleDown(net, request.from.decimals, request.to.decimals) };
  }

  const trade = { tradeType: 'exactInput', amount: spend } as const;
  const swap = await requestSwap(service, request, trade);
  return 'error' in swap ? swap : { value: swap.value.minOutputAmount };
}

async function pricer(
  context: RailContext,
  rules: Rules,
  requests: readonly EvmRequest[],
  rewardBps: number | undefined,
): Promise<(request: EvmRequest) => Promise<Answer>> {
  if (rewardBps !== undefined) {
    return (request) => {
      const spend = principalOf(request) + shareOf(principalOf(request), rewardBps);
      return build(request, rules, async () => ({ value: { spend, seconds: null } }));
    };
  }

  const service = serviceOf(context);
  if (!service) {
    const error =
      'Across needs a price: set rails.across.api in config.json, or a reward of your own.';
    return async () => ({ error });
  }

  const pairOf = ({ from, to }: EvmRequest): string => `${from.address} ${to.address}`;

  const routes = new Map<string, Parsed<Limits>>();
  for (const [sample] of grouped(requests, pairOf)) {
    routes.set(pairOf(sample), await readRoute(service, sample));
  }

  return async (request) => {
    const limits = must(routes.get(pairOf(request)));
    if ('error' in limits) return limits;

    const tooLarge = beyondLimits(request, limits.value);
    if (tooLarge) return { error: tooLarge };

    const answer = request.script
      ? await build(request, rules, (message) => priceOfMessage(service, request, rules, message))
      : await quoted(service, request, rules);
    const error = 'value' in answer && beyondLimits(request, limits.value, answer.value.spend);
    return error ? { error } : answer;
  };
}

async function quoted(service: Service, request: EvmRequest, rules: Rules): Promise<Answer> {
  const { tradeType } = rules;
  const swap = await requestSwap(service, request, { tradeType, amount: request.amount });
  if ('error' in swap) return swap;

  const checked = checkSwap(swap.value, request, rules);
  if ('error' in checked) return { error: `Across gave a quote that ${checked.error}.` };

  const { id = null, expectedFillTime: seconds, quoteExpiryTimestamp } = swap.value;
  return offerOf({ ...checked.value, quote: id, seconds }, rules, quoteExpiryTimestamp || Infinity);
}

/** The Swap API compiles actions by itself, without the plan's minimums, so it gives only the fee. */
async function priceOfMessage(
  service: Service,
  request: EvmRequest,
  { handler: recipient }: Rules,
  message: Hex,
): Promise<Parsed<Price>> {
  const principal = principalOf(request);
  let amount = principal;

  for (let asked = 0; asked < MOST_FEE_QUOTES; asked++) {
    const fees = await requestFees(service, request, { amount, recipient, message });
    if ('error' in fees) return fees;

    const { totalRelayFee, estimatedFillTimeSec: seconds = null } = fees.value;
    const needed = principal + totalRelayFee.total;
    if (amount >= needed) return { value: { spend: needed, seconds } };

    // The fee is charged on itself too, so the next guess leaves it room to grow.
    amount = needed + shareOf(totalRelayFee.total, 100);
  }
  return { error: 'No quote from Across delivers the full amount.' };
}

/** A deposit of the desk's own, which any relayer may fill. */
async function build(
  { account, recipient, from, to, amount, script }: EvmRequest,
  rules: Rules,
  priceOf: (message: Hex) => Promise<Parsed<Price>>,
): Promise<Answer> {
  const handler = script ? rules.handler : null;
  const message = script ? toAcrossMessage(script, rules.handler) : { value: '0x' as const };
  if ('error' in message) {
    return { error: `Across's handler cannot run these actions, since ${message.error}.` };
  }

  const price = await priceOf(message.value);
  if ('error' in price) return price;

  const deposit = {
    depositor: wordOfAddress(account),
    recipient: wordOfAddress(handler ?? recipient),
    inputToken: wordOfAddress(from.address),
    outputToken: wordOfAddress(to.address),
    inputAmount: price.value.spend,
    outputAmount: amount,
    destinationChainId: BigInt(to.chainId),
    exclusiveRelayer: zeroHash,
    quoteTimestamp: rules.time - QUOTE_AGE_SECONDS,
    fillDeadline: Math.min(rules.now + rules.fillSeconds, rules.latestDeadline),
    exclusivityParameter: 0,
    message: message.value,
  };
  const { seconds } = price.value;
  const suffix = integratorTag(rules);
  return offerOf(
    { deposit, handler, payout: amount, suffix, quote: null, seconds },
    rules,
    Infinity,
  );
}

/** It has no order id yet: the pool numbers a deposit when it is mined. */
function offerOf(
  order: Omit<AcrossOrder, 'pool' | 'destinationPool' | 'refundSeconds'>,
  { pool, destinationPool, refundSeconds, now, quoteSeconds }: Rules,
  expiry: number,
): Answer {
  const { inputAmount, quoteTimestamp, fillDeadline } = order.deposit;
  const sendBy = Math.min(quoteTimestamp + quoteSeconds, fillDeadline - FILL_MARGIN_SECONDS);

  return {
    value: {
      spend: inputAmount,
      orderId: null,
      order: { ...order, pool, destinationPool, refundSeconds },
      validUntil: Math.min(now + LONGEST_OFFER_SECONDS, expiry, sendBy),
      sendBy,
    },
  };
}

/**
 * Equal deposits cannot share a transaction, so each repeat gets a deadline a few seconds earlier.
 */
function toldApart(answers: readonly Answer[]): Answer[] {
  const uses = new Map<string, number>();
  const usesOf = (deposit: AcrossOrder['deposit']): number => uses.get(markOf(deposit)) ?? 0;

  return answers.map((answer) => {
    if ('error' in answer) return answer;

    const { order } = answer.value;
    let { deposit } = order;
    for (let less = 1; less < FILL_MARGIN_SECONDS / 2 && usesOf(deposit) > 0; less++) {
      const earlier = { ...order.deposit, fillDeadline: order.deposit.fillDeadline - less };
      if (usesOf(earlier) < usesOf(deposit)) deposit = earlier;
    }

    uses.set(markOf(deposit), usesOf(deposit) + 1);
    return { value: { ...answer.value, order: { ...order, deposit } } };
  });
}
