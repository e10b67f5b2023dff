import pLimit from 'p-limit';
import type { Address } from 'viem';
import { sum } from '../../../shared/amount.ts';
import { grouped, must, unique, zip } from '../../../shared/collections.ts';
import type { Parsed } from '../../../shared/parsed.ts';
import { type Offer, principalOf, type Request } from '../../../shared/transfer.ts';
import { readAll } from '../../chains/evm/multicall.ts';
import { isUsed } from '../../chains/evm/outbox/once.ts';
import { readPermits } from '../../chains/evm/permits.ts';
import { hasCodeAt } from '../kit/checks.ts';
import type { Terms } from '../kit/rail.ts';
import type { Deposit } from './deposit.ts';
import { type Reading, readPermit, type Signing } from './evm/permit.ts';
import {
  changedInOrder,
  type OrderData,
  type RelayOrder,
  type RelayRequest,
  type Served,
} from './order.ts';
import type { RelayContext } from './part.ts';
import { partOf } from './parts.ts';
import { type Quote, requestQuote, type Service } from './service.ts';
import { settingsFor } from './settings.ts';

type Offered = Parsed<Offer<RelayOrder>>;

/** `since` is the chains' time when quoting began, and `now` adds what the quotes have taken. */
type Quoting = RelayContext & Service & { since: number; now(): number };

const QUOTES_AT_ONCE = 8;
const OFFER_SECONDS = 300;

/** A deposit that lands later than this before its order runs out would only be refunded. */
const FILL_MARGIN_SECONDS = 300;

export async function offer(
  context: RelayContext,
  requests: readonly RelayRequest[],
  terms: Terms,
): Promise<Offered[]> {
  const opened = await openQuoting(context);
  if ('error' in opened) return requests.map(() => opened);

  const quoting = opened.value;
  const signings = await signingsFor(quoting, requests);
  const refusals = await refusedRecipients(context, requests);

  const limit = pLimit(QUOTES_AT_ONCE);
  const offers = await limit
    .map(requests, async (request, index): Promise<Offered> => {
      const error = refusals[index];
      const offered = error
        ? { error }
        : await offerOne(quoting, request, signings.get(payerOf(request)));
      terms.priced();
      return offered;
    })
    .finally(limit.clearQueue);

  return withoutRepeats(context, zip(requests, offers), terms);
}

export async function yieldOf(
  context: RelayContext,
  request: RelayRequest,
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

async function openQuoting(context: RelayContext): Promise<Parsed<Quoting>> {
  const { origin, destination, config, views } = context;
  const settings = settingsFor(config, origin.name, destination.name);
  if ('error' in settings) return settings;

  const { depository } = settings.value.origin;
  if (!(await hasCodeAt(views, origin.name, depository))) {
    const key = `rails.relay.contracts.${origin.name}.depository`;
    return { error: `${key} (${depository}) is not a contract.` };
  }

  const [since, began] = [Math.max(origin.head.time, destination.head.time), performance.now()];
  const now = (): number => since + Math.floor((performance.now() - began) / 1_000);
  return { value: { ...context, settings: settings.value, since, now } };
}

async function refusedRecipients(
  { destination }: RelayContext,
  requests: readonly RelayRequest[],
): Promise<(string | null)[]> {
  const { refuseRecipients } = await partOf(destination.config.kind);
  return refuseRecipients?.(destination, requests) ?? [];
}

function payerOf({ account, from }: RelayRequest): string {
  return `${account} ${from.address}`;
}

async function signingsFor(
  { origin, settings }: Quoting,
  requests: readonly RelayRequest[],
): Promise<Map<string, Signing>> {
  const signings = new Map<string, Signing>();
  const { approvalProxy, router } = settings.origin;
  if (!('rpc' in origin) || !approvalProxy || !router) return signings;

  for (const alike of grouped(
    requests.filter(({ permits }) => permits),
    payerOf,
  )) {
    const first = alike[0] as Request<'evm', Served>;
    const permits = await readPermits(origin, first.from.address, first.account);
    if (permits.eip3009 || permits.permit2Allowance > sum(alike.map(principalOf)))
      signings.set(payerOf(first), { ...permits, approvalProxy, router });
  }
  return signings;
}

async function offerOne(
  quoting: Quoting,
  request: RelayRequest,
  signing: Signing | undefined,
): Promise<Offered> {
  const usePermit = signing !== undefined;
  const trade = { tradeType: 'EXACT_OUTPUT', amount: request.amount, usePermit } as const;
  const quote = await requestQuote(quoting, request, trade);
  if ('error' in quote) return quote;

  const checked = await checkOrder(quoting, request, quote.value);
  if ('error' in checked) return checked;

  const { deposit, data } = checked.value;
  const reading = await readSteps(quoting, quote.value, deposit, signing);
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
  request: RelayRequest,
  { protocol }: Quote,
): Promise<Parsed<{ deposit: Deposit<Served>; data: OrderData }>> {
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

async function readSteps(
  { origin, now }: Quoting,
  { steps }: Quote,
  deposit: Deposit<Served>,
  signing: Signing | undefined,
): Promise<Reading | { permit: null }> {
  const transactions = steps.flatMap((step) =>
    step.kind === 'transaction' ? step.items.map(({ data }) => data) : [],
  );
  const [signature, ...more] = steps.flatMap((step) =>
    step.kind === 'signature' ? step.items.map(({ data }) => data) : [],
  );

  if (signature) {
    const alone = transactions.length + more.length === 0;
    return signing && alone ? readPermit(signature, deposit as Deposit, signing, now()) : null;
  }
  const { changedInSteps } = await partOf(origin.config.kind);
  const changed = await changedInSteps(origin, transactions, deposit);
  return changed ? { changed } : { permit: null };
}

/** The depository takes an id twice, and Relay fills it once. A used nonce would pass for a payment. */
async function withoutRepeats(
  { origin }: RelayContext,
  offers: readonly [RelayRequest, Offered][],
  terms: Terms,
): Promise<Offered[]> {
  const orders = offers.flatMap(([{ account }, offered]) =>
    'value' in offered ? { account, ...offered.value.order } : [],
  );
  const signed = orders.flatMap(({ account, permit }) => (permit ? { account, ...permit } : []));

  const [taken, spent] = await Promise.all([
    terms.taken(unique(orders.map(({ id }) => id))),
    'rpc' in origin
      ? readAll(
          origin,
          signed.map(({ account, once }) => isUsed(account as Address, once)),
        )
      : [],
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
