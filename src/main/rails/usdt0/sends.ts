// What left the origin: each `OFTSent` log, with the packet that the endpoint logged for it.
import { type Address, decodeAbiParameters, decodeEventLog, type Hex, toEventSelector } from 'viem';
import type { Log } from '../../chains/evm/logs.ts';
import { OFT_SENT, PACKET_SENT, wordOfAddress } from './contracts.ts';
import { type Packet, parsePacket, type Station } from './packet.ts';

export type Send = { tx: Hex; sender: Address; spent: bigint; packet: Packet };

const [SENT, PACKET] = [toEventSelector(OFT_SENT), toEventSelector(PACKET_SENT)];

/** Every application on a chain shares its endpoint, so only the packets of this OFT count. */
export function sendsAmong(logs: readonly Log[], { oft, endpoint }: Station): Send[] {
  const packets = new Map<Hex, Packet>();
  for (const { address, topics, data } of logs) {
    if (address !== endpoint || topics[0] !== PACKET) continue;

    const packet = parsePacket(decodeAbiParameters(PACKET_SENT.inputs, data)[0]);
    if (packet?.sender === wordOfAddress(oft)) packets.set(packet.guid, packet);
  }

  return logs.flatMap(({ address, topics, data, tx }) => {
    if (address !== oft || topics[0] !== SENT) return [];

    const { args } = decodeEventLog({ abi: [OFT_SENT], topics: topics as [Hex, ...Hex[]], data });
    const packet = packets.get(args.guid);
    return packet ? { tx, sender: args.fromAddress, spent: args.amountSentLD, packet } : [];
  });
}
