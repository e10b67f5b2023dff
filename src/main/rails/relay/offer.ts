import pLimit from 'p-limit';
import { sum } from '../../../shared/amount.ts';
import { grouped, must, unique, zip } from '../../../shared/collections.ts';
import type { Parsed } from '../../../shared/parsed.ts';
import { type EvmRequest, type Offer, principalOf } from '../../../shared/transfer.ts';
import { readAll } from '../../chains/evm/multicall.ts';
import { isUsed } from '../../chains/evm/outbox/once.ts';
import { readPermits } from '../../chains/evm/permits.ts';
import { readCode } from '../../chains/evm/snapshot.ts';
import type { RailContext, Terms } from '../kit/rail.ts';
import { changedInTransactions, type Deposit } from './deposit.ts';
import { changedInOrder, type OrderData, type RelayOrder } from './order.ts';
import { type Reading, readPermit, type Signing } from './permit.ts';
import { type Quote, requestQuote, type Service } from './service.ts';
import { settingsFor } from './settings.ts';

type Offered = Parsed<Offer<RelayOrder>>;

/** `since` is the chains' time when quoting began, and `now` adds what the quotes have taken. */
type Quoting = Service & { since: number; now(): number };

const QUOTES_AT_ONCE = 8;
const OFFER_SECONDS = 300;

/** A deposit that lands later than this before its order runs out would only be refunded. */
const FILL_MARGIN_SECONDS = 300;

export async function offer(
  context: RailContext,
  requests: readonly EvmRequest[],
  terms: Terms,
): Promise<Offered[]> {
  const opened = await openQuoting(context);
  if ('error' in opened) return requests.map(() => opened);

  const quoting = opened.value;
  const signings = await signingsFor(context, quoting, requests);

  const limit = pLimit(QUOTES_AT_ONCE);
  const offers = await limit
    .map(requests, (request) =>
      offerOne(quoting, request, signings.get(payerOf(request))).finally(terms.priced),
    )
    .finally(limit.clearQueue);

  return withoutRepeats(context, zip(requests, offers), terms);
}

export async function yieldOf(
  context: RailContext,
  request: EvmRequest,
  spend: bigint,
): Promise<Parsed<bigint>> {
  const quoting = await openQuoting(context);
  if ('error' in quoting) return quoting;

  const trade = { tradeType: 'EXACT_INPUT', amount: spend, usePermit: false } as const;
  const quote = await requestQuote(quoting.value, request, trade);
  if ('error' in quote) return quote;

  const checked = await checkOrder(quoting.value, { ...request, amount: 0n }, quote.value);
  if ('error' in checked) return checked;

  const { deposit, data } = checked.value;
  if (deposit.amount !== spend) return refusal('amount');
  return { value: must(data.output.payments[0]).minimumAmount };
}

async function openQuoting(context: RailContext): Promise<Parsed<Quoting>> {
  const { origin, destination, config } = context;
  const settings = settingsFor(config, origin.name, destination.name);
  if ('error' in settings) return settings;

  const { depository } = settings.value.origin;
  if ((await readCode(origin, depository)) === '0x') {
    const key = `rails.relay.contracts.${origin.name}.depository`;
    return { error: `${key} (${depository}) is not a contract.` };
  }

  const [since, began] = [Math.max(origin.head.time, destination.head.time), performance.now()];
  const now = (): number => since + Math.floor((performance.now() - began) / 1_000);
  return { value: { ...context, settings: settings.value, since, now } };
}

function payerOf({ account, from }: EvmRequest): string {
  return `${account} ${from.address}`;
}

async function signingsFor(
  { origin }: RailContext,
  { settings }: Quoting,
  requests: readonly EvmRequest[],
): Promise<Map<string, Signing>> {
  const signings = new Map<string, Signing>();
  const { approvalProxy, router } = settings.origin;
  if (!approvalProxy || !router) return signings;

  for (const alike of grouped(
    requests.filter(({ permits }) => permits),
    payerOf,
  )) {
    const [first] = alike;
    const permits = await readPermits(origin, first.from.address, first.account);
    if (permits.eip3009 || permits.permit2Allowance > sum(alike.map(principalOf)))
      signings.set(payerOf(first), { ...permits, approvalProxy, router });
  }
  return signings;
}

async function offerOne(
  quoting: Quoting,
  request: EvmRequest,
  signing: Signing | undefined,
): Promise<Offered> {
  const usePermit = signing !== undefined;
  const trade = { tradeType: 'EXACT_OUTPUT', amount: request.amount, usePermit } as const;
  const quote = await requestQuote(quoting, request, trade);
  if ('error' in quote) return quote;

  const checked = await checkOrder(quoting, request, quote.value);
  if ('error' in checked) return checked;

  const { deposit, data } = checked.value;
  const reading = readSteps(quote.value, deposit, signing, quoting.now());
  if (!reading) return signing ? offerOne(quoting, request, undefined) : refusal('list of steps');
  if ('changed' in reading) return refusal(reading.changed);

  const requestId = quote.value.steps.findLast((step) => step.requestId)?.requestId;
  if (!requestId) return { error: "Relay's quote has no request id to follow it by." };

  const { permit } = reading;
  if (permit?.once.kind === 'permit2') must(signing).permit2Allowance -= deposit.amount;

  const { id, depository, amount: spend } = deposit;
  const fillBy = quoting.since + quoting.settings.fillSeconds;
  const seconds = quote.value.details.timeEstimate ?? null;
  const sendBy = permit?.expiry ?? fillBy - FILL_MARGIN_SECONDS;

  return {
    value: {
      spend,
      orderId: id,
      order: { id, requestId, data, depository, fillBy, seconds, permit },
      validUntil: Math.min(quoting.since + OFFER_SECONDS, sendBy),
      sendBy,
    },
  };
}

async function checkOrder(
  { settings, now }: Quoting,
  request: EvmRequest,
  { protocol }: Quote,
): Promise<Parsed<{ deposit: Deposit; data: OrderData }>> {
  if (!protocol?.v2) return { error: "Relay's quote has no order, so its terms bind nobody." };

  const changed = await changedInOrder(protocol.v2, request, settings, now());
  if (changed) return refusal(changed);

  const { orderId: id, orderData: data } = protocol.v2;
  const deposit = {
    chainId: request.from.chainId,
    depository: settings.origin.depository,
    account: request.account,
    token: request.from.address,
    amount: must(data.inputs[0]).payment.amount,
    id,
  };
  return { value: { deposit, data } };
}

function readSteps(
  { steps }: Quote,
  deposit: Deposit,
  signing: Signing | undefined,
  now: number,
): Reading | { permit: null } {
  const transactions = steps.flatMap((step) =>
    step.kind === 'transaction' ? step.items.map(({ data }) => data) : [],
  );
  const [signature, ...more] = steps.flatMap((step) =>
    step.kind === 'signature' ? step.items.map(({ data }) => data) : [],
  );

  if (signature) {
    const alone = transactions.length + more.length === 0;
    return signing && alone ? readPermit(signature, deposit, signing, now) : null;
  }
  const changed = changedInTransactions(transactions, deposit);
  return changed ? { changed } : { permit: null };
}

/** The depository takes an id twice, and Relay fills it once. A used nonce would pass for a payment. */
async function withoutRepeats(
  { origin }: RailContext,
  offers: readonly [EvmRequest, Offered][],
  terms: Terms,
): Promise<Offered[]> {
  const orders = offers.flatMap(([{ account }, offered]) =>
    'value' in offered ? { account, ...offered.value.order } : [],
  );
  const signed = orders.flatMap(({ account, permit }) => (permit ? { account, ...permit } : []));

  const [taken, spent] = await Promise.all([
    terms.taken(unique(orders.map(({ id }) => id))),
    readAll(
      origin,
      signed.map(({ account, once }) => isUsed(account, once)),
    ),
  ]);
  const used = new Set(taken);
  for (const [{ once }, isSpent] of zip(signed, spent)) if (isSpent) used.add(once.id);

  return offers.map(([, offered]) => {
    if ('error' in offered) return offered;

    const { id, requestId, permit } = offered.value.order;
    const ids = [id, requestId, ...(permit ? [permit.once.id] : [])];
    if (ids.some((each) => used.has(each)))
      return { error: "Relay's quote repeats an id or a nonce that has been used. Plan it again." };

    for (const each of ids) used.add(each);
    return offered;
  });
}

function refusal(changed: string): { error: string } {
  return { error: `Relay's quote has another ${changed} than the desk expects, so it is refused.` };
}
