import { randomBytes } from 'node:crypto';
import { beginCell, type Cell } from '@ton/core';
import {
  type Asset,
  type EvmProxyMsg,
  type FeeParams,
  FT,
  type IOperationTracker,
  NFT,
  Origin,
  type SenderAbstraction,
  Simulator,
  TON,
  TONTransactionManager,
} from '@tonappchain/sdk';
import { maxUint256 } from 'viem';
import type { Family } from '../../../shared/families/family.ts';
import { NATIVE_TON, type TonAddress } from '../../../shared/families/ton-address.ts';
import type { TokenAmount } from '../../../shared/transfer.ts';
import { canonical } from '../../chains/ton/snapshot.ts';
import { itemAddressOf } from '../../chains/ton/tokens.ts';
import type { TonMessage } from '../../journal/model/records.ts';
import { mapAddress } from './mapping.ts';
import { type Bridge, viaSdk } from './sdk.ts';
import { type SequencerSimulation, simulateOnTac } from './sequencer.ts';

/** What one operation asks of TAC. With no method, the assets simply go to the target. */
export type TacMessage = {
  account: TonAddress;
  tokenAmounts: readonly TokenAmount<'ton', Family>[];
  message: EvmProxyMsg;
};

export type Quote = { fees: FeeParams; simulation: SequencerSimulation };

type Captured = Parameters<SenderAbstraction['sendShardTransaction']>[0];

const OP_BITS = 32;
const QUERY_ID_BITS = 64;

/** The SDK's is the current second plus a number up to 1,000, so two of a batch are likely to clash. */
export function newShardsKey(): string {
  // The sequencer may read it as a float.
  return `${randomBytes(8).readBigUInt64BE() >> 11n}`;
}

/** Has the sequencer simulate the message on TAC, and returns the fees of a round trip. */
export function quoteTacMessage(bridge: Bridge, tacMessage: TacMessage): Promise<Quote> {
  const key = JSON.stringify([
    tacMessage.account,
    tacMessage.message,
    tacMessage.tokenAmounts.map(({ from, amount, item }) => [from.address, `${amount}`, `${item}`]),
  ]);

  return bridge.ton.once(key, () =>
    viaSdk(async () => {
      const tracker = {
        simulateTACMessage: (params: object) => simulateOnTac(bridge.settings.sequencers, params),
      };
      const { feeParams, simulation } = await new Simulator(
        bridge.sdk,
        tracker as unknown as IOperationTracker,
      ).getSimulationInfo(senderOf(tacMessage.account, []), {
        evmProxyMsg: { ...tacMessage.message },
        assets: await assetsOf(bridge, tacMessage),
        // Without this, a failure is thrown as a bare object. No message is made of a failed one.
        options: { isRoundTrip: true, allowSimulationError: true },
      });
      return { fees: feeParams, simulation: simulation as unknown as SequencerSimulation };
    }),
  );
}

/** The messages that the SDK would send, with our own shards key in them. Nothing is signed or sent. */
export function captureMessages(
  bridge: Bridge,
  tacMessage: TacMessage,
  fees: FeeParams,
  shardsKey: string,
): Promise<TonMessage[]> {
  return viaSdk(async () => {
    const captured: Captured[] = [];
    const unused = undefined as never;
    const evmProxyMsg = { ...tacMessage.message, gasLimit: fees.gasLimit };

    await new TONTransactionManager(bridge.sdk, unused, unused).sendCrossChainTransaction(
      evmProxyMsg,
      senderOf(tacMessage.account, captured),
      {
        evmProxyMsg,
        assets: await assetsOf(bridge, tacMessage),
        // `withoutSimulation` alone would pay for the return, and yet not ask for it.
        options: {
          ...fees,
          isRoundTrip: true,
          withoutSimulation: true,
          validateAssetsBalance: false,
          waitOperationId: false,
        },
      },
    );

    const messages = captured
      .flatMap((each) => each.messages)
      .map(({ address, value, payload }) => ({
        to: canonical(address),
        value,
        bounce: true,
        body: withKey(payload, shardsKey).toBoc().toString('base64'),
      }));
    return ownFirst(tacMessage, messages);
  });
}

/** The SDK puts jettons before items. The first message must be the transfer's own asset's. */
function ownFirst({ tokenAmounts }: TacMessage, messages: TonMessage[]): TonMessage[] {
  const jettons = tokenAmounts.filter(
    ({ from, item }) => item === undefined && from.address !== NATIVE_TON,
  ).length;
  const place = tokenAmounts[0]?.item === undefined ? 0 : jettons;
  return [...messages.slice(place, place + 1), ...messages.toSpliced(place, 1)];
}

/** The SDK's balance check is bypassed, since the desk checks the batch as a whole. */
function senderOf(account: TonAddress, captured: Captured[]): SenderAbstraction {
  const sendShardTransaction: SenderAbstraction['sendShardTransaction'] = async (transaction) => {
    captured.push(transaction);
    return { success: true };
  };

  return {
    getSenderAddress: () => account,
    getBalance: async () => maxUint256,
    getBalanceOf: async () => maxUint256,
    sendShardTransaction,
    sendShardTransactions: (transactions) =>
      Promise.all(transactions.map((each) => sendShardTransaction(each))),
  };
}

/** In base units, from pinned addresses and decimals. Given less, the SDK guesses each of them. */
function assetsOf(bridge: Bridge, { tokenAmounts }: TacMessage): Promise<Asset[]> {
  const { sdk, ton } = bridge;

  return Promise.all(
    tokenAmounts.map(async ({ from: { address, decimals }, amount, item }): Promise<Asset> => {
      if (address === NATIVE_TON) return TON.create(sdk).withRawAmount(amount);

      const origin = (await mapAddress(bridge, address)).origin === 'ton' ? Origin.TON : Origin.TAC;
      if (item !== undefined)
        return new NFT(
          { item: await itemAddressOf(ton, address, item), collection: address, index: item },
          origin,
          sdk,
        );

      // The public way to make one fetches whatever URL the token's metadata names.
      const jetton: FT = Reflect.construct(FT, [address, origin, sdk, decimals]);
      return jetton.withRawAmount(amount);
    }),
  );
}

/** The key is also made the query id, so that no two of our messages are alike. */
function withKey(body: Cell, shardsKey: string): Cell {
  const slice = rekeyed(body, shardsKey).beginParse();
  const op = slice.loadUint(OP_BITS);

  return beginCell()
    .storeUint(op, OP_BITS)
    .storeUint(BigInt(shardsKey), QUERY_ID_BITS)
    .storeSlice(slice.skip(QUERY_ID_BITS))
    .endCell();
}

const JSON_START = Buffer.from('{"evmCall"');

function rekeyed(cell: Cell, shardsKey: string): Cell {
  const slice = cell.beginParse();

  if (
    slice.remainingBits >= 8 * JSON_START.length &&
    slice.preloadBuffer(JSON_START.length).equals(JSON_START)
  ) {
    return beginCell()
      .storeStringTail(JSON.stringify({ ...JSON.parse(slice.loadStringTail()), shardsKey }))
      .endCell();
  }
  return cell.refs
    .reduce((copy, ref) => copy.storeRef(rekeyed(ref, shardsKey)), beginCell().storeBits(cell.bits))
    .endCell();
}
