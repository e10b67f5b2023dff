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
import type { Reverts } from '../../chains/evm/revert.ts';

const ORIGIN = 'struct Origin { uint32 srcEid; bytes32 sender; uint64 nonce; }';

const ABI = parseAbi([
  ORIGIN,
  'struct SendParam { uint32 dstEid; bytes32 to; uint256 amountLD; uint256 minAmountLD; bytes extraOptions; bytes composeMsg; bytes oftCmd; }',
  'struct MessagingFee { uint256 nativeFee; uint256 lzTokenFee; }',

  // The OFT's.
  'function token() view returns (address)',
  'function approvalRequired() view returns (bool)',
  'function sharedDecimals() view returns (uint8)',
  'function endpoint() view returns (address)',
  'function peers(uint32 eid) view returns (bytes32)',
  'function quoteSend(SendParam param, bool payInLzToken) view returns (MessagingFee)',
  'function send(SendParam param, MessagingFee fee, address refundAddress) payable',
  'function lzReceive(Origin origin, bytes32 guid, bytes message, address executor, bytes extraData) payable',

  // The endpoint's.
  'function eid() view returns (uint32)',
  'function inboundPayloadHash(address receiver, uint32 srcEid, bytes32 sender, uint64 nonce) view returns (bytes32)',
  'function lazyInboundNonce(address receiver, uint32 srcEid, bytes32 sender) view returns (uint64)',
  'function inboundNonce(address receiver, uint32 srcEid, bytes32 sender) view returns (uint64)',
]);

/** The endpoint's, which takes other arguments than the OFT's of that name. */
export const EXECUTE_ABI = parseAbi([
  ORIGIN,
  'function lzReceive(Origin origin, address receiver, bytes32 guid, bytes message, bytes extraData) payable',
]);

export const OFT_SENT = parseAbiItem(
  'event OFTSent(bytes32 indexed guid, uint32 dstEid, address indexed fromAddress, uint256 amountSentLD, uint256 amountReceivedLD)',
);

export const OFT_RECEIVED = parseAbiItem(
  'event OFTReceived(bytes32 indexed guid, uint32 srcEid, address indexed toAddress, uint256 amountReceivedLD)',
);

export const PACKET_SENT = parseAbiItem(
  'event PacketSent(bytes encodedPayload, bytes options, address sendLibrary)',
);

/** Each way in which the endpoint is done with a message. The first is also logged by a payment. */
export const ENDINGS = parseAbi([
  'event PacketDelivered((uint32 srcEid, bytes32 sender, uint64 nonce) origin, address receiver)',
  'event InboundNonceSkipped(uint32 srcEid, bytes32 sender, address receiver, uint64 nonce)',
  'event PacketBurnt(uint32 srcEid, bytes32 sender, address receiver, uint64 nonce, bytes32 payloadHash)',
]);

export const REVERTS: Reverts = [
  {
    signature: 'LZ_InsufficientFee(uint256,uint256,uint256,uint256)',
    meaning: "LayerZero's fee has risen above what was planned",
  },
  { signature: 'SlippageExceeded(uint256,uint256)', meaning: 'less than the amount would arrive' },
  { signature: 'LZ_InvalidNonce(uint64)', meaning: 'an earlier message is not verified yet' },
  {
    signature: 'LZ_PayloadHashNotFound(bytes32,bytes32)',
    meaning: 'its message is not verified, or has been executed already',
  },
  { signature: 'NoPeer(uint32)', meaning: 'the OFT does not serve the other chain' },
  { signature: 'OnlyPeer(uint32,bytes32)', meaning: 'the OFT does not trust the sending contract' },
  {
    signature: 'Transfer_NativeFailed(address,uint256)',
    meaning: 'the account refuses the unused part of the fee',
  },
];

type Invocation = Omit<EncodeFunctionDataParameters<typeof ABI>, 'abi'>;

/** A call of an OFT or an endpoint. */
export function callOf(to: Address, call: Invocation): Call {
  const parameters = { abi: ABI, ...call } as EncodeFunctionDataParameters<typeof ABI>;
  return { to, data: encodeFunctionData(parameters) };
}

export function numberView(contract: Address, call: Invocation): Read<bigint> {
  return numberRead(contract, callOf(contract, call).data);
}

export function addressView(contract: Address, call: Invocation): Read<Address> {
  return addressRead(contract, callOf(contract, call).data);
}

export function wordOfAddress(address: string): Hex {
  return pad(address.toLowerCase() as Hex);
}
