// The message that TAC's CrossChainLayer takes from TON, in its version 1.
import { type AbiFunction, type Address, encodeAbiParameters, getAbiItem, type Hex } from 'viem';
import type { TonAddress } from '../../../shared/families/ton-address.ts';
import { callTo } from '../evm/contracts.ts';
import type { Call } from '../evm/roles.ts';
import type { Asset, JettonInfo, TacCall } from '../ton/bridge.ts';
import { bridgedAddress, EXECUTOR, LAYER, TON_ITSELF } from './contracts.ts';
import { tacArtifact } from './package.ts';
import { MAX_CALL_GAS } from './terms.ts';

export type InMessage = {
  operationId: Hex;
  caller: TonAddress;
  shardsKey: bigint;
  time: number;
  call: TacCall;
  assets: Asset[];
  /** In nanotons, which the layer mints as wrapped TON. */
  executorFee: bigint;
};

export const VERSION = 1n;

const TON_INFO: JettonInfo = { name: 'Wrapped TON', symbol: 'TON', decimals: 9 };
export const COLLECTION_INFO = { name: 'Practice Pass', symbol: 'PASS', baseURI: '' };

export function receiveCall(message: InMessage): Call {
  const args = [VERSION, encodeInMessage(message), [], EXECUTOR, '0x'];
  return callTo(LAYER, tacArtifact('layer').abi, 'receiveMessage', ...args);
}

export function encodeInMessage(message: InMessage): Hex {
  const { operationId, caller, shardsKey, time, call, assets, executorFee } = message;
  const { abi } = tacArtifact('structs');
  const { inputs } = getAbiItem({ abi, name: '__InMessageV1' }) as AbiFunction;

  const moving = (...kinds: Asset['kind'][]): Movement[] =>
    assets.filter(({ kind }) => kinds.includes(kind)).map(movementOf);

  // The layer creates each of these that does not exist yet.
  const jettons = assets.flatMap((asset) =>
    asset.kind === 'jetton' ? [{ ...asset.info, tvmAddress: asset.master }] : [],
  );
  const collections = assets.flatMap((asset) =>
    asset.kind === 'nft' ? [{ ...COLLECTION_INFO, tvmAddress: asset.collection }] : [],
  );

  return encodeAbiParameters(inputs, [
    {
      ...call,
      operationId,
      caller,
      shardsKey,
      gasLimit: Math.min(call.gasLimit, MAX_CALL_GAS),
      timestamp: BigInt(time),
      evmExecutorFee: movementOf({ kind: 'ton', amount: executorFee }),
      evmValidExecutors: [EXECUTOR],
      mint: moving('ton', 'jetton'),
      unlock: moving('erc20'),
      meta: [{ ...TON_INFO, tvmAddress: TON_ITSELF }, ...jettons],
      mintNFT: moving('nft'),
      unlockNFT: moving('erc721'),
      metaNFT: collections,
    },
  ]);
}

/** An asset as the layer names it, by its contract on TAC. Only an NFT has a `tokenId`. */
export type Movement = { evmAddress: Address; amount: bigint; tokenId?: bigint };

export function movementOf(asset: Asset): Movement {
  switch (asset.kind) {
    case 'ton':
      return { evmAddress: bridgedAddress('token', TON_ITSELF), amount: asset.amount };
    case 'jetton':
      return { evmAddress: bridgedAddress('token', asset.master), amount: asset.amount };
    case 'nft': {
      const evmAddress = bridgedAddress('collection', asset.collection);
      return { evmAddress, tokenId: asset.item, amount: 1n };
    }
    case 'erc20':
      return { evmAddress: asset.token, amount: asset.amount };
    case 'erc721':
      return { evmAddress: asset.token, tokenId: asset.item, amount: 1n };
  }
}
