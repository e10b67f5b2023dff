import * as fc from 'fast-check';
import { decodeFunctionData, numberToHex, parseAbi } from 'viem';
import { expect, test } from 'vitest';
import { withWord } from '../../src/main/chains/evm/actions/calldata.ts';
import { EXECUTOR, encodeWithHoles } from '../../src/main/desk/payouts/actions/encode.ts';
import { readPayoutFile } from '../../src/main/desk/payouts/import/read-file.ts';
import { parseActions, readActions } from '../../src/shared/actions/read.ts';
import { vocabulary } from '../support/files.ts';

const ADDRESS = '0xF186Dea8b7C383e0cdeaeaa7D862cB3c0D4f1e5c';
const call = (signature: string, ...args: unknown[]) => ({
  do: 'call',
  target: ADDRESS,
  signature,
  args,
});

function check(cells: object) {
  const transfers = [
    { recipient: ADDRESS, amount: '1', token: 'USDC', chain: 'arbitrum', ...cells },
  ];
  return readPayoutFile(JSON.stringify({ transfers }), vocabulary());
}

test.each<[unknown, RegExp]>([
  [{ do: 'lend', amount: 'all' }, /must be a list/],
  [[{ do: 'borrow' }], /"do" must be one of/],
  [[{ do: 'lend' }], /Action 1: amount is missing/],
  [[{ do: 'lend', amount: 'all', slipage: 1 }], /slipage/],
  [[{ do: 'lend', amount: '1e3' }], /exponent/],
  [[{ do: 'lend', amount: 'all', market: 'usdc-vault' }], /not a known aave-v3 market/],
  [[{ do: 'swap', amount: 'all', into: 'PYUSD' }], /"PYUSD" is no address/],
  [[{ do: 'swap', amount: 'all', into: 'DAI', slippageBps: 9000 }], /0 to 5000/],
  [[{ do: 'transfer', amount: 'all', to: ADDRESS.replace('F', 'f') }], /checksum/],
  [[{ do: 'transfer', amount: 'all', split: [{ to: ADDRESS, percent: '99' }] }], /add up to 100/],
  [[call('stake(amount')], /not a function/],
  [[call('f(uint256 a, bool b)', '1')], /exactly these: a, b/],
  [
    [call('f((uint8 x)[2] points)', [['1'], { x: '256' }])],
    /points\[1\].x \(uint8\): "256" is out of range/,
  ],
  [[call('f(uint256 a)', '1.5')], /not a whole number/],
  [[call('f(bytes4 a)', '0x12')], /not 4 bytes/],
  [
    [{ do: 'call', target: ADDRESS, data: '0x12345678', fill: [{ token: 'USDC', argument: 0 }] }],
    /no such argument/,
  ],
  [[{ callType: 1, target: ADDRESS, callData: '0x', payload: '0x12' }], /Swapper's form/],
  [[{ callType: 0, target: '0x1234', callData: '0x' }], /Swapper's form/],
  [{ calls: [{ target: ADDRESS, data: '0x1' }] }, /Omni's form/],
])('bad actions %# are refused with their cause, with no chain to ask', (actions, cause) => {
  expect(check({ actions })).toMatchObject({
    rows: [],
    errors: [{ column: 'actions', message: expect.stringMatching(cause) }],
  });
});

test('a fallback needs actions, and an empty list is plain tokens', () => {
  expect(check({ fallback: ADDRESS }).errors).toMatchObject([{ column: 'fallback' }]);
  expect(check({ actions: [] }).rows[0]).not.toHaveProperty('instructions');
});

test('a number keeps every digit, and a key that is given twice is refused', () => {
  expect(parseActions('[{"do": "wrap", "amount": 1.000000000000000001}]')).toEqual({
    value: [{ do: 'wrap', amount: '1.000000000000000001' }],
  });
  expect(parseActions('[{"do": "wrap", "amount": 1, "amount": 2}]')).toEqual({
    error: expect.stringContaining('twice'),
  });
});

test("Swapper's second type sends all of the native coin, and its first type an exact value", () => {
  const calls = [0, 2].map((callType) => ({
    callType,
    target: ADDRESS,
    value: '1500000000000000000',
    callData: '0xd0e30db0',
  }));
  expect(parseActions(JSON.stringify(calls))).toMatchObject({
    value: [{ value: '1.5' }, { value: 'all' }],
  });
});

test('any JSON at all gives actions or an error, and actions read back as they are', async () => {
  const keys = fc.constantFrom(
    'amount',
    'token',
    'to',
    'split',
    'target',
    'signature',
    'args',
    'abi',
    'data',
    'fill',
    'callType',
    'into',
  );
  const values = fc.oneof(
    fc.jsonValue({ maxDepth: 2 }),
    fc.constantFrom('all', ADDRESS, 'f()', '0x', '1'),
  );
  const action = fc.tuple(
    fc.constantFrom('transfer', 'call', 'swap', 'wrap'),
    fc.dictionary(keys, values, { maxKeys: 3 }),
  );

  await fc.assert(
    fc.property(action, ([kind, fields]) => {
      const parsed = parseActions(JSON.stringify([{ do: kind, ...fields }]));
      expect('value' in parsed ? readActions(parsed.value) : parsed).toEqual(parsed);
    }),
    { seed: 4, numRuns: 3_000 },
  );
});

test('a balance is put in at the right word, however deep it lies among things of any length', async () => {
  const signature =
    'f(string note, (bytes blob, uint128 amount, address who)[] legs, uint256[2] pair)';
  const all = { token: { address: ADDRESS, token: 'T', decimals: 6 }, parts: 1, whole: 1 } as const;
  const leg = fc.tuple(fc.uint8Array({ maxLength: 70 }), fc.boolean(), fc.boolean());

  await fc.assert(
    fc.property(fc.string(), fc.array(leg, { maxLength: 4 }), (note, legs) => {
      const argsWith = (amount: any, executor: any) => [
        note,
        legs.map(([blob, filled, own]) => [
          `0x${Buffer.from(blob).toString('hex')}`,
          filled ? amount : 1n,
          own ? executor : ADDRESS,
        ]),
        [0n, amount],
      ];
      const { data, fills, executorAt } = encodeWithHoles(
        signature,
        argsWith(all, EXECUTOR) as any,
      );

      const executor = numberToHex(9, { size: 20 });
      const filled = [
        ...fills.map(({ at }) => [at, '0x4d']),
        ...executorAt.map((at) => [at, executor]),
      ].reduce((each, [at, word]: any) => withWord(each, at, word), data);
      const { args } = decodeFunctionData({
        abi: parseAbi([`function ${signature}`]),
        data: filled,
      });
      expect([args[0], args[1].map(Object.values), args[2]]).toEqual(argsWith(77n, executor));
    }),
    { seed: 4, numRuns: 100 },
  );
});
