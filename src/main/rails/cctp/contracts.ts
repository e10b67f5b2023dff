import {
  type Address,
  type EncodeFunctionDataParameters,
  encodeFunctionData,
  type Hex,
  pad,
  parseAbi,
  parseAbiItem,
} from 'viem';
import { addressRead, type Call, numberRead, type Read } from '../../chains/evm/call.ts';

const ABI = parseAbi([
  'function depositForBurn(uint256 amount, uint32 destinationDomain, bytes32 mintRecipient, address burnToken, bytes32 destinationCaller, uint256 maxFee, uint32 minFinalityThreshold)',
  'function remoteTokenMessengers(uint32 domain) view returns (bytes32)',
  'function localMinter() view returns (address)',
  'function getLocalToken(uint32 remoteDomain, bytes32 remoteToken) view returns (address)',
  'function receiveMessage(bytes message, bytes attestation)',
  'function localDomain() view returns (uint32)',
  'function paused() view returns (bool)',
  'function usedNonces(bytes32 nonce) view returns (uint256)',
  'function signatureThreshold() view returns (uint256)',
  'function isEnabledAttester(address attester) view returns (bool)',
]);

export const MESSAGE_SENT = parseAbiItem('event MessageSent(bytes message)');

export const BURNT = parseAbiItem(
  'event DepositForBurn(address indexed burnToken, uint256 amount, address indexed depositor, bytes32 mintRecipient, uint32 destinationDomain, bytes32 destinationTokenMessenger, bytes32 destinationCaller, uint256 maxFee, uint32 indexed minFinalityThreshold, bytes hookData)',
);

export const MESSAGE_RECEIVED = parseAbiItem(
  'event MessageReceived(address indexed caller, uint32 sourceDomain, bytes32 indexed nonce, bytes32 sender, uint32 indexed finalityThresholdExecuted, bytes messageBody)',
);

type Invocation = Omit<EncodeFunctionDataParameters<typeof ABI>, 'abi'>;

/** A call of the messenger, the minter or the transmitter. */
export function callOf(to: string, call: Invocation): Call {
  const data = encodeFunctionData({ abi: ABI, ...call } as EncodeFunctionDataParameters<
    typeof ABI
  >);
  return { to: to as Address, data };
}

export function numberView(contract: string, call: Invocation): Read<bigint> {
  const { to, data } = callOf(contract, call);
  return numberRead(to, data);
}

export function addressView(contract: string, call: Invocation): Read<Address> {
  const { to, data } = callOf(contract, call);
  return addressRead(to, data);
}

export function wordOfAddress(address: string): Hex {
  return pad(address.toLowerCase() as Hex);
}
