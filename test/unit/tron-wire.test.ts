// Our Tron codec and parsers, against tronweb and against recorded replies.

import { createHash } from 'node:crypto';
import * as fc from 'fast-check';
import { utils } from 'tronweb';
import { describe, expect, test } from 'vitest';
import { accountSchema } from '../../src/main/chains/tron/account.ts';
import { callSchema, tokenCall } from '../../src/main/chains/tron/contracts.ts';
import { broadcastSchema } from '../../src/main/chains/tron/driver.ts';
import { movesIn, TRANSFER } from '../../src/main/chains/tron/logs.ts';
import { encodeRaw, encodeSigned } from '../../src/main/chains/tron/protobuf.ts';
import { infoSchema, toReceipt, transactionSchema } from '../../src/main/chains/tron/receipts.ts';
import { sentSchema } from '../../src/main/chains/tron/sent.ts';
import { tronAddressOf } from '../../src/shared/families/tron.ts';
import { FIXTURES, recorded } from '../support/recordings.ts';

const USDT = 'TR7NHqjeKQxGTCi8q8ZY4pL8otSzgjLj6t';
const PAYEE = 'TEFik7dGm6r5Y1Af9mGwnELuJLa1jXDDUB';
const PAYEE_HEX = '2efffc7686e54ab669a1cdb1e2cc17cf4b4eca96';

/** From a transaction as a node writes it in JSON. */
function encoded({
  ref_block_bytes,
  ref_block_hash,
  expiration,
  timestamp,
  fee_limit,
  contract,
}: any): Buffer {
  const { owner_address, contract_address, data } = contract[0].parameter.value;
  return encodeRaw({
    referenceBlock: `${ref_block_bytes.padStart(16, '0')}${ref_block_hash.padEnd(48, '0')}`,
    ...{ expiration, timestamp, feeLimit: BigInt(fee_limit), data: `0x${data}` },
    owner: tronAddressOf(owner_address),
    contract: tronAddressOf(contract_address),
  });
}

test('tronweb encodes any call to the same bytes as we do', () => {
  const hex = (least: number, most = least) =>
    fc
      .uint8Array({ minLength: least, maxLength: most })
      .map((bytes) => Buffer.from(bytes).toString('hex'));
  const whole = fc.integer({ min: 1, max: 2 ** 45 });

  fc.assert(
    fc.property(
      hex(2),
      hex(8),
      hex(20),
      hex(4, 900),
      whole,
      whole,
      fc.nat(),
      (bytes, hash, owner, data, expiration, timestamp, fee_limit) => {
        const value = { owner_address: `41${owner}`, contract_address: `41${PAYEE_HEX}`, data };
        const type_url = 'type.googleapis.com/protocol.TriggerSmartContract';
        const raw_data = {
          ...{ ref_block_bytes: bytes, ref_block_hash: hash, expiration, timestamp, fee_limit },
          contract: [{ type: 'TriggerSmartContract', parameter: { value, type_url } }],
        };

        const theirs = utils.transaction.txPbToRawDataHex(
          utils.transaction.txJsonToPb({ raw_data }),
        );
        expect(encoded(raw_data).toString('hex')).toBe(theirs.toLowerCase());
      },
    ),
    { seed: 17 },
  );
});

test('an address in calldata has 20 bytes, and the 41 in a log is ignored', () => {
  const word = (hex: string) => `0x${hex.padStart(64, '0')}` as const;
  const log = { address: USDT, topics: [TRANSFER, word(PAYEE_HEX), word(`41${PAYEE_HEX}`)] };

  expect(tokenCall('transfer', USDT, PAYEE, 1n).data).toBe(
    `0xa9059cbb${word(PAYEE_HEX).slice(2)}${word('1').slice(2)}`,
  );
  expect(
    movesIn([
      { ...log, data: word('64') },
      { ...log, data: word('0') },
    ]),
  ).toEqual([{ token: USDT, from: PAYEE, to: PAYEE, amount: 100n }]);
});

test.each([
  [
    "java-tron's",
    {
      result: { result: true, message: 'REVERT opcode executed' },
      transaction: { ret: [{ ret: 'FAILED' }] },
    },
  ],
  [
    "java-tron's, with no message,",
    { result: { result: true }, transaction: { ret: [{ ret: 'FAILED' }] } },
  ],
  ["its documentation's", { result: { code: 'CONTRACT_EXE_ERROR', message: '524556455254' } }],
])('%s form of a reverted simulation is a failure', (_, reply) => {
  expect(callSchema.parse(reply).error).toMatch(/revert/i);
});

test("a node's own trouble is not taken for a call's result", () => {
  expect(callSchema.safeParse({ result: { code: 'OTHER_ERROR' } }).success).toBe(false);
  expect(callSchema.safeParse({}).success).toBe(false);
});

// The messages are those of java-tron's Wallet and TriggerConstantContractServlet.
const THROWN = 'class org.tron.core.vm.program.Program$';

test.each([
  ['CONTRACT_VALIDATE_ERROR', 'Smart contract is not exist.', true],
  ['CONTRACT_VALIDATE_ERROR', 'this node does not support constant', false],
  ['OTHER_ERROR', `${THROWN}IllegalOperationException : Invalid operation code: opCode[fe];`, true],
  ['OTHER_ERROR', `${THROWN}OutOfTimeException : CPU timeout for 'SLOAD' operation`, false],
])('%s with "%s" is about the call: %s', (code, text, isAboutCall) => {
  for (const message of [text, Buffer.from(text).toString('hex')])
    expect(Boolean(callSchema.safeParse({ result: { code, message } }).data?.error)).toBe(
      isAboutCall,
    );
});

describe.skipIf(!FIXTURES)('recorded replies', () => {
  test.each(['trc20-transfer', 'transaction_token_transfer'])(
    '%s is encoded to its own bytes and id',
    (name) => {
      const { raw_data, raw_data_hex, txID } = recorded(`tron/${name}.json`);
      const raw = encoded(raw_data);

      expect(raw.toString('hex')).toBe(raw_data_hex);
      expect(createHash('sha256').update(raw).digest('hex')).toBe(txID);
    },
  );

  test('a transfer of USDT is the call that we make, and has the size that it was charged for', () => {
    const reply = recorded('tron/trc20-transfer.json');
    const signed = encodeSigned(encoded(reply.raw_data), Buffer.from(reply.signature[0], 'hex'));

    expect(transactionSchema.parse(reply).call).toEqual(
      tokenCall('transfer', USDT, PAYEE, 10_000n),
    );
    // A node adds 64 bytes for the result.
    expect(signed.length + 64).toBe(reply.net_usage);
  });

  test('a payment of TRX has the bytes that mainnet took, and is read back', () => {
    const reply = recorded('tron/transaction_coin_transfer.json');
    const { ref_block_bytes: bytes, ref_block_hash: hash, expiration, timestamp } = reply.raw_data;
    const [{ from: owner, to, amount }] = sentSchema.parse(reply).moves as [any];
    const referenceBlock = `${bytes.padStart(16, '0')}${hash.padEnd(48, '0')}`;

    const raw = encodeRaw({
      referenceBlock,
      expiration,
      timestamp,
      owner,
      to,
      amount,
      feeLimit: 0n,
    });
    expect(raw.toString('hex')).toBe(reply.raw_data_hex);
  });

  test('an account, a balance, a receipt and both answers to a broadcast are read', () => {
    expect(accountSchema.parse(recorded('tron/balance_coin.json'))).toEqual({
      balance: 2_928_601_454n,
      createdAt: 1_688_690_673,
      lastSentAt: 1_750_796_031,
      obeysOwnKey: true,
    });

    const { output, error } = callSchema.parse(recorded('tron/balance_token.json'));
    expect([BigInt(output), error]).toEqual([136_389_002n, null]);

    const receipt = toReceipt(
      infoSchema.parse(recorded('tron/transaction_coin_transfer_receipt.json')),
      true,
    );
    expect(receipt).toMatchObject({ error: null, fee: 1_100_000n, block: 75_772_270, moves: [] });
    expect(
      transactionSchema.parse(recorded('tron/transaction_coin_transfer.json')).call,
    ).toBeNull();

    expect(broadcastSchema.parse(recorded('tron/transaction_broadcast_success.json'))).toBeNull();
    expect(broadcastSchema.parse(recorded('tron/transaction_broadcast_error.json'))).toMatch(
      /^CONTRACT_VALIDATE_ERROR, .*Cannot transfer TRX to yourself/,
    );
  });
});
