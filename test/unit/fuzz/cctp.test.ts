import * as fc from 'fast-check';
import { bytesToHex, encodePacked, type Hex, keccak256 } from 'viem';
import { privateKeyToAccount } from 'viem/accounts';
import { expect, test } from 'vitest';
import {
  type Message,
  parseBody,
  parseMessage,
  signersOf,
} from '../../../src/main/rails/cctp/message.ts';
import { messagesSchema } from '../../../src/main/rails/cctp/service.ts';
import { bytesOf, damaged, damagedJson } from './damage.ts';
import { fuzz } from './run.ts';

const reaches = ['read', 'refused'];

const BYTES = Buffer.from(Array.from({ length: 380 }, (_, index) => index % 251));
for (const version of [0, 148]) BYTES.writeUInt32BE(1, version);
const MESSAGE = bytesToHex(BYTES);

const attester = privateKeyToAccount(`0x${'07'.repeat(32)}`);
const ATTESTATION = await attester.sign({ hash: keccak256(MESSAGE) });

/** Packed as Solidity packs it, field after field, where the parser uses offsets. */
function packed({ burn, nonce, finalityThreshold, fee, expirationBlock }: Message): Hex {
  const fields = [
    ['uint32', 1, burn.sourceDomain, burn.destinationDomain],
    ['bytes32', nonce, burn.sender, burn.recipient, burn.destinationCaller],
    ['uint32', burn.minFinalityThreshold, finalityThreshold, 1],
    ['bytes32', burn.burnToken, burn.mintRecipient],
    ['uint256', burn.amount],
    ['bytes32', burn.depositor],
    ['uint256', burn.maxFee, fee, expirationBlock],
    ['bytes', burn.hookData],
  ];
  return encodePacked(
    fields.flatMap(([type, ...values]) => values.map(() => `${type}`)),
    fields.flatMap(([, ...values]) => values),
  );
}

test('any bytes are no message, or one that packs to the same bytes', async () => {
  await fuzz(fc.oneof(damaged(BYTES), bytesOf(0, 500)), { runs: 150, reaches }, (bytes) => {
    const message = parseMessage(bytesToHex(bytes));
    const body = parseBody(bytesToHex(bytes.subarray(148)), 3);
    if (!message) return 'refused';

    const { amount, mintRecipient } = message.burn;
    expect(packed(message)).toBe(bytesToHex(bytes));
    expect(body).toMatchObject({ burn: { amount, mintRecipient }, fee: message.fee });
    return 'read';
  });
});

test("a damaged reply of Circle's never has the attester sign another message", async () => {
  const reply = { messages: [{ status: 'complete', message: MESSAGE, attestation: ATTESTATION }] };
  const whole = JSON.stringify(reply);
  const replies = fc.oneof({ weight: 6, arbitrary: damagedJson(reply) }, fc.constant(whole));
  const examples = [whole.replace(MESSAGE, `0x${'00'.repeat(5_000_000)}z`)];

  await fuzz(replies, { runs: 40, reaches, examples }, async (json) => {
    const [first] = messagesSchema.safeParse(JSON.parse(json)).data?.attested ?? [];
    const signers = first && (await signersOf(first.bytes, first.attestation));
    if (!signers?.includes(attester.address)) return 'refused';

    expect(first?.burn).toEqual(parseMessage(MESSAGE)?.burn);
    return 'read';
  });
});
