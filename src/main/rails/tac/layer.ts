// TAC's side of the bridge, which needs none of TON's libraries.
import {
  type Address,
  decodeFunctionResult,
  encodeAbiParameters,
  encodeFunctionData,
  getAbiItem,
  type Hex,
  keccak256,
  parseAbi,
  parseAbiParameters,
  stringToHex,
} from 'viem';
import { must } from '../../../shared/collections.ts';
import type { Config } from '../../../shared/config.ts';
import { RefusedError } from '../../../shared/errors.ts';
import { addressRead, type Call, numberRead, type Read } from '../../chains/evm/call.ts';
import { readAll } from '../../chains/evm/multicall.ts';
import { addressOfOwn, type Deployment } from '../../chains/evm/own-contracts.ts';
import type { Reverts } from '../../chains/evm/revert.ts';
import type { Snapshot } from '../../chains/evm/snapshot.ts';
import type { TacConfig } from './definition.ts';

export type OutMessage = {
  shardsKey: bigint;
  target: string;
  protocolFee: bigint;
  executorFee: bigint;
  executors: readonly string[];
  token: Address;
  amount: bigint;
};

const ABI = parseAbi([
  'function getAddressSetting(bytes32 key) view returns (address)',
  'function getTrustedTVMExecutors() view returns (string[])',
  'function getProtocolFee() view returns (uint256)',
  'function sendMessage(uint256 version, bytes message) payable',
  'function getVersion() view returns (uint256)',
  'event InMessageProcessed(bytes32 operationId)',
  'event AppLayerCallErrorEvent(bytes32 operationId, bytes reason)',
  'event OutMessageProcessed(uint64 shardsKey, bytes32 operationId, address caller, string target, string payload, uint256 protocolFee, uint256 executorFee, string[] executors, (address token, uint256 amount)[] burned, (address token, uint256 amount)[] locked, (address, uint256, uint256)[] itemsBurned, (address, uint256, uint256)[] itemsLocked)',
]);

const OUT_MESSAGE = parseAbiParameters(
  '(uint64 shardsKey, string target, string payload, uint256 protocolFee, uint256 executorFee, string[] executors, (address token, uint256 amount)[] tokens, (address, uint256, uint256)[] items)',
);

export const IN_MESSAGE_PROCESSED = getAbiItem({ abi: ABI, name: 'InMessageProcessed' });

export const CALL_FAILED = getAbiItem({ abi: ABI, name: 'AppLayerCallErrorEvent' });
export const OUT_MESSAGE_PROCESSED = getAbiItem({ abi: ABI, name: 'OutMessageProcessed' });

const inner =
  (index: number) =>
  (args: readonly unknown[]): Hex =>
    args[index] as Hex;

export const REVERTS: Reverts = [
  { signature: 'AppLayerCallError(bytes32,bytes)', meaning: inner(1) },
  { signature: 'ProxyCallError(bytes)', meaning: inner(0) },
  { signature: 'TargetIsNotTacProxy(address)', meaning: 'the recipient is not a TAC proxy' },
  { signature: 'InsufficientFeeAmount(uint256,uint256)', meaning: "TAC's protocol fee has risen" },
  {
    signature: 'InsufficientNativeAttached(uint256,uint256)',
    meaning: 'too little TAC is attached for the fees',
  },
  {
    signature: 'BridgeAmountToBig(address,uint256)',
    meaning: 'the amount is more than TON can hold',
  },
];

export function settingsOf({ rails }: Config): TacConfig {
  if (!rails.tac) throw new RefusedError('config.json no longer has rails.tac.');
  return rails.tac;
}

export async function readLayer(chain: Snapshot, { settings }: TacConfig): Promise<Address> {
  const args = [keccak256(stringToHex('CrossChainLayerAddress'))] as const;
  const read = addressRead(
    settings.tac,
    encodeFunctionData({ abi: ABI, functionName: 'getAddressSetting', args }),
  );
  return must((await readAll(chain, [read]))[0]);
}

export async function readSendingTerms(
  chain: Snapshot,
  { settings }: TacConfig,
  layer: Address,
): Promise<Pick<OutMessage, 'protocolFee' | 'executors'>> {
  const trusted = { abi: ABI, functionName: 'getTrustedTVMExecutors' } as const;
  const [[protocolFee], [executors]] = await Promise.all([
    readAll(chain, [
      numberRead(layer, encodeFunctionData({ abi: ABI, functionName: 'getProtocolFee' })),
    ]),
    readAll(chain, [
      {
        to: settings.tac,
        data: encodeFunctionData(trusted),
        size: 64,
        decode: (data) => decodeFunctionResult({ ...trusted, data }),
      },
    ]),
  ]);
  return { protocolFee: must(protocolFee), executors: must(executors) };
}

/** Only a TAC proxy answers this. */
export function proxyVersionOf(address: Address): Read<bigint> {
  return numberRead(address, encodeFunctionData({ abi: ABI, functionName: 'getVersion' }));
}

export function sendToTon(layer: Address, { token, amount, ...message }: OutMessage): Call {
  const encoded = encodeAbiParameters(OUT_MESSAGE, [
    { ...message, payload: '', tokens: [{ token, amount }], items: [] },
  ]);
  const data = encodeFunctionData({ abi: ABI, functionName: 'sendMessage', args: [1n, encoded] });
  return { to: layer, data, value: message.protocolFee + message.executorFee };
}

export function actionProxyFor(layer: Address): Required<Deployment> & { address: Address } {
  const args = encodeAbiParameters(parseAbiParameters('address, address'), [
    layer,
    addressOfOwn('ActionRunner'),
  ]);
  return { name: 'TacActionProxy', args, address: addressOfOwn('TacActionProxy', args) };
}
