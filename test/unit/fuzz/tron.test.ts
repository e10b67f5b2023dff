import * as fc from 'fast-check';
import { utils } from 'tronweb';
import { expect, test } from 'vitest';
import { tokenCall } from '../../../src/main/chains/tron/contracts.ts';
import { decodeHeader, decodeTransaction } from '../../../src/main/chains/tron/decode.ts';
import { tronEvidence } from '../../../src/main/chains/tron/evidence.ts';
import { encodeRaw, field, integer, varint } from '../../../src/main/chains/tron/protobuf.ts';
import { NATIVE_TRX, tronAddressOf } from '../../../src/shared/families/tron.ts';
import { bytesOf, damaged } from './damage.ts';
import { fuzz, unlessRefused } from './run.ts';
import { AMOUNT, TRON, tronLeafOf } from './samples.ts';

const LEAF = tronLeafOf(TRON.raw);
const HEADER = Buffer.concat([
  field(2, Buffer.alloc(32)),
  integer(7, 9),
  field(9, Buffer.alloc(21)),
]);

test('any payment decodes to what was encoded, and tronweb reads the same call', async () => {
  const address = bytesOf(20).map((bytes) => tronAddressOf(bytes.toString('hex')));
  const payments = fc.record({
    ...{ from: address, to: address, token: fc.oneof(address, fc.constant(NATIVE_TRX)) },
    amount: fc.bigInt(0n, 2n ** 63n - 1n),
  });

  await fuzz(payments, { runs: 20, reaches: ['coin', 'token'] }, (payment) => {
    const { from, to, token, amount } = payment;
    const call = token === NATIVE_TRX ? null : tokenCall('transfer', token, to, amount);
    const raw = encodeRaw({
      ...{ referenceBlock: 'ab'.repeat(32), expiration: 2, timestamp: 1, feeLimit: 1n },
      ...{ owner: from, ...(call ?? { to, amount }) },
    });
    expect(decodeTransaction(tronLeafOf(raw)).payment).toEqual(payment);
    if (!call) return 'coin';

    const theirs: any = utils.deserializeTx.deserializeTransaction(
      'TriggerSmartContract',
      raw.toString('hex'),
    );
    const { owner_address, contract_address, data } = theirs.contract[0].parameter.value;
    expect([owner_address, contract_address].map(utils.address.fromHex)).toEqual([from, token]);
    expect(`0x${data.toLowerCase()}`).toBe(call.data);
    return 'token';
  });
});

test.each([
  ['transaction', decodeTransaction, fc.oneof(damaged(LEAF), damaged(TRON.raw).map(tronLeafOf))],
  ['header', decodeHeader, damaged(HEADER)],
])('any bytes are a %s, or are refused by name', async (_, decode, near) => {
  const examples = [Buffer.alloc(0), Buffer.of(0x0a), Buffer.alloc(11, 0xff)];
  await fuzz(
    fc.oneof(near, bytesOf(0, 200)),
    { runs: 150, reaches: ['read', 'refused'], examples },
    async (bytes) => ((await unlessRefused<object>(() => decode(bytes))) ? 'read' : 'refused'),
  );
});

test('a field whose number overflows is not taken for another', () => {
  const alias = Buffer.concat([HEADER, varint(2 ** 32 + 8 * 7), varint(666)]);
  expect(() => decodeHeader(alias)).toThrow('a field is malformed');
});

test('damaged bytes never show another payment under the same id', async () => {
  const parties = { chainId: 1, holders: [], tokens: [] };
  const paid = { token: TRON.token, from: TRON.owner, to: TRON.payee, amount: AMOUNT };
  const leaves = fc.oneof(
    damaged(LEAF),
    damaged(integer(3, 1)).map((rest) => Buffer.concat([LEAF, field(2, rest)])),
  );

  await fuzz(leaves, { runs: 100, reaches: ['read', 'refused'] }, async (leaf) => {
    const proof = { family: 'tron', transaction: leaf.toString('hex'), inclusion: null } as const;
    const shown = await unlessRefused(() => tronEvidence.check(TRON.id, proof, parties));
    for (const payment of shown?.payments ?? []) expect(payment).toEqual(paid);
    return shown ? 'read' : 'refused';
  });
});
