import { createHash } from 'node:crypto';
import { Address } from '@ton/core';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { digestOf, readPayoutFile } from '../../src/main/desk/payouts/import/read-file.ts';
import { decodeFile } from '../../src/shared/file-text.ts';
import { PRACTICE_TON_CHAINS } from '../../src/shared/practice-network.ts';
import { vocabulary } from '../support/files.ts';

const A = '0xF186Dea8b7C383e0cdeaeaa7D862cB3c0D4f1e5c';
const HEADER = 'recipient,amount,token,chain';

const read = (...lines: string[]) => readPayoutFile(lines.join('\n'), vocabulary());
const placesOf = (...lines: string[]) =>
  read(...lines).errors.map(({ line, column }) => [line, column]);

test('every bad row is reported with its line, column and cause', () => {
  const { errors, rows } = read(
    HEADER,
    `${A},1.0000001,USDC,base`,
    `${A},1e3,USDC,base`,
    `${A},0,USDC,base`,
    `${A},-1,USDC,base`,
    `${A.replace('F186', 'f186')},1,USDC,base`,
    `0x${'0'.repeat(40)},1,USDC,base`,
    `${A},1,USDT,base`,
    `${A},1,USDC,mars`,
    ',x,constructor,__proto__',
    `${A},1,USDC,base`,
  );

  const cause = (pattern: RegExp) => expect.stringMatching(pattern);
  expect(errors.map(({ line, column, message }) => [line, column, message])).toEqual([
    [2, 'amount', cause(/more decimals than the token's 6/)],
    [3, 'amount', cause(/exponent/)],
    [4, 'amount', cause(/zero/)],
    [5, 'amount', cause(/negative/)],
    [6, 'recipient', cause(/checksum/)],
    [7, 'recipient', cause(/zero address/)],
    [8, 'token', cause(/"USDT" is not a known token on base/)],
    [9, 'chain', cause(/"mars" is not a known chain/)],
    [10, 'recipient', cause(/missing/)],
    [10, 'chain', cause(/not a known chain/)],
    [10, 'token', cause(/not a known token/)],
    [10, 'amount', cause(/not an amount/)],
  ]);
  expect(rows.map(({ line }) => line)).toEqual([11]);
});

test.each([
  ['a byte order mark and CRLF', `\uFEFF${HEADER}\r\n${A},12.5,USDC,base\r\n`],
  ['old Mac line ends', `${HEADER}\r${A},12.5,USDC,base\r`],
  ['semicolons', `recipient;amount;token;chain\n${A};12.5;USDC;base`],
  ['tabs', `recipient\tmemo\tamount\ttoken\tchain\n${A}\t\t12.5\tUSDC\tbase`],
  [
    'quotes and spaces',
    `"Recipient", "Amount" ,Token,CHAIN\n "${A.toLowerCase()}", "12.50" , usdc ,Base`,
  ],
  ['blank and empty rows', `\n${HEADER},\n,,,,\n${A},12.5,USDC,base,\n\n`],
  [
    'JSON',
    `{"transfers": [{"recipient": "${A}", "amount": 12.5, "token": "USDC", "chain": "base", "memo": null, "actions": []}]}`,
  ],
])('a file with %s is the same file', (_, text) => {
  const { rows, errors, warnings } = read(text);

  expect({ errors, warnings }).toEqual({ errors: [], warnings: [] });
  expect(digestOf(rows)).toBe(digestOf(read(HEADER, `${A},12.5,USDC,base`).rows));
});

test('the digest that journals store for a file does not change', () => {
  const { rows } = read(`${HEADER},reference,memo`, `${A},12.5,USDC,base,INV-1,Rent`);
  const content = `["${A}","12500000","USDC","base",[["reference","INV-1"],["memo","Rent"]]]`;

  expect(digestOf(rows)).toBe(createHash('sha256').update(content).digest('hex'));
});

test('lines are counted through blank rows and memos of several lines', () => {
  expect(
    placesOf(`${HEADER},memo`, '', `${A},1,USDC,base,"two`, 'lines"', `${A},x,USDC,base,`),
  ).toEqual([[5, 'amount']]);
});

test('a thousands comma cannot shift cells and be paid as a smaller amount', () => {
  expect(placesOf('recipient,token,chain,amount,memo', `${A},USDC,base,1,000,`)).toEqual([
    [2, null],
  ]);
});

test('a thousands point in a file with semicolons is not paid as a thousandth', () => {
  const lines = (...amounts: string[]) =>
    [HEADER, ...amounts.map((each) => `${A},${each},USDC,base`)].map((line) =>
      line.replaceAll(',', ';'),
    );

  expect(placesOf(...lines('12.500', '40'))).toEqual([[2, 'amount']]);
  expect(read(...lines('12.500', '40.25')).rows[0]).toMatchObject({ amount: 12_500_000n });
});

test('a stray quote mark cannot swallow the rows after it', () => {
  const rest = [`${A},2,USDC,base,`, `${A},3,USDC,base,12"`];

  expect(placesOf(`${HEADER},memo`, `${A},1,USDC,base,"open`, ...rest)).toEqual([[2, null]]);
  expect(placesOf(`${HEADER},memo`, `${A},x,USDC,base,`, `${A},1,USDC,base,"open`)).toEqual([
    [2, 'amount'],
    [3, null],
  ]);
});

test('a missing or doubled column is an error, and an unknown one a warning', () => {
  expect(placesOf('recipient,amount,token', `${A},1,USDC`)).toEqual([[1, 'chain']]);
  expect(placesOf(`${HEADER},Amount`, `${A},1,USDC,base,2`)).toEqual([[1, 'amount']]);
  expect(read(`${HEADER},refrence`, `${A},1,USDC,base,X`).warnings).toMatchObject([
    { column: 'refrence' },
  ]);
});

test('two references that look alike are one reference', () => {
  const lines = ['Café 1', 'Cafe\u0301\u00a01', 'Caf\u200bé 1'].map(
    (name) => `${A},1,USDC,base,${name}`,
  );

  expect(read(`${HEADER},reference`, ...lines).errors).toMatchObject([
    { line: 3, message: expect.stringContaining('on line 2 too') },
    { line: 4, message: expect.stringContaining('invisible') },
  ]);
});

test('a JSON number keeps every digit, and a JSON row has its line', () => {
  const transfer = (amount: string) =>
    `{"recipient": "${A}", "amount": ${amount}, "token": "DAI", "chain": "ethereum"}`;
  const { rows, errors } = read(
    '{"transfers": [',
    `${transfer('1234567.123456789012345678')},`,
    transfer('1e3'),
    ']}',
  );

  expect(rows).toMatchObject([{ line: 2, amount: 1_234_567_123_456_789_012_345_678n }]);
  expect(errors).toMatchObject([{ line: 3, column: 'amount' }]);
});

test.each([
  ['', /no transfers/],
  [HEADER, /no transfers/],
  ['{"transfers": [', /not valid JSON/],
  ['{"payments": []}', /Expected \{"transfers"/],
  ['{"transfers": [7]}', /not a transfer/],
  ['{"transfers": [{"amount": 1, "amount": 2}]}', /amount is given twice/],
  ['{"transfers": [{"amount": [1]}]}', /amount must be text/],
  [`${HEADER},recipe\n${A},1,USDC,base,lend`, /is not a recipe/],
  ['['.repeat(50_000), /not valid JSON/],
])('unusable input %# is refused with its cause', (text, cause) => {
  expect(read(text).errors[0]?.message).toMatch(cause);
});

test('any damage to a file gives rows or errors, and never neither or a crash', async () => {
  const files = [
    `${HEADER},memo\n${A},1,USDC,base,"a, b"\n`,
    JSON.stringify({ transfers: [{ recipient: A, amount: '1' }] }),
  ];

  await fc.assert(
    fc.property(
      fc.constantFrom(...files),
      fc.nat(110),
      fc.nat(5),
      fc.string({ unit: fc.constantFrom(...'",;\n\t{}[]:\\ 1e') }),
      (file, at, cut, added) => {
        const { rows, errors } = read(file.slice(0, at) + added + file.slice(at + cut));
        expect(rows.length + errors.length).toBeGreaterThan(0);
      },
    ),
    { seed: 2, numRuns: 1_000 },
  );
});

test('UTF-16 is read by its mark, and bytes that are not text are refused', () => {
  expect(decodeFile('f', Buffer.from('\uFEFFé', 'utf16le'))).toBe('é');
  expect(() => decodeFile('f.csv', Buffer.from([0x61, 0xe9, 0x62]))).toThrow(/f.csv is not UTF-8/);
});

test('a test-only TON address is refused on mainnet alone, and two forms of one address are one', () => {
  const wallet = new Address(0, Buffer.alloc(32, 7));
  const forms = [
    wallet.toString({ testOnly: true }),
    wallet.toString({ bounceable: false }),
    wallet.toRawString(),
    A,
  ];
  const file = [HEADER, ...forms.map((form) => `${form},1,USDT,ton`)].join('\n');
  const readOn = (mainnet: boolean) =>
    readPayoutFile(file, vocabulary({ ton: { ...PRACTICE_TON_CHAINS.ton, mainnet } }));

  expect(readOn(false).rows.map(({ recipient }) => recipient)).toEqual(Array(3).fill(`${wallet}`));
  expect(readOn(true).errors).toMatchObject([
    { line: 2, message: expect.stringContaining('test network') },
    { line: 5, message: expect.stringContaining('is an EVM address, and ton needs a TON address') },
  ]);
});

test.each([
  ['amount', '€1200', 'EURC', true],
  ['amount', '1200 EUR', 'EURC', true],
  ['amount', '1200 euros', 'EURC', true],
  ['Amount (EURC)', '€1200', 'EURC', true],
  ['Amount (€)', '1200', 'EURC', true],
  ['amount', '$1200', 'EURC', false],
  ['amount', '1200 USDC', 'EURC', false],
  ['Amount (USD)', '1200', 'EURC', false],
  ['Amount (EUR)', '$1200', 'EURC', false],
  ['amount', '€1200', 'USDC', false],
  ['Amount (EUR)', '1200', 'USDC', false],
  ['Amount (EUR)', '1200 EURC', 'USDC', false],
])('under "%s", %s may pay %s: %s', (header, amount, token, isPaid) => {
  const tokens = { USDC: { decimals: 6 }, EURC: { decimals: 6, kind: 'euro' } };
  const { rows, errors } = readPayoutFile(
    `recipient,${header},token,chain\n${A},${amount},${token},base`,
    vocabulary({ base: { id: 8453, tokens } }),
  );

  expect(rows.map((row) => row.amount)).toEqual(isPaid ? [1_200_000_000n] : []);
  expect(errors.map(({ column }) => column)).toEqual(isPaid ? [] : ['amount']);
});
