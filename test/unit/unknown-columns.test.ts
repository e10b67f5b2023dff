// What a file says in its headers, and in the columns that Waybill does not read.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readPayoutFile } from '../../src/main/desk/payouts/import/read-file.ts';
import { plainAmount } from '../../src/shared/amount.ts';
import type { Reading } from '../../src/shared/reading.ts';
import { vocabulary } from '../support/files.ts';
import { FIXTURES } from '../support/openapi.ts';

const A = '0xF186Dea8b7C383e0cdeaeaa7D862cB3c0D4f1e5c';
const T = 'UQA1j3KjMzhXkztbMG5t4mYn8JYrN4K1dVvn4mHCEkaxy2L4';
const USDC = { decimals: 6, address: '0x838a8365990c0fDA1Dc4cE49Ec36A1a5a4784612' };
const USDT = { decimals: 6, address: `0x${'22'.repeat(20)}` };
const NOW = new Date(2026, 5, 15, 12);

const KNOWN = vocabulary({
  ethereum: { id: 1, tokens: { USDC, USDT } },
  base: { id: 7310002, mirror: true, tokens: { USDC } },
  arbitrum: { id: 42161, tokens: { USDC }, markets: { uniswap: { kind: 'uniswap-v3' } } },
  optimism: { id: 10, tokens: { DAI: { decimals: 18 } } },
  ton: {
    id: -239,
    kind: 'ton',
    tokens: { USDT: { decimals: 6 }, TON: { decimals: 9, kind: 'volatile' } },
  },
});

const read = (text: string, reading: Reading = {}) => readPayoutFile(text, KNOWN, reading, NOW);

/** Each row as `amount token chain` with its comment or memo, or else each error with its line. */
function outcomeOf(text: string, reading?: Reading): string {
  const { rows, errors } = read(text, reading);
  if (errors.length > 0) return errors.map(({ line, message }) => `${line}: ${message}`).join('\n');

  return rows
    .map((row) => {
      const { token, chain, riders, memo } = row;
      const words = [riders?.comment && `comment=${riders.comment}`, memo && `memo=${memo}`];
      return [plainAmount(row), token, chain, ...words.filter(Boolean)].join(' ');
    })
    .join('; ');
}

const onBase = (header: string, cell: string): string =>
  `recipient,amount,token,chain,${header}\n${A},1200.00,USDC,base,"${cell}"\n${A},5,USDC,base,`;

test.each<[string, string, RegExp]>([
  ['Where', 'Arbitrum One', /pays on base/],
  ['Pays as', 'USDC (Polygon)', /pays on base/],
  ['Rail code', 'TRON_USDT', /pays on base/],
  ['Settlement network', '42161', /pays on base/],
  ['Preferred chain', 'Monad', /pays on base/],
  ['Instructions', 'Please send on Arbitrum this time', /pays on base/],
  ['Wanted', 'usdt', /pays USDC/],
  ['Wanted', 'USDC.e', /pays USDC/],
  ['Wanted', 'ETH', /pays USDC/],
  ['Contract', USDT.address, /pays USDC/],
  ['Billing currency', 'EUR', /pays USDC/],
  ['Währung', 'CHF', /pays USDC/],
  ['Invoiced', '€1,200.00', /pays USDC/],
  ['Total EUR', '1200', /pays USDC/],
  ['Payment date', '2026-06-16', /future/],
  ['Fällig', '01.07.2026', /future/],
  ['Due', '7/1/26', /future/],
  ['Release', 'Monday, 1st July 2026', /future/],
  ['Release', 'Jul 1, 2026 09:00 AM', /future/],
  ['Period', 'August 2026', /future/],
  ['end', '2026-10-01T00:00:00Z', /future/],
  ['endTime', '1924992000', /future/],
  ['Value date', '20260701', /future/],
  ['Value date', '46300', /future/],
  ['Vesting', '6 months', /in full today/],
  ['Status', 'Paid', /paid already/],
  ['Status', 'Paid by wire', /paid already/],
  ['Remark', 'Already paid by card', /paid already/],
  ['Stand', 'bezahlt', /paid already/],
  ['Paid?', 'TRUE', /paid already/],
  ['Date paid', '2026-06-01', /paid already/],
  ['Proof', `0x${'cd'.repeat(32)}`, /paid already/],
  ['Link', 'https://basescan.org/tx/0xcd12', /paid already/],
  ['Status', 'On hold', /not be meant/],
  ['Approved', 'No', /not be meant/],
])('"%s" saying "%s" stops its row until the column is ignored', (header, cell, cause) => {
  const asJson = JSON.stringify([
    { to: A, amount: '1200.00', token: 'USDC', chain: 'base', [header]: cell },
  ]);

  for (const [text, line] of [
    [onBase(header, cell), 2],
    [asJson, 1],
  ] as const) {
    const message = expect.stringMatching(cause);
    expect(read(text)).toMatchObject({
      errors: [{ line, column: header, code: 'column_matters', message }],
      warnings: [],
    });
    expect(outcomeOf(text, { columns: { [header]: 'ignore' } })).toMatch(/^1200.00 USDC base/);
  }
});

test.each([
  ['Team', 'Design'],
  ['First name', 'Bob'],
  ['Month', 'Sep'],
  ['Kind', 'Base salary'],
  ['Where', 'USDC on Base'],
  ['Billing currency', 'USD'],
  ['Invoiced', '€1,105.00'],
  ['Network fee', '0.25'],
  ['Payment date', '2026-06-15'],
  ['Invoice date', '31/05/2026'],
  ['Employee no', '46300'],
  ['Status', 'Pending'],
  ['Status', 'Unpaid'],
  ['Paid', 'no'],
  ['Paid by', 'Treasury'],
  ['Contract', 'Sent by post'],
  ['Approved', 'Yes'],
  ['Frequency', 'One-off'],
  ['Message', 'Thank you'],
  ['Old wallet', `0:${'cd'.repeat(32)}`],
])('"%s" saying "%s" stays a warning', (header, cell) => {
  expect(read(onBase(header, cell))).toMatchObject({
    errors: [],
    warnings: [{ code: 'unknown_column' }],
  });
});

const TON = { chain: 'ton' };

test.each<[string, Reading, string | RegExp]>([
  [`Wallet (Arbitrum),Amount (USDC)\n${A},7`, {}, '7.00 USDC arbitrum'],
  [`To,Amount (USDC on Base)\n${A},7`, {}, '7.00 USDC base'],
  [`[{"Address (Arbitrum)": "${A}", "amount": 7, "token": "USDC"}]`, {}, '7.00 USDC arbitrum'],
  [`Wallet (Arbitrum),Amount (USDC)\n${A},7`, { chain: 'base' }, /says arbitrum, but "base" was/],
  [`Wallet (Arbitrum),amount,token,chain\n${A},7,USDC,base`, {}, /says base, but the header/],
  [`Wallet (TRC20),Amount (USDC)\n${A},7`, { chain: 'base' }, /"TRC20" is not a known chain/],
  [
    `USDT wallet,amount,token,chain\n${A},7,USDC,ethereum`,
    { columns: { 'USDT wallet': 'recipient' } },
    /says USDC, but the header "USDT wallet" says USDT/,
  ],
  [
    `to,Net EUR,token,chain\n${A},7,USDC,base`,
    { columns: { 'Net EUR': 'amount' } },
    /in "EUR", and the row pays USDC/,
  ],
  [
    `to,Base pay,token,chain\n${A},7,USDC,arbitrum`,
    { columns: { 'Base pay': 'amount' } },
    '7.00 USDC arbitrum',
  ],
  [
    `{"network": "arbitrum", "transfers": [{"to": "${A}", "amount": 7}]}`,
    { token: 'USDC', chain: 'base' },
    /"network" says "arbitrum", and the row pays on base/,
  ],
  [`to,amount,Ticker\n${A},7,USDT`, { chain: 'ethereum' }, '7.00 USDT ethereum'],
  [
    `to,amount,Ticker\n${A},7,USDT`,
    { chain: 'ethereum', token: 'USDC' },
    /"USDT", and the row pays USDC/,
  ],
  [`to,amount,Currency code\n${A},7,USD`, { chain: 'base', token: 'USDC' }, '7.00 USDC base'],
  [`Wallet (Gnosis Safe),amount,token,chain\n${A},7,USDC,base`, {}, '7.00 USDC base'],
  [`Wallet (ERC20),amount,token,chain\n${A},7,USDC,base`, {}, /but the header .*=recipient/],
  [
    `Wallet (ERC20),amount,token,chain\n${A},7,USDC,base`,
    { columns: { 'Wallet (ERC20)': 'recipient' } },
    '7.00 USDC base',
  ],
  [`ETH address,amount,token\n${A},7,USDC`, { columns: { 'ETH address': 'recipient' } }, /chain/],
  [`to,amount,Token name,token\n${A},7,USD Coin,USDC`, { chain: 'base' }, '7.00 USDC base'],
  [`to,amount,coin,Memo (Tag)\n${T},7,USDT,0042`, TON, '7.00 USDT ton comment=0042'],
  [`to,amount,coin,Binance memo\n${T},7,USDT,0042`, TON, /credits a deposit by its comment/],
  [`to,amount,coin,note,comment\n${A},7,USDC,a,b`, { chain: 'base' }, '7.00 USDC base memo=a; b'],
  [`${T},7,TON\n${T},8.5,USDT,0042`, TON, '7.00 TON ton; 8.50 USDT ton comment=0042'],
  [`${T},1,200,USDT`, TON, /"200" is not a known token/],
  [`${T},7,USDT,ton`, TON, /There is no recipient column/],
  [
    `token_address,receiver,amount,id\n${USDC.address},${A},7,3`,
    { chain: 'base' },
    '7.00 USDC base',
  ],
])('%s, with %j, gives %s', (text, reading, expected) => {
  if (typeof expected === 'string') expect(outcomeOf(text, reading)).toBe(expected);
  else expect(outcomeOf(text, reading)).toMatch(expected);
});

test('a comment on an EVM row is said to stay off chain', () => {
  expect(read(onBase('comment', 'Wages')).warnings).toMatchObject([
    { line: 2, message: expect.stringMatching(/stays off chain/) },
  ]);
});

test('a whole number may be written 30.0, and not 30.5', () => {
  const swapping = (bps: string) =>
    read(`[{"to": "${A}", "amount": 1, "token": "USDC", "chain": "arbitrum", "actions":
      [{"do": "swap", "into": "${USDT.address}", "amount": "all", "slippageBps": ${bps}}]}]`);

  expect(swapping('30.0').rows[0]?.instructions?.actions).toMatchObject([{ slippageBps: 30 }]);
  expect(swapping('30.5').errors[0]?.message).toMatch(/whole number/);
});

const BASE = { chain: 'base' };

test.runIf(FIXTURES).each<[string, Reading, RegExp]>([
  ['chain-in-header.csv', {}, /^700.00 USDC arbitrum$/],
  ['chain-in-header.csv', BASE, /^2: .*says arbitrum, but "base"/],
  ['token-in-ignored-column.csv', { chain: 'ethereum' }, /^1200.00 USDC ethereum; 800.00 USDT/],
  [
    'token-in-ignored-column.csv',
    { chain: 'ethereum', token: 'USDC' },
    /^3: .*"USDT", and the row pays USDC/,
  ],
  ['invoice-currency.csv', {}, /^2: .*"EUR".*$/],
  ['stream-schedule.csv', { ...BASE, token: 'USDC' }, /^2: "start".*\n2: "end"/],
  ['already-paid-row.csv', BASE, /^2: "TxHash".*\n2: "Status".*$/],
  ['ton-memo-tag.csv', {}, /^50.00 USDT ton comment=104477$/],
  ['comment-on-evm.csv', {}, /^21.50 USDC base memo=March wages$/],
  ['airdrop-row-numbers.csv', BASE, /^310.50 USDC base; 95.00 USDC base$/],
  ['ton-multisend.csv', TON, /^1200.00 USDT ton; 25.50 USDT ton comment=004417$/],
  ['builder-empty-checksum.json', {}, /^4500.00 USDC base$/],
  ['builder-stale-checksum.json', {}, /^4500.00 USDC base$/],
])('the sample %s, with %j, gives %s', (name, reading, expected) => {
  const text = readFileSync(`${FIXTURES}/misread-files/${name}`, 'utf8');
  expect(outcomeOf(text, reading)).toMatch(expected);
});
