// Each form in which people save or type a payout, with the one value that it must give.
import { readFileSync } from 'node:fs';
import * as fc from 'fast-check';
import { strToU8, zipSync } from 'fflate';
import { encodeFunctionData, erc20Abi, maxUint256 } from 'viem';
import { describe, expect, test } from 'vitest';
import { openFile } from '../../src/main/desk/payouts/import/open.ts';
import { readPayoutFile } from '../../src/main/desk/payouts/import/read-file.ts';
import { formatAmount, plainAmount } from '../../src/shared/amount.ts';
import {
  decodeInterop,
  encodeInterop,
  interopChecksum,
  interopOnEvm,
} from '../../src/shared/interop-address.ts';
import type { Reading } from '../../src/shared/reading.ts';
import { checksumOf } from '../../src/shared/transaction-builder.ts';
import { vocabulary } from '../support/files.ts';
import { FIXTURES } from '../support/openapi.ts';
import { type Cell, workbook } from '../support/workbook.ts';

const A = '0xF186Dea8b7C383e0cdeaeaa7D862cB3c0D4f1e5c';
const B = '0x3715af48D46Ea8Ef5721A33E78D70ad55dF4c168';
const USDC = `0x${'11'.repeat(20)}`;
const DAI = '0x6b175474e89094c44da98b954eedeac495271d0f';
const HEADER = 'recipient,amount,token,chain';

const KNOWN = vocabulary(
  {
    ethereum: {
      id: 1,
      tokens: {
        DAI: { decimals: 18, address: DAI },
        EURC: { decimals: 6 },
        WETH: { decimals: 18, kind: 'volatile' },
      },
    },
    base: { id: 8453, tokens: { USDC: { decimals: 6, address: USDC } } },
    arbitrum: { id: 42161, tokens: { 'USDC.e': { decimals: 6 } } },
    ton: { id: -239, kind: 'ton', tokens: { USDT: { decimals: 6 } } },
  },
  { 'café crème': B },
);

/** Each row as `recipient amount token chain`, or else each error with its line. */
function outcomeOf(text: string, reading: Reading = {}): string {
  const { rows, errors } = readPayoutFile(text, KNOWN, reading);
  const lines =
    errors.length > 0
      ? errors.map(({ line, message }) => `${line}: ${message}`)
      : rows.map((row) => `${row.recipient} ${plainAmount(row)} ${row.token} ${row.chain}`);
  return lines.join('\n');
}

async function outcomeOfBytes(bytes: Uint8Array, sheet?: string): Promise<string> {
  return openFile('f', bytes, { sheet }).then(
    ({ text, options }) => outcomeOf(text, options),
    ({ message }) => message,
  );
}

function check(outcome: string, expected: string | RegExp): void {
  if (typeof expected === 'string') expect(outcome).toBe(expected);
  else expect(outcome).toMatch(expected);
}

const onlyAmounts = (outcome: string): string =>
  outcome.replaceAll(/^0x\w+ (\S+) .*/gm, '$1').replaceAll('\n', ' ');

const BOTH = `${A} 1250.50 USDC base\n${B} 40.00 USDC base`;
const ON_BASE = { token: 'USDC', chain: 'base' };
const REQUEST = 'Wallet Address,Amount,Denomination Currency,Payment Chain,Payment Currency';
const AIRDROP = 'token_type,token_address,receiver,amount,id';
const clean = `${HEADER}\n${A},1250.5,USDC,base\n${B},40,USDC,base\n`;

describe('a file', () => {
  test.each<[string, string, string | RegExp, Reading?]>([
    ['a sep= line', `sep=|\n${clean.replaceAll(',', '|')}`, BOTH],
    ['title rows', `Payouts, March;2026\nPrepared by finance\n\n${clean}`, BOTH],
    ['trailing empty columns', clean.replaceAll('\n', ',,\n'), BOTH],
    ['trailing cells on its rows alone', clean.replaceAll('base\n', 'base,\n'), BOTH],
    ['a fence round it', `\`\`\`csv\n${clean}\`\`\`\n`, BOTH],
    ['cells kept as text', clean.replace(A, `"=""${A}"""`).replace('40,', "'40,"), BOTH],
    [
      'synonyms in any order',
      `Network;Asset; VALUE ;Wallet Address\nBase;usdc;1.250,50;${A}\nbase;USDC;40;${B}`,
      BOTH,
    ],
    ['the token in a header', `To,Amount (USDC)\n${A},1250.5\n${B},40`, BOTH, { chain: 'base' }],
    [
      'headers that a person has mapped',
      `Wer;Betrag;value\n${A};1250,5;1\n${B};40;2`,
      BOTH,
      { ...ON_BASE, columns: { wer: 'recipient', Betrag: 'amount' } },
    ],
    [
      'mapped headers, and a name in its first row',
      `März\nWer;Betrag\nCafé crème;40\n${A};1250,5`,
      `${B} 40.00 USDC base\n${A} 1250.50 USDC base`,
      { ...ON_BASE, columns: { Wer: 'recipient', Betrag: 'amount' } },
    ],
    [
      'no header, and columns named by their place',
      `Rent,${A},1250.5\nFood,${B},40`,
      BOTH,
      { ...ON_BASE, columns: { 'column 2': 'recipient', 'column 3': 'amount' } },
    ],
    [
      'no header, and an address first',
      clean.replace(HEADER, ''),
      BOTH,
      {
        columns: {
          'column 1': 'recipient',
          'column 2': 'amount',
          'column 3': 'token',
          'column 4': 'chain',
        },
      },
    ],
    [
      'keys that a person has mapped',
      JSON.stringify([
        { to: A, amount: 9, net: 1250.5 },
        { to: B, amount: 9, net: 40 },
      ]),
      BOTH,
      { ...ON_BASE, columns: { net: 'amount' } },
    ],
    [
      'a memo of several lines',
      `${HEADER},memo\n${A},1250.5,USDC,base,"Rent, May\n12"\n${B},40,USDC,base,`,
      BOTH,
    ],
    ['a total that agrees', `${clean}Total,"1,290.50",,\n`, BOTH],
    ['a bare sum at its end', `${clean},1290.5,,`, BOTH],
    [
      'subtotals',
      clean
        .replace(B, `Subtotal,1250.5,USDC,\n${B}`)
        .concat('Subtotal:,40,USDC,\nGrand total,1290.5,,'),
      BOTH,
    ],
    ["Disperse's text", `${A} 1,250.50\n\n${B.toLowerCase()}=40`, BOTH, ON_BASE],
    [
      "Safe's airdrop",
      `${AIRDROP}\nERC20,${USDC},base:${A},1250.5,\n,${USDC},${B},40,`,
      BOTH,
      { chain: 'base' },
    ],
    [
      "Safe's older airdrop",
      `token_address,receiver,value\n${USDC},${A},1250.5\n${USDC},${B},40`,
      BOTH,
      { chain: '8453' },
    ],
    [
      "Request Finance's columns",
      `${REQUEST},Reason,Email Address\n${A},1250.5,USD,Base,USDC,Rent,\n${B},40,USDC,Base,USDC,,`,
      BOTH,
    ],

    [
      'a total that does not agree',
      `${clean}TOTAL,1300,,`,
      /^4: .*says 1,300.00, but the rows above it add up to 1,290.50/,
    ],
    ['a last row with no recipient', `${clean},7,,`, /^4: This row has no recipient/],
    ['a transfer above its header', `March\n${A},5,USDC,base\n${clean}`, /^2: .*above the header/],
    [
      'two amounts',
      `recipient,amount,value,token,chain\n${A},1,2,USDC,base`,
      /more than one amount column: "amount" and "value"/,
    ],
    [
      'no chain',
      `recipient,amount,token\n${A},1,USDC`,
      /^1: There is no chain column.*\(--chain\)\.$/,
    ],
    [
      'another chain than was given',
      clean,
      /says base, but "arbitrum" was given/,
      { chain: 'arbitrum' },
    ],
    [
      'no token, under a title',
      `March\n\nto,amount,chain\n${A},1,base`,
      /^3: There is no token column/,
    ],
    [
      'a key in euros',
      `[{"to": "${A}", "Amount (EUR)": 5}]`,
      /in "EUR", and the row pays USDC/,
      ON_BASE,
    ],
    ['a header in euros', `to,Amount (EUR),Denomination currency\n${A},5,`, /in "EUR"/, ON_BASE],
    [
      'ditto marks round a named payee',
      `to,amount,memo\n${A},1,"\nCafé Crème,2,"\n`,
      /^2: A cell here runs on/,
      ON_BASE,
    ],
    [
      'ditto marks, and the address last',
      `memo|amount|to\n"|1|${A}\n"|2|${B}`,
      /^2: A cell here runs on/,
      ON_BASE,
    ],
    ['two numbers in Disperse', `${A} 100 200`, /^1: This line has more than/, ON_BASE],
    ['a bare decimal comma in Disperse', `${A} ,5`, /^1: This line has more than/, ON_BASE],
    ['two columns pasted from a spreadsheet', `${A}\t12.500`, /could be 12.500 or 12500/, ON_BASE],
    [
      "an exchange's tag as a number",
      `to,amount,tag\nUQ${'A'.repeat(43)}JKZ,1,1.23457E+11`,
      /what a spreadsheet left/,
      { token: 'USDT', chain: 'ton' },
    ],
    ['one cell too many', `${HEADER}\n${A},1,000.50,USDC,base`, /^2: This row has 5 cells/],
    [
      'a split amount under an empty header',
      `recipient,token,chain,amount,\n${A},USDC,base,1,500`,
      /^2: This row has 5 cells/,
    ],
    [
      'a split amount in a short row',
      `recipient,token,chain,amount,memo\n${A},USDC,base,1,500\n${B},USDC,base,40`,
      /^2: "1,500" could be one amount or two/,
    ],
    ['a comma in Disperse', `${A},1,000.50`, /^1: This line has more than/, ON_BASE],
    ['an exponent in Disperse', `${A} 1e-7`, /^1: .*exponent/, ON_BASE],
    ['an amount in euros', `${REQUEST}\n${A},5,EUR,base,USDC`, /in "EUR", and the row pays USDC/],
    ['an amount in wei', `recipient,amount (wei),token,chain\n${A},5,USDC,base`, /in "wei"/],
    [
      'USDC where there is USDC.e',
      `${HEADER}\n${A},1,USDC,arbitrum`,
      /"USDC" is not a known token on arbitrum/,
    ],
    [
      'USDC.e where there is USDC',
      `${HEADER}\n${A},1,usdc.e,base`,
      /"usdc.e" is not a known token on base/,
    ],
    ["another chain's token", `${HEADER}\n${A},1,${DAI},base`, /not a known token on base/],
    ['a comment before its JSON', '// March\n[]', /^1: This is not valid JSON: invalid comment/],
    ['a sep= line that never ends', `sep=,${'\t'.repeat(200_000)}x`, /too many cells/],
    ['JSON that is too deep', `{"transfers": ${'['.repeat(40)}`, /nested more than 32 deep/],
    [
      'too many rows',
      `${HEADER}\n${'a,1,b,c\n'.repeat(100_001)}`,
      /^1: .*more than 100,000 rows[^\n]*$/,
    ],
  ])('with %s', (_, text, expected, reading) => check(outcomeOf(text, reading), expected));

  test.each([
    ['erc20,,A,1,', /names no token, so Safe would send the native coin/],
    [`native,${USDC},A,1,`, /says native, but names a token/],
    [`erc777,${USDC},A,1,`, /not a token type/],
    [`nft,${USDC},A,,42`, /NFT/],
    [`erc20,${USDC},,1,`, /recipient is missing/],
    [`erc20,${USDC},A,0.0000001,`, /will not be rounded/],
  ])('in which Safe would reinterpret %s is refused', (line, cause) => {
    expect(outcomeOf(`${AIRDROP}\n${line.replace('A', A)}`, { chain: 'base' })).toMatch(cause);
  });

  test('is the same in every encoding, and one that must be assumed is named', async () => {
    const text = `${HEADER},memo\r\nCafé Crème,5,USDC,base,café €\r\n`;
    const little = Buffer.from(text, 'utf16le');
    const windows = Buffer.from(text.replace('€', '\x80'), 'latin1');

    for (const bytes of [
      Buffer.from(`\uFEFF${text}`),
      little,
      Buffer.from(`\uFEFF${text}`, 'utf16le').swap16(),
      windows,
    ]) {
      const { text: read, options } = await openFile('f', bytes);
      const { rows, warnings } = readPayoutFile(read, KNOWN, options);
      expect(rows).toMatchObject([{ recipient: B, memo: 'café €' }]);
      expect(warnings.map(({ message }) => /windows-1252/.test(message))).toEqual(
        bytes === windows ? [true] : [],
      );
    }
    expect(
      (await openFile('f', Uint8Array.of(0xc4, 0xe0), { encoding: 'windows-1251' })).text,
    ).toBe('Да');
  });
});

describe('an amount', () => {
  const amountsOf = (cells: string[], reading: Reading = {}, token = 'USDC;base'): string =>
    onlyAmounts(
      outcomeOf(
        [HEADER.replaceAll(',', ';'), ...cells.map((cell) => `${A};${cell};${token}`)].join('\n'),
        reading,
      ),
    );

  test.each<[string[], string | RegExp, Reading?]>([
    [['1,000.50', '1,500'], '1000.50 1500.00'],
    [['1.000,50', '1.500'], '1000.50 1500.00'],
    [['12,5', '1,500'], '12.50 1.50'],
    [['1 000,50', '2\u202f000\u00a0000'], '1000.50 2000000.00'],
    [["1'000.50", '2’000'], '1000.50 2000.00'],
    [['1,00,000.5', '0.500', '.5', '+7'], '100000.50 0.50 0.50 7.00'],
    [['$1,000.50', 'USDC 2', '3 usdc', 'US$ 4', '5 USD'], '1000.50 2.00 3.00 4.00 5.00'],
    [['1,500'], '1500.00', { decimal: 'point' }],
    [['1,500'], '1.50', { decimal: 'comma' }],
    [['1,500', '40'], /^2: "1,500" could be 1500 or 1.500.*--decimal/],
    [['1.500'], /^2: "1.500" could be 1.500 or 1500/],
    [['1.5', '2.5', '3,5'], /^4: "3,5" cannot be read with a decimal point, and "1.5" on line 2/],
    [['1.5'], /decimal comma, and that is what was asked for/, { decimal: 'comma' }],
    [['1,00.50'], /could mark thousands or decimals/],
    [['1,000 000'], /could mark thousands or decimals/],
    [['€5'], /in "€", and the row pays USDC/],
    [['5 USDT'], /in "USDT"/],
    [['5 USDC.e'], /in "USDC.e"/],
    [['5k'], /not an amount/],
    [['1.5E+6'], /exponent/],
    [['($5.00)'], /negative/],
  ])('among %j', (cells, expected, reading) => check(amountsOf(cells, reading), expected));

  test('in a currency fits only the stablecoins of that currency', () => {
    expect(amountsOf(['5 €'], {}, 'EURC;eth')).toBe('5.00');
    expect(amountsOf(['$5'], {}, 'WETH;eth')).toMatch(/in "\$", and the row pays WETH/);
  });

  test('with a lone point in a file split by commas is a decimal, and says so', () => {
    expect(readPayoutFile(`${HEADER}\n${A},1.500,USDC,base`, KNOWN)).toMatchObject({
      rows: [{ amount: 1_500_000n }],
      warnings: [{ code: 'decimal_mark' }],
    });
  });

  test('written in any supported style reads back exactly, or is asked about', () => {
    const style = fc.record({
      separator: fc.constantFrom('', 'other', ' ', '\u00a0', "'"),
      decimal: fc.constantFrom('point', 'comma'),
      dress: fc.constantFrom('#', '$#', '# USDC', 'USDC #'),
      zeros: fc.nat(6),
    });
    const units = fc
      .tuple(fc.bigInt(1n, 10n ** 9n), fc.nat(9))
      .map(([digits, shift]) => digits * 10n ** BigInt(shift));

    fc.assert(
      fc.property(
        fc.array(units, { minLength: 1, maxLength: 3 }),
        style,
        (amounts, { separator, decimal, dress, zeros }) => {
          const [mark, other] = decimal === 'point' ? '.,' : ',.';
          const cells = amounts.map((each) => {
            const [whole, fraction] = formatAmount(each, 6).split('.');
            const decimals = fraction!.replace(/0+$/, '').padEnd(zeros, '0');
            return dress.replace(
              '#',
              whole!.replaceAll(',', separator === 'other' ? other! : separator) +
                (decimals && mark + decimals),
            );
          });
          const exact = amounts.map((amount) => plainAmount({ amount, decimals: 6 })).join(' ');

          expect(amountsOf(cells, { decimal })).toBe(exact);
          const unaided = amountsOf(cells);
          if (unaided !== exact) expect(unaided).toMatch(/^\d: .* could be .*--decimal/);
        },
      ),
      { seed: 9, numRuns: 1_500 },
    );
  });
});

describe('a recipient', () => {
  const onBase = interopOnEvm(8453, A);
  const row = (cell: string, chain = 'base'): string =>
    outcomeOf(`${HEADER}\n${cell},1,${chain === 'ton' ? 'USDT' : 'USDC'},${chain}`);

  test.each([
    A.toLowerCase(),
    `0X${A.slice(2).toUpperCase()}`,
    `\u200b\u00a0${A}\u200e\uFEFF`,
    `base:${A}`,
    `eip155:8453:${A}`,
    `${A}@base`,
    `${A}@eip155:8453#${interopChecksum(onBase)}`,
    encodeInterop(onBase),
    encodeInterop({ ...onBase, reference: '0x' }),
  ])('written %s is that address', (cell) => expect(row(cell)).toBe(`${A} 1.00 USDC base`));

  test('may bring its own chain, or be a name', () => {
    expect(outcomeOf(`to,amount,token\n${A}@base,1,USDC\narb1:${B},1,USDC.e`)).toBe(
      `${A} 1.00 USDC base\n${B} 1.00 USDC.e arbitrum`,
    );
    expect(row('CAFÉ CRÈME', 'eip155:8453')).toBe(`${B} 1.00 USDC base`);
    expect(readPayoutFile(`${HEADER}\nsupplier.eth@base,1,USDC,0x2105`, KNOWN).rows).toMatchObject([
      { named: 'supplier.eth' },
    ]);
  });

  test.each([
    [`eth:${A}`, /is an address on ethereum, and the row pays on base/],
    [encodeInterop(interopOnEvm(42161, A)), /is an address on arbitrum/],
    [`oeth:${A}`, /is for another chain/],
    [`${A}@base#00000000`, /wrong checksum after its #/],
    [`${encodeInterop(onBase)}00`, /bytes left over/],
    [`${A.slice(0, 20)}\u200b${A.slice(20)}`, /invisible character inside/],
    [A.slice(2), /lacks its 0x/],
    ['1.37888E+48', /A spreadsheet has changed it/],
    ['0xF186…1e5c', /shortened/],
    [`T${'a'.repeat(33)}`, /Tron/],
    ['Cafe Creme', /not an address, an ENS name, or a name in the address book/],
  ])('written %s is refused', (cell, cause) => expect(row(cell)).toMatch(cause));

  test('of the wrong family is refused, by name too', () => {
    for (const cell of [A, 'Café Crème', 'supplier.eth'])
      expect(row(cell, 'ton')).toMatch(/^2: .*TON address/);
  });

  test.runIf(FIXTURES)("passes the standards' own vectors", () => {
    const { official, derivedNotOfficial } = JSON.parse(
      readFileSync(`${FIXTURES}/addresses/interop-address-vectors.json`, 'utf8'),
    );

    for (const { binary, chainType, chainReference, address, checksum } of [
      ...official.binary,
      ...derivedNotOfficial,
    ]) {
      const { value } = decodeInterop(binary) as any;
      expect(encodeInterop(value)).toBe(binary);
      expect([value.chainType, value.reference === '0x', value.address === '0x']).toEqual([
        chainType === 'solana' ? 2 : 0,
        !chainReference,
        !address,
      ]);
      if (chainType === 'eip155' && chainReference && address)
        expect(encodeInterop(interopOnEvm(Number(chainReference), address))).toBe(binary);
      if (checksum) expect(interopChecksum(value)).toBe(checksum);
    }
    for (const { name, checksumRecomputed: isEvm } of official.names) {
      expect(outcomeOf(`to,amount,token\n${name},1,DAI`)).toMatch(
        isEvm ? `${name.slice(0, 42)} 1.00 DAI ethereum` : /another chain/,
      );
    }
  });
});

describe('a workbook', () => {
  const header = ['Recipient', 'Amount', 'Token', 'Chain'];
  const paying = (...amounts: Cell[]) => [
    ['March'],
    [],
    header,
    ...amounts.map((amount) => [A, amount, 'USDC', 'base']),
  ];

  test.each<[Cell[], string | RegExp]>([
    [
      [{ n: '0.10000000000000001' }, { n: '1250.75' }, { n: '1E-3' }, { n: '12.345' }],
      '0.10 1250.75 0.001 12.345',
    ],
    [[{ n: '123456789.012345' }, '1.250,50'], '123456789.012345 1250.50'],
    [[{ n: '12.5' }, '1,500'], /^5: "1,500" could be/],
    [
      [
        { n: '12.345', format: '_("$"* #,##0.00_);_("$"* \\(#,##0.00\\)' },
        { n: '7', format: '[Red][$-409]#,##0' },
        '1,5',
      ],
      '12.345 7.00 1.50',
    ],
    [[{ n: '5.5', format: '#,##0.00\\ [$€-407]' }], /^4: The amount is in "€"/],
    [[{ n: '5', format: '0.00 "USDT"' }], /^4: The amount is in "USDT"/],
    [[{ n: '0.07', format: '0.0%' }], /^4: "7%" is not an amount/],
    [[{ n: '46000', format: 'd\\-mmm' }], /^4: "2025-12-09" is/],
    [[{ n: '0.30000000000000004' }], /^4: .*more than the 15 digits/],
    [[{ n: '1234567890123456' }], /^4: .*more than the 15 digits/],
    [[{ n: '1.23456789012346E+18' }], /^4: .*more than the 15 digits/],
  ])('with the amounts %j', async (amounts, expected) => {
    check(onlyAmounts(await outcomeOfBytes(workbook({ Sheet1: paying(...amounts) }))), expected);
  });

  test.each<[string, Uint8Array, RegExp]>([
    [
      'an address as a number',
      workbook({ S: [header, [{ n: '1.37888E+48' }, { n: '1' }, 'USDC', 'base']] }),
      /A spreadsheet has changed it/,
    ],
    [
      'two sheets of payouts',
      workbook({ May: paying('1'), June: paying('2') }),
      /sheets "May" and "June".*--sheet/,
    ],
    [
      'a hidden row',
      workbook({ S: [header, { xml: '<row r="2" hidden="1"><c r="B2"><v>1</v></c></row>' }] }),
      /Row 2 .* hidden/,
    ],
    [
      'an error in a cell',
      workbook({ S: [header, { xml: '<row r="2"><c r="E2" t="e"><v>#N/A</v></c></row>' }] }),
      /Cell E2 .* error/,
    ],
    [
      'a formula with no value',
      workbook({ S: [header, { xml: '<row r="2"><c r="A2"><f>Staff!A1</f><v></v></c></row>' }] }),
      /Cell A2 .* never worked out/,
    ],
    ['its payouts on a hidden sheet alone', workbook({ '.Old': paying('1') }), /".Old" \(hidden\)/],
    [
      'one cell very far away',
      workbook({ S: [header, { xml: '<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>' }] }),
      /too many/,
    ],
    [
      'too much inside',
      zipSync({ 'xl/a.xml': new Uint8Array(51 << 20) }, { level: 1 }),
      /50 MB once it is unpacked/,
    ],
    ['no workbook inside', zipSync({ 'a.xml': strToU8('<a/>') }), /not an xlsx workbook/],
    ['its end cut off', workbook({ S: paying('1') }).slice(0, -30), /damaged/],
  ])('with %s is refused', async (_, bytes, cause) =>
    expect(await outcomeOfBytes(bytes)).toMatch(cause),
  );

  test('gives codes as they are shown, formulas by their values, and a sum that binary has blurred', async () => {
    const formula =
      '<row r="3"><c r="A3" t="str"><f>X1</f><v>' +
      B +
      '</v></c><c r="B3"><f>1/5</f><v>0.2</v></c></row>';
    const { text, options } = await openFile(
      'f',
      workbook({
        '.Old': paying('1'),
        Rates: [['Rate'], { xml: '<row r="2" hidden="1"><c r="A2" t="e"><v>#N/A</v></c></row>' }],
        Pay: [
          ['To', 'Amount', 'Invoice'],
          [A, { n: '0.1' }, { n: '42', format: '"INV-"0000' }],
          { xml: formula },
          ['Total', { n: '0.30000000000000004' }],
        ],
      }),
    );

    expect(readPayoutFile(text, KNOWN, { ...options, ...ON_BASE })).toMatchObject({
      errors: [],
      rows: [
        { amount: 100_000n, reference: 'INV-0042' },
        { recipient: B, amount: 200_000n },
      ],
    });
  });

  test('is read from its one sheet of payouts, or from the one that is named', async () => {
    expect(await outcomeOfBytes(workbook({ Notes: [['Hello']], Pay: paying('1') }))).toBe(
      `${A} 1.00 USDC base`,
    );
    expect(await outcomeOfBytes(workbook({ May: paying('1'), June: paying('2') }), 'june')).toBe(
      `${A} 2.00 USDC base`,
    );
  });
});

describe("Safe's Transaction Builder file", () => {
  const erc20 = (functionName: any, ...args: any) => ({
    to: USDC,
    value: '0',
    data: encodeFunctionData({ abi: erc20Abi, functionName, args }),
  });
  const method = (to: string, name: string, inputs: Record<string, [string, string]>) => ({
    to,
    value: '0',
    data: null,
    contractMethod: {
      name,
      inputs: Object.entries(inputs).map(([name, [type]]) => ({ name, type })),
    },
    contractInputsValues: Object.fromEntries(
      Object.entries(inputs).map(([name, [, value]]) => [name, value]),
    ),
  });

  function fileOf(...transactions: object[]): string {
    const file = {
      version: '1.0',
      chainId: '8453',
      meta: { name: 'B', createdFromSafeAddress: B },
      transactions,
    };
    return JSON.stringify({ ...file, meta: { ...file.meta, checksum: checksumOf(file) } }, null, 1);
  }
  const payments = [
    erc20('transfer', A, 1_250_500_000n),
    method(USDC, 'transfer', { to: ['address', B], value: ['uint256', '40000000'] }),
  ];

  test('gives its token transfers, and a caution on each once it has been edited', () => {
    expect(outcomeOf(fileOf(...payments))).toBe(BOTH);
    expect(outcomeOf(fileOf(erc20('transfer', A, 1_234_000n)), { decimal: 'comma' })).toBe(
      `${A} 1.234 USDC base`,
    );

    const codesOf = (text: string) => readPayoutFile(text, KNOWN).warnings.map(({ code }) => code);
    const edited = fileOf(...payments).replace('"40000000', '"90000000');
    const unsummed = edited.replace(/"checksum": "\w+"/, '"checksum": ""');
    expect(outcomeOf(edited)).toBe(BOTH.replace('40.00', '90.00'));
    expect(outcomeOf(unsummed)).toBe(outcomeOf(edited));
    expect([fileOf(...payments), edited, unsummed].map(codesOf)).toEqual([
      [],
      ['file_changed', 'file_changed'],
      ['assumed'],
    ]);
  });

  test('gives other calls as actions, with the money that the approval before them allows', () => {
    const stake = method(A, 'stake', { ids: ['uint256[]', '[9007199254740993]'] });
    const { rows, warnings } = readPayoutFile(
      fileOf(erc20('approve', A, 5_000_000n), stake),
      KNOWN,
    );

    expect(rows).toMatchObject([
      {
        recipient: B,
        amount: 5_000_000n,
        instructions: {
          actions: [
            { do: 'approve', spender: A },
            { do: 'call', target: A, data: expect.stringMatching(/20000000000001$/) },
          ],
        },
      },
    ]);
    expect(warnings[0]!.message).toMatch(/do not come from the Safe/);
  });

  test.each([
    [[{ to: A, value: '1', data: null }], /native coin/],
    [[method(A, 'poke', {})], /follows no transfer or approval/],
    [[erc20('approve', A, maxUint256), method(A, 'poke', {})], /no limit/],
    [[erc20('approve', A, 1n)], /no call after it/],
    [[{ ...erc20('transfer', A, 1n), to: DAI }], /not a known token on base/],
    [
      [method(USDC, 'transfer', { to: ['address', B], value: ['uint256', '1e6'] })],
      /do not fit the method/,
    ],
  ])('is refused where a transaction cannot be carried over %#', (transactions, cause) => {
    expect(outcomeOf(fileOf(...transactions))).toMatch(cause);
  });

  test.runIf(FIXTURES)("and its airdrop's own samples are each answered line by line", () => {
    const sample = (name: string) =>
      outcomeOf(readFileSync(`${FIXTURES}/payout-files/${name}`, 'utf8'), { chain: 'ethereum' });

    expect(sample('safe-airdrop-sample.csv')).toMatch(
      /^2: .*not a known token.*\n4: This row says native.*\n5: .*NFT[^\n]*$/,
    );
    expect(sample('tx-builder-working-batch.json')).toMatch(/another chain: "5"/);
  });
});

test('any text as an amount or a recipient gives a row or a named error', () => {
  const pieces = [
    ...`0123456789.,' -+$€eE@#:x\u200b\0"`,
    'USDC',
    '0x0001',
    '0000',
    '14',
    'eip155:',
    'base',
    '.eth',
    A,
    '9'.repeat(90),
  ];
  const cell = fc.oneof(
    fc.string({ unit: fc.constantFrom(...pieces), maxLength: 8 }),
    fc.string({ unit: 'binary', maxLength: 8 }),
  );

  fc.assert(
    fc.property(cell, cell, fc.boolean(), (recipient, amount, spoilsRecipient) => {
      const transfer = {
        recipient: spoilsRecipient ? recipient : A,
        amount,
        token: 'USDC',
        chain: 'base',
      };
      const { rows, errors } = readPayoutFile(JSON.stringify([transfer]), KNOWN);

      expect(rows.length === 1).toBe(errors.length === 0);
      for (const { line, message } of errors)
        expect([line, message.length > 10]).toEqual([1, true]);
    }),
    { seed: 9, numRuns: 3_000 },
  );
  fc.assert(
    fc.property(fc.uint8Array({ maxLength: 30 }), (bytes) => {
      const binary = `0x0001${Buffer.from(bytes.map((byte) => byte % 5)).toString('hex')}`;
      const decoded = decodeInterop(binary);
      expect('value' in decoded ? encodeInterop(decoded.value) : decoded.error).toMatch(
        'value' in decoded ? binary : /is not an ERC-7930/,
      );
    }),
    { seed: 9, numRuns: 1_000 },
  );
});
