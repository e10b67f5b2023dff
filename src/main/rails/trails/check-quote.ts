import type { Payload } from '@0xsequence/wallet-primitives';
import type { Parsed } from '../../../shared/parsed.ts';
import type { EvmRequest, Offer } from '../../../shared/transfer.ts';
import type { TrailsOrder } from './order.ts';
import type { Payout, Quote } from './quote.ts';
import type { Pins } from './settings.ts';
import { checkWallet } from './wallet.ts';

/** An offer is renewed this long before its quote expires, to leave time to commit and fund it. */
const MARGIN_SECONDS = 90;
const LONGEST_QUOTE_SECONDS = 86_400;

export type Asked = { request: EvmRequest; payout: Payout; pins: Pins; now: number };

/** Checks a quote against what was asked for. An error is a clause that names the field. */
export function offerOf(quote: Quote, asked: Asked): Parsed<Offer<TrailsOrder>> {
  const { intent, text, originConfiguration, destinationConfiguration } = quote;
  const { destinationIntentAddress, destinationCalls, expiresAt } = intent;
  const { request, pins } = asked;

  const changed = changedField(quote, asked);
  if (changed) return { error: `${changed} is not as planned` };

  if (!destinationIntentAddress || !destinationCalls) {
    return { error: 'it has no address on the destination, by which its delivery could be known' };
  }
  if (!originConfiguration || !destinationConfiguration) {
    return { error: 'it lacks the configurations that show whose its addresses are' };
  }

  const omitted = omittedFrom(destinationCalls, asked);
  if (omitted) return { error: `its calls on the destination leave out ${omitted}` };

  const unlock = intent.timedRefundUnlockTimestamp ?? null;
  const origin = checkWallet(
    {
      address: intent.originIntentAddress,
      chainId: request.from.chainId,
      configuration: originConfiguration,
      calls: intent.originCalls,
      unlock,
    },
    request.account,
    pins.origin,
  );
  if ('error' in origin) return origin;

  const destination = checkWallet(
    {
      address: destinationIntentAddress,
      chainId: request.to.chainId,
      configuration: destinationConfiguration,
      calls: destinationCalls,
      unlock,
    },
    request.account,
    pins.destination,
  );
  if ('error' in destination) return destination;

  const order = {
    intentId: intent.intentId,
    intent: text,
    createdAt: intent.createdAt ?? null,
    origin: origin.value.wallet,
    destination: destination.value.wallet,
    seconds: intent.quote.estimatedDuration ?? null,
    explained: origin.value.explained && destination.value.explained,
  };
  return {
    value: {
      spend: intent.depositTransaction.amount,
      orderId: intent.intentId,
      order,
      validUntil: expiresAt - MARGIN_SECONDS,
      sendBy: expiresAt,
    },
  };
}

function changedField(
  { intent }: Quote,
  { request, payout, pins, now }: Asked,
): string | undefined {
  const { account, from, to, amount } = request;
  const { quoteRequest: echo, depositTransaction: deposit, expiresAt } = intent;

  const holds = {
    'the chain':
      [intent.originChainId, intent.originCalls.chainId].every((id) => id === from.chainId) &&
      intent.destinationChainId === to.chainId &&
      (intent.destinationCalls?.chainId ?? to.chainId) === to.chainId,
    'the token':
      deposit.tokenAddress === from.address &&
      [intent, echo].every((each) => each.destinationTokenAddress === to.address),
    'the amount': intent.quote.toAmountMin >= amount && deposit.amount > 0n,
    'the recipient': echo.destinationToAddress === payout.to,
    'the calldata': (echo.destinationCallData ?? '0x') === payout.data.toLowerCase(),
    'the refund address': intent.ownerAddress === account,
    'the spender': deposit.toAddress === intent.originIntentAddress,
    'the target (TrailsUtils)': [pins.origin.utils, pins.destination.utils].includes(
      intent.trailsContracts.trailsUtilsAddress,
    ),
    'the deadline': expiresAt > now + MARGIN_SECONDS && expiresAt < now + LONGEST_QUOTE_SECONDS,
  };
  return Object.entries(holds).find(([, held]) => !held)?.[0];
}

/**
 * Trails does not publish the shape of its calls, so they can only be searched for the expected
 * values. The review says so.
 */
function omittedFrom({ calls }: Payload.Calls, { request, payout }: Asked): string | undefined {
  const wanted =
    payout.data === '0x'
      ? { 'the recipient': payout.to, 'the token': request.to.address }
      : { 'the target (TrailsUtils)': payout.to, 'the actions': payout.data };

  const text = calls.map(({ to, data }) => `${to} ${data}`.toLowerCase()).join();
  return Object.entries(wanted).find(
    ([, part]) => !text.includes(part.slice(2).toLowerCase()),
  )?.[0];
}
