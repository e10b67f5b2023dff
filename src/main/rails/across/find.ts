// A deposit's `FundsDeposited` log has all of its terms, so every search leads back to that log.

import {
  type Address,
  decodeFunctionData,
  encodeFunctionData,
  erc20Abi,
  type Hex,
  isAddress,
  maxUint256,
  toHex,
} from 'viem';
import { own } from '../../../shared/collections.ts';
import type { Config } from '../../../shared/config.ts';
import type { Parsed } from '../../../shared/parsed.ts';
import type { EvmRequest } from '../../../shared/transfer.ts';
import { addressIn } from '../../chains/evm/logs.ts';
import type { Mined } from '../../chains/evm/mined.ts';
import { readAll } from '../../chains/evm/multicall.ts';
import { endsAt, type Logged, loggedBy, loggedIn, orGiveUp, payerIn } from '../kit/leads.ts';
import type { Discovery, Search, SearchKey } from '../kit/search.ts';
import { instructionsIn, payoutBy } from './check.ts';
import { DEPOSITED, FILLED, fillStatusOf, REFUNDED, STATUS_FILLED } from './contracts.ts';
import { type AcrossOrder, type Deposit, hashOfRelay, markOf, relayOf } from './deposit.ts';
import { argumentsIn } from './logs.ts';
import { HANDLER } from './message.ts';
import { settingsFor } from './settings.ts';

type Found = Discovery<AcrossOrder, 'evm', 'evm'>;
type Payment = Pick<EvmRequest, 'recipient' | 'amount'>;

export async function find(search: Search, key: SearchKey): Promise<Found[]> {
  switch (key.kind) {
    case 'id':
      // Each pool numbers its own deposits, so one id may match a deposit on every chain.
      return /^\d{1,78}$/.test(key.id) && BigInt(key.id) <= maxUint256
        ? deposited(search, 2, [toHex(BigInt(key.id))])
        : [];

    case 'address':
      return isAddress(key.address) ? deposited(search, 3, [key.address]) : [];

    case 'transaction': {
      const pool = own(search.config.rails.across?.contracts ?? {}, key.tx.chain.name)?.spokePool;
      return [
        ...rebuildAll(search, loggedIn(key.tx, pool, DEPOSITED)),
        ...(await filledBy(search, loggedIn(key.tx, pool, FILLED))),
        ...(await refundableBy(search, key.tx, loggedIn(key.tx, pool, REFUNDED))),
      ];
    }
  }
}

async function deposited(
  search: Search,
  position: 2 | 3,
  values: Hex[],
  only?: string,
): Promise<Found[]> {
  const pools = Object.entries(search.config.rails.across?.contracts ?? {})
    .filter(([chain]) => chain === (only ?? chain))
    .map(([chain, { spokePool }]) => [chain, spokePool] as const);
  return rebuildAll(search, await loggedBy(search, pools, DEPOSITED, { position, values }));
}

/** Anyone can fill terms of their own under a deposit's id, so the terms must be the same too. */
async function filledBy(search: Search, logs: readonly Logged[]): Promise<Found[]> {
  const fills = logs.map(({ log }) => argumentsIn(FILLED, log));
  const keys = new Set(
    fills.map((fill) => [fill.originChainId, fill.depositId, markOf(fill)].join()),
  );

  return (
    await deposited(
      search,
      2,
      fills.map(({ depositId }) => toHex(depositId)),
    )
  ).filter(({ key, plan }) =>
    keys.has([plan.from.chainId, key, markOf(plan.order.deposit)].join()),
  );
}

/**
 * A refund names no deposit. This returns every candidate, and tracking determines which it was.
 */
async function refundableBy(
  search: Search,
  { chain, outcome }: Mined,
  logs: readonly Logged[],
): Promise<Found[]> {
  const leaves = logs.map(({ log }) => argumentsIn(REFUNDED, log));
  const payees = leaves.flatMap(({ refundAddresses }) => refundAddresses);

  const expired = (await deposited(search, 3, payees, chain.name)).filter(
    ({ plan: { from, order } }) =>
      order.deposit.fillDeadline < outcome.time &&
      leaves.some(({ token }) => token === from.address),
  );

  const unfilled = expired.map(async (found) => {
    const { key, plan, funding } = found;
    const relay = relayOf(plan.order.deposit, plan.from.chainId, BigInt(key), funding.time);
    const [status] = await readAll(await search.views(plan.to), [
      fillStatusOf(plan.order.destinationPool, hashOfRelay(relay)),
    ]);
    return status === STATUS_FILLED ? [] : found;
  });
  return (await Promise.all(unfilled)).flat();
}

function rebuildAll(search: Search, logs: readonly Logged[]): Found[] {
  return logs.flatMap((each) => {
    const it = `Across's deposit ${argumentsIn(DEPOSITED, each.log).depositId}`;
    return orGiveUp(search, each.tx, it, rebuild(search.config, each));
  });
}

function rebuild(config: Config, { tx, log }: Logged): Parsed<Found> {
  const { depositId, exclusivityDeadline, ...logged } = argumentsIn(DEPOSITED, log);
  // The pool logs an absolute time, which is also a valid exclusivity parameter.
  const deposit = { ...logged, exclusivityParameter: exclusivityDeadline };

  const ends = endsAt(
    config,
    [tx.chain.config.id, addressIn(deposit.inputToken)],
    [deposit.destinationChainId, addressIn(deposit.outputToken)],
  );
  if ('error' in ends) return ends;

  const settings = settingsFor(config, ends.value.from.chain, ends.value.to.chain);
  if ('error' in settings) return settings;
  const { pool, destinationPool, refundSeconds } = settings.value;

  const terms = {
    ...ends.value,
    account: addressIn(deposit.depositor),
    spend: deposit.inputAmount,
  };
  const payer = payerIn(tx, terms, pool);
  if ('error' in payer) return payer;

  const first = { recipient: addressIn(deposit.recipient), amount: deposit.outputAmount };
  const hasCalls = deposit.message !== '0x';
  const handler = hasCalls && first.recipient === settings.value.handler ? first.recipient : null;
  const payment = hasCalls ? handler && paymentBy(handler, deposit, terms) : first;
  const payee = !payment && handler && drainedTo(handler, deposit, terms.to.address);
  const { recipient, amount } = payment ?? { ...first, ...(payee && { recipient: payee }) };

  const order = {
    ...{ deposit, pool, destinationPool, handler, refundSeconds },
    ...{ payout: amount, payer: payer.value, suffix: '0x' as const, quote: null, seconds: null },
  };
  return {
    value: {
      key: `${depositId}`,
      funding: tx.outcome,
      plan: { ...terms, recipient, amount, orderId: null, order },
      ...(!payment && { opaque: true }),
      ...(payee && { addressed: true }),
      ...(settings.value.tradeType === 'minOutput' && { inexact: true }),
    },
  };
}

/** Null unless the handler's calls pay one recipient, by the same rules as for a quote. */
function paymentBy(
  handler: Address,
  deposit: Deposit,
  terms: Omit<EvmRequest, keyof Payment>,
): Payment | null {
  const data = instructionsIn(deposit.message)?.calls[0]?.callData;
  const named = data && paymentNamedIn(data, deposit.outputAmount);
  return named && 'value' in payoutBy(deposit, { ...terms, ...named }, { handler }) ? named : null;
}

/** Whom actions are for: they end by draining each token to the recipient, the first token first. */
function drainedTo(handler: Address, { message }: Deposit, token: Address): Address | null {
  const calls = instructionsIn(message)?.calls ?? [];
  const last = calls.at(-1);
  const payee = last?.target === handler && paymentNamedIn(last.callData, 0n)?.recipient;
  if (!payee) return null;

  const args = [token, payee as Address] as const;
  const drain = encodeFunctionData({ abi: HANDLER, functionName: 'drainLeftoverTokens', args });
  return calls.some(({ target, callData }) => target === handler && callData === drain)
    ? args[1]
    : null;
}

function paymentNamedIn(data: Hex, whole: bigint): Payment | null {
  try {
    const { functionName, args } = decodeFunctionData({ abi: [...erc20Abi, ...HANDLER], data });
    if (functionName === 'transfer') return { recipient: args[0], amount: args[1] };
    return functionName === 'drainLeftoverTokens' ? { recipient: args[1], amount: whole } : null;
  } catch {
    return null;
  }
}
