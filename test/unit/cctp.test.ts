// CCTP's messages, against attestations that Circle's testnet gave.
import { concat, type Hex, slice } from 'viem';
import { describe, expect, test } from 'vitest';
import { attestationAmong } from '../../src/main/rails/cctp/attestations.ts';
import { keyOfBurn, parseMessage, signersOf } from '../../src/main/rails/cctp/message.ts';
import { messagesSchema } from '../../src/main/rails/cctp/service.ts';
import { FIXTURES, recorded } from '../support/recordings.ts';

const ATTESTERS = [
  '0x49fD63506E0D88E07511aD95bAe7B2A31aF98b28',
  '0x8867a67cDa4BC788C6E819BaeaEc60b867865287',
];

const withByteFlipped = (hex: Hex, at: number): Hex => {
  const bytes = Buffer.from(hex.slice(2), 'hex');
  bytes[at]! ^= 1;
  return `0x${bytes.toString('hex')}`;
};

test('a message that is pending, or of an unknown status, has no attestation', () => {
  const messages = [
    {
      status: 'pending_confirmations',
      message: '0x',
      attestation: 'PENDING',
      delayReason: 'insufficient_fee',
    },
    { status: 'complete', message: null, attestation: null },
    { status: 'settled', message: '0x01', attestation: '0x01' },
  ];
  expect(messagesSchema.parse({ messages })).toEqual({
    attested: [],
    pending: 3,
    oddStatus: 'settled',
    delayReason: 'insufficient_fee',
  });
});

describe.skipIf(!FIXTURES)('recorded attestations', () => {
  const replies = () => [
    recorded('cctp/iris-fast-sepolia-to-fuji.json'),
    { messages: [recorded('cctp/iris-message-fast-sepolia-to-base.json')] },
  ];
  const first = () => messagesSchema.parse(replies()[0]).attested[0]!;

  test("each is read as Circle decodes it, and is signed by Circle's two attesters", async () => {
    for (const reply of replies()) {
      const [{ burn, nonce, fee, expirationBlock, bytes, attestation }] = messagesSchema.parse(
        reply,
      ).attested as any;
      const { decodedMessage: header, eventNonce } = reply.messages[0];
      const body = header.decodedMessageBody;

      expect([nonce, burn.destinationDomain]).toEqual([
        eventNonce,
        Number(header.destinationDomain),
      ]);
      expect([burn.amount, burn.maxFee, fee, expirationBlock]).toEqual(
        [body.amount, body.maxFee, body.feeExecuted, body.expirationBlock].map(BigInt),
      );
      expect(BigInt(burn.mintRecipient)).toBe(BigInt(body.mintRecipient));
      expect(await signersOf(bytes, attestation)).toEqual(ATTESTERS);
    }
  });

  test('signatures that are repeated, reversed, cut short or over other bytes do not pass', async () => {
    const { bytes, attestation } = first();
    const [a, b] = [slice(attestation, 0, 65), slice(attestation, 65)];

    for (const signatures of [concat([a, a]), concat([b, a]), slice(attestation, 1)])
      expect(await signersOf(bytes, signatures)).toBeNull();
    expect(await signersOf(withByteFlipped(bytes, 200), attestation)).not.toEqual(ATTESTERS);
  });

  test("a change to any byte but those of Circle's four fields makes it another burn", () => {
    const { bytes, burn } = first();
    const circles = [
      [12, 44],
      [144, 148],
      [312, 376],
    ];

    for (let at = 0; at < 376; at++) {
      const changed = parseMessage(withByteFlipped(bytes, at));
      const isSame = changed !== null && keyOfBurn(changed.burn) === keyOfBurn(burn);
      expect(isSame, `byte ${at}`).toBe(circles.some(([from, to]) => at >= from! && at < to!));
    }
  });

  test('identical burns get a nonce each, and none until all are attested', () => {
    const one = first();
    const all = ['0x03', '0x01', '0x02'].map((nonce) => ({ ...one, nonce: nonce as Hex }));
    const nonceOf = (listed: typeof all, index: number) =>
      attestationAmong(listed, { burn: one.burn, among: { index, count: 3 } })?.nonce;

    expect([0, 1, 2].map((index) => nonceOf(all, index))).toEqual(['0x01', '0x02', '0x03']);
    expect(nonceOf([all[0]!, all[1]!, all[1]!], 0)).toBeUndefined();
    expect(attestationAmong([{ ...one, fee: one.burn.maxFee + 1n }], one)).toBeUndefined();
  });
});
