import { decodeEventLog, type Hex, parseAbi, slice, toEventSelector } from 'viem';
import type { Chain } from '../evm/chain.ts';
import { followLogs } from '../evm/follower.ts';
import { ENDPOINT } from './contracts.ts';

const EVENTS = parseAbi([
  'struct Origin { uint32 srcEid; bytes32 sender; uint64 nonce; }',
  'event PacketSent(bytes encodedPayload, bytes options, address sendLibrary)',
  'event PacketVerified(Origin origin, address receiver, bytes32 payloadHash)',
  'event PacketDelivered(Origin origin, address receiver)',
  'event InboundNonceSkipped(uint32 srcEid, bytes32 sender, address receiver, uint64 nonce)',
]);

type Origin = { srcEid: number; sender: Hex; nonce: bigint };

export type Packet = {
  key: string;
  bytes: Hex;
  origin: Origin;
  dstEid: number;
  receiver: Hex;
  guid: Hex;
  message: Hex;
};

/** What one endpoint has sent, and how far it has got with what others sent to it, by key. */
export type Ledger = { sent: Packet[]; inbound: Map<string, 'verified' | 'ended'> };

export function followEndpoint(chain: Chain): () => Promise<Ledger> {
  return followLogs<Ledger>(chain, {
    addresses: [ENDPOINT],
    topics: EVENTS.map((event) => toEventSelector(event)),
    empty: () => ({ sent: [], inbound: new Map() }),

    apply({ sent, inbound }, log) {
      const { eventName, args } = decodeEventLog({ abi: EVENTS, ...log });
      if (eventName === 'PacketSent') sent.push(packetIn(args.encodedPayload));
      else {
        const key = keyOf('origin' in args ? args.origin : args, args.receiver);
        inbound.set(key, eventName === 'PacketVerified' ? 'verified' : 'ended');
      }
    },
  });
}

function packetIn(bytes: Hex): Packet {
  const origin = {
    nonce: BigInt(slice(bytes, 1, 9)),
    srcEid: Number(slice(bytes, 9, 13)),
    sender: slice(bytes, 13, 45),
  };
  const receiver = slice(bytes, 61, 81);

  return {
    ...{ key: keyOf(origin, receiver), bytes, origin, receiver },
    ...{ dstEid: Number(slice(bytes, 45, 49)), guid: slice(bytes, 81, 113) },
    message: `0x${bytes.slice(2 + 2 * 113)}`,
  };
}

function keyOf({ srcEid, sender, nonce }: Origin, receiver: Hex): string {
  return [srcEid, sender, nonce, receiver].join().toLowerCase();
}
