// A LayerZero V2 packet with an OFT's message in it, and what a plan keeps in order to rebuild one.
import { type Address, concat, encodePacked, type Hex, keccak256, size, slice } from 'viem';
import type { EvmPlan } from '../../../shared/transfer.ts';
import { wordOfAddress } from './contracts.ts';

/** One end of a route, as its contracts describe themselves. */
export type Station = { eid: number; oft: Address; endpoint: Address };

export type OftOrder = {
  origin: Station;
  destination: Station;
  /** The origin's OFT locks tokens. One that burns them needs no allowance. */
  needsApproval: boolean;
  /** For a transfer that was found, whose message may have more than a recipient and an amount. */
  sent?: Pick<Packet, 'nonce' | 'message'>;
};

/** `sender` and `receiver` are the two OFTs, as 32-byte words in lower case. */
export type Packet = {
  nonce: bigint;
  srcEid: number;
  sender: Hex;
  dstEid: number;
  receiver: Hex;
  guid: Hex;
  message: Hex;
};

const VERSION = 1;
const HEADER_BYTES = 113;

/** The recipient's word and the amount. Anything after them is for a contract to be called with. */
export const PLAIN_MESSAGE_BYTES = 40;

/** Null for any other bytes. */
export function parsePacket(bytes: Hex): Packet | null {
  if (size(bytes) < HEADER_BYTES + PLAIN_MESSAGE_BYTES) return null;

  const field = (start: number, end?: number): Hex => slice(bytes.toLowerCase() as Hex, start, end);
  const packet = {
    nonce: BigInt(field(1, 9)),
    srcEid: Number(field(9, 13)),
    sender: field(13, 45),
    dstEid: Number(field(45, 49)),
    receiver: field(49, 81),
    guid: field(81, HEADER_BYTES),
    message: field(HEADER_BYTES),
  };
  return Number(field(0, 1)) === VERSION && packet.guid === guidOf(packet) ? packet : null;
}

export function paymentIn({ message }: Pick<Packet, 'message'>): { to: Hex; amount: bigint } {
  return { to: slice(message, 0, 32), amount: BigInt(slice(message, 32, PLAIN_MESSAGE_BYTES)) };
}

/** The packet of a transfer that got this nonce. The endpoint gives one out only as the send runs. */
export function packetOf({ order, recipient, amount }: EvmPlan<OftOrder>, nonce: bigint): Packet {
  const { origin, destination, sent } = order;
  const header = {
    ...{ nonce, srcEid: origin.eid, sender: wordOfAddress(origin.oft) },
    ...{ dstEid: destination.eid, receiver: wordOfAddress(destination.oft) },
  };
  const message =
    sent?.message ?? encodePacked(['bytes32', 'uint64'], [wordOfAddress(recipient), amount]);

  return { ...header, guid: guidOf(header), message };
}

/** What the destination's endpoint holds of a message that is verified and not yet executed. */
export function payloadHashOf({ guid, message }: Packet): Hex {
  return keccak256(concat([guid, message]));
}

/** It covers the route and the nonce, and not the message. */
function guidOf({
  nonce,
  srcEid,
  sender,
  dstEid,
  receiver,
}: Omit<Packet, 'guid' | 'message'>): Hex {
  return keccak256(
    encodePacked(
      ['uint64', 'uint32', 'bytes32', 'uint32', 'bytes32'],
      [nonce, srcEid, sender, dstEid, receiver],
    ),
  );
}
