import { pad } from 'viem';
import { describe, expect, test } from 'vitest';
import {
  packetOf,
  parsePacket,
  payloadHashOf,
  paymentIn,
} from '../../src/main/rails/usdt0/packet.ts';
import { FIXTURES, recorded } from '../support/recordings.ts';

describe.skipIf(!FIXTURES)("a packet from LayerZero's own OFT and endpoint", () => {
  const read = () => recorded('cctp/oft-packet.json');

  test('is parsed, and is rebuilt from its terms and its nonce', () => {
    const { encodedPayload, nonce, srcEid, dstEid, guid, to, amount, inboundPayloadHash } = read();
    const packet = parsePacket(encodedPayload)!;

    expect(packet).toMatchObject({ nonce: BigInt(nonce), srcEid, dstEid, guid });
    expect(paymentIn(packet)).toEqual({ to: pad(to), amount: BigInt(amount) });
    expect(payloadHashOf(packet)).toBe(inboundPayloadHash);

    const order = {
      origin: { eid: srcEid, oft: packet.sender },
      destination: { eid: dstEid, oft: packet.receiver },
    };
    expect(packetOf({ order, recipient: to, amount: BigInt(amount) } as any, 1n)).toEqual(packet);
  });

  test.each([
    ['another version', (bytes: string) => bytes.replace('0x01', '0x02')],
    ["a guid that is not its header's", (bytes: string) => bytes.replace('7595', '7596')],
    ['no whole amount', (bytes: string) => bytes.slice(0, -2)],
  ])('is refused with %s', (_, change) => {
    expect(parsePacket(change(read().encodedPayload) as `0x${string}`)).toBeNull();
  });
});
