import type { FeeParams } from '@tonappchain/sdk';
import { isHex } from 'viem';
import { NATIVE } from '../../../shared/actions/script.ts';
import { divideUp, sum } from '../../../shared/amount.ts';
import { RefusedError } from '../../../shared/errors.ts';
import type { Family } from '../../../shared/families/family.ts';
import { NATIVE_TON, TON_COIN } from '../../../shared/families/ton-address.ts';
import { type Parsed, quoted } from '../../../shared/parsed.ts';
import { type Offer, payeesOf, type Request, tokenAmountsOf } from '../../../shared/transfer.ts';
import { properName } from '../../../shared/words.ts';
import { gasToRun } from '../../chains/evm/actions/runner.ts';
import { holdsOwn } from '../../chains/evm/own-contracts.ts';
import { explainRevert } from '../../chains/evm/revert.ts';
import type { RailContext, Terms } from '../kit/rail.ts';
import { captureMessages, newShardsKey, type Quote, quoteTacMessage } from './capture.ts';
import { actionProxyFor, REVERTS } from './layer.ts';
import { mapAddress, requirePair } from './mapping.ts';
import { tacMessageOf } from './message.ts';
import { offerEach, refuseAboveCap } from './offers.ts';
import type { FromTonOrder } from './order.ts';
import { type Bridge, openBridge, refuseOwnContract } from './sdk.ts';

type FromTon = Request<'ton', Family>;

export async function offer(
  { origin, views, config }: RailContext<'ton', Family>,
  requests: readonly FromTon[],
  terms: Terms,
): Promise<Parsed<Offer<FromTonOrder>>[]> {
  const bridge = await openBridge(views, config);

  return offerEach(requests, origin.head.time, terms, async (request) => {
    await refuseUnlessCarriable(bridge, request);

    const tacMessage = tacMessageOf(request, bridge.layers.tac);
    const quote = await quoteTacMessage(bridge, tacMessage);
    const failure = failureIn(bridge, quote);
    if (failure) throw new RefusedError(failure);

    const fees = feesFor(request, quote);
    const charged = fees.protocolFee + fees.evmExecutorFee + fees.tvmExecutorFee;
    refuseAboveCap(charged, TON_COIN, bridge.settings.maxFeeTon);

    const orderId = newShardsKey();
    const messages = await captureMessages(bridge, tacMessage, fees, orderId);
    const bridged = sum(
      tacMessage.tokenAmounts.map(({ from, amount }) =>
        from.address === NATIVE_TON ? amount : 0n,
      ),
    );

    const toll = [
      { name: 'Protocol fee', amount: fees.protocolFee },
      { name: 'Executor fee on TAC', amount: fees.evmExecutorFee },
      { name: 'Executor fee on TON, for a return', amount: fees.tvmExecutorFee },
      {
        name: 'Attached for gas; the unused part returns',
        amount: sum(messages.map(({ value }) => value)) - bridged - charged,
      },
    ];
    const executorFees = { tac: fees.evmExecutorFee, ton: fees.tvmExecutorFee };
    const arrivals = await arrivalsOf(bridge, request);
    return {
      spend: request.amount,
      toll,
      arrivals,
      orderId,
      order: { messages, layers: bridge.layers, executorFees },
    };
  });
}

export function failureIn({ tac }: Bridge, { simulation }: Quote): string | null {
  if (simulation.simulationStatus) return null;

  const said = simulation.simulationError ?? '';
  return `It would fail on ${tac.name}, and be rolled back: ${isHex(said) ? explainRevert(said, REVERTS) : quoted(said)}.`;
}

/** A run with a fallback wants more gas than it uses, and the executor is paid by the gas. */
export function feesFor({ script }: FromTon, { fees }: Quote): FeeParams {
  if (!script?.fallback) return fees;

  const gasLimit = fees.gasLimit + gasToRun(script);
  return {
    ...fees,
    gasLimit,
    evmExecutorFee: divideUp(fees.evmExecutorFee * gasLimit, fees.gasLimit || gasLimit),
  };
}

async function refuseUnlessCarriable(bridge: Bridge, request: FromTon): Promise<void> {
  const { script } = request;
  for (const payee of payeesOf(request)) refuseOwnContract(bridge, payee);

  for (const { from, to, item } of tokenAmountsOf(request)) {
    const { origin } = await requirePair(
      bridge,
      from.token,
      from.address,
      script?.token ?? to.address,
    );
    if (item !== undefined && origin === 'tac')
      throw new RefusedError(
        `${from.token} comes from TAC, and only a collection from TON can be sent there.`,
      );
  }

  const { name, address } = actionProxyFor(bridge.layers.tac);
  if (script && !(await bridge.ton.once(name, () => holdsOwn(bridge.tac, name, address)))) {
    throw new RefusedError(
      `${properName(bridge.tac.name)} lacks the proxy that runs actions. Deploy it in Settings, under Chains (waybill contracts deploy --chain ${bridge.tac.name}).`,
    );
  }
}

export async function arrivalsOf(
  bridge: Bridge,
  { to, script }: Pick<FromTon, 'to' | 'script'>,
): Promise<Offer['arrivals']> {
  const tokens = to.family === 'ton' ? (script?.tokens ?? []) : [];
  if (tokens.some(({ address }) => address === NATIVE))
    throw new RefusedError('A round trip cannot bring TAC itself back. Wrap it first.');

  return Promise.all(
    tokens.map(async (token) => ({
      ...token,
      address: (await mapAddress(bridge, token.address)).ton,
    })),
  );
}
