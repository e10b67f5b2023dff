// Payout files that name Tron or Solana, as people and other products write them.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readPayoutFile } from '../../src/main/desk/payouts/import/read-file.ts';
import { explorerLink } from '../../src/main/hosts/electron/explorer-link.ts';
import { plainAmount } from '../../src/shared/amount.ts';
import { transactionUrl } from '../../src/shared/families/explorer.ts';
import type { Reading } from '../../src/shared/reading.ts';
import { vocabulary } from '../support/files.ts';

const EVM = '0xF186Dea8b7C383e0cdeaeaa7D862cB3c0D4f1e5c';
const TRON = 'TXtEs6t2oUWQsNos7m68gbHdE9Q5n6x2oN';
const SOLANA = 'EcooiHrTiMnfUBMw297gvPwX55HD8SCxA61tBBLV3yaV';
const HEADER = 'recipient,amount,token,chain';

const STABLECOINS = { USDC: { decimals: 6 }, USDT: { decimals: 6 } };
const KNOWN = vocabulary({
  ethereum: { id: 1, tokens: STABLECOINS },
  tron: { id: 728126428, kind: 'tron', tokens: { USDT: { decimals: 6 } } },
  solana: { id: 101, kind: 'solana', tokens: STABLECOINS },
});

const ON_TRON = `${TRON} 7.00 USDT tron`;
const ON_SOLANA = `${SOLANA} 7.00 USDC solana`;

function outcomeOf(text: string, reading: Reading = {}): string {
  const { rows, errors } = readPayoutFile(text, KNOWN, reading);
  return errors.length > 0
    ? errors.map(({ message }) => message).join('\n')
    : rows
        .map((row) => `${row.recipient} ${plainAmount(row)} ${row.token} ${row.chain}`)
        .join('\n');
}

test.each<[string, string, Reading?]>([
  ...['TRC20', 'TRC-20', 'TRX', 'Tron (TRC20)', 'TRX:USDT'].map((chain): [string, string] => [
    `${HEADER}\n${TRON},7,USDT,${chain}`,
    ON_TRON,
  ]),
  ...['SOL', 'SPL', 'Solana (SPL)'].map((chain): [string, string] => [
    `${HEADER}\n${SOLANA},7,USDC,${chain}`,
    ON_SOLANA,
  ]),
  ...['TRON_USDT', 'USDT-TRC20', 'USDT (TRC20)', 'usdttrc20'].map((token): [string, string] => [
    `cryptoAddress,cryptoCurrency,amount,clientOrderId,comment\n${TRON},${token},7,A-1,Rent`,
    ON_TRON,
  ]),
  [
    `Charge Currency,Pay Currency,Pay Amount,Pay Network,Address,Destination Tag,Reference\nUSD,USDT,7,TRX:USDT,${TRON},,A-1`,
    ON_TRON,
  ],
  [`Address;Tag;Currency;Amount;Note\n'${SOLANA};;USDCSOL;7;`, ON_SOLANA],
  [`Wallet (TRC20),Amount (USDT)\n${TRON},7`, ON_TRON],
  [`Wallet (SOL),Amount (USDC)\n${SOLANA},7`, ON_SOLANA],
  [`recipient,amount,token\ntron:728126428:${TRON},7,USDT`, ON_TRON],
  [`recipient,amount,token\nsolana:${SOLANA},7,USDC`, ON_SOLANA],
  [`recipient,amount,token\nsolana:5eykt4UsFv8P8NJdTREpY1vzqKqZKvdp:${SOLANA},7,USDC`, ON_SOLANA],
  [`${TRON} 7`, ON_TRON, { token: 'USDT', chain: 'tron' }],
  [`${SOLANA},7`, ON_SOLANA, { token: 'USDC', chain: 'solana' }],
])('%j is read', (text, expected, reading) => {
  expect(outcomeOf(text, reading)).toBe(expected);
});

test.each<[string, RegExp]>([
  [`${EVM},7,USDT,tron`, /may be an EVM address that nobody holds on Tron/],
  [`41${EVM.slice(2)},7,USDT,tron`, /is in hex/],
  [`${EVM},7,USDC,solana`, /is an EVM address, and solana needs a Solana address/],
  [`${TRON},7,USDT,solana`, /is a Tron address, and solana needs/],
  [`${SOLANA},7,USDT,tron`, /is a Solana address, and tron needs .* begins with T/],
  [`${TRON},7,USDT,ethereum`, /is a Tron address, and ethereum needs/],
  [`${TRON.replace('6t2', '6t3')},7,USDT,tron`, /wrong checksum/],
  [`${TRON.slice(0, -1)},7,USDT,tron`, /not a Tron address: expected T and 33/],
  [`${TRON.toLowerCase()},7,USDT,tron`, /in one case/],
  [`${SOLANA.replace('L', 'k').toLowerCase()},7,USDC,solana`, /in one case/],
  [`${SOLANA.replace('o', '0')},7,USDC,solana`, /not a Solana address/],
  ['Ecoo…3yaV,7,USDC,solana', /is shortened/],
  [`tron:${TRON},7,USDT,solana`, /an address on tron, and the row pays on solana/],
  [`solana:EtWTRABZaYq6iMfeYKouRu166VU2xqa1:${SOLANA},7,USDC,solana`, /for another chain/],
  [`${EVM},7,USDT-TRC20,ethereum`, /says ethereum, but "USDT-TRC20" says TRC20/],
  [`${SOLANA},7,USDT,SOL:USDC`, /says USDT, but "SOL:USDC" says USDC/],
  [`${TRON},7,USDT,Tron (ERC20)`, /not a known chain/],
  [`${EVM},7,USDT1,ethereum`, /not a known token/],
])('the row %j is refused', (line, error) => {
  expect(outcomeOf(`${HEADER}\n${line}`)).toMatch(error);
});

test.each<[string, RegExp]>([
  [`recipient,Amount (SOL),token,chain\n${SOLANA},7,USDC,solana`, /converts nothing/],
  [`${HEADER},Proof\n${SOLANA},7,USDC,solana,${SOLANA}${SOLANA}`, /paid already/],
  [`${HEADER},Exchange UID\n${SOLANA},7,USDC,solana,1047`, /would not be sent/],
  [
    `${HEADER},actions\n${TRON},7,USDT,tron,"[{""do"":""unwrap"",""amount"":""all""}]"`,
    /cannot run on Tron/,
  ],
])('another column stops %j', (text, error) => {
  expect(outcomeOf(text)).toMatch(error);
});

test('a comment is sent on Solana, and stays off chain on Tron', () => {
  const example = readPayoutFile(readFileSync('examples/tron-and-solana.csv', 'utf8'), KNOWN);
  expect(example.rows.map(({ riders }) => riders?.comment).filter(Boolean)).toEqual(['104729']);

  const { rows, warnings } = readPayoutFile(`${HEADER},tag\n${TRON},7,USDT,tron,1047`, KNOWN);
  expect(rows[0]!.memo).toBe('1047');
  expect(rows[0]!.riders).toBeUndefined();
  expect(warnings[0]!.message).toMatch(/stays off chain/);
});

test("an exchange's memo that a spreadsheet has formatted gets a warning", () => {
  const formatted = ['104729.0', '104,729', '104.729', '104\u00a0729', '1,104,729.00'];
  const isFlagged = (memo: string): boolean =>
    readPayoutFile(`${HEADER},tag\n${SOLANA},7.00,USDC,solana,"${memo}"`, KNOWN).warnings.some(
      ({ code }) => code === 'comment_changed',
    );

  expect([...formatted, '104729', 'order 1,047', '10.47'].filter(isFlagged)).toEqual(formatted);
});

test.each([
  ['https://basescan.org/', 'evm', 'https://basescan.org/tx/ID'],
  ['https://tronscan.org', 'tron', 'https://tronscan.org/#/transaction/ID'],
  ['https://tronscan.org/#/', 'tron', 'https://tronscan.org/#/transaction/ID'],
  ['https://solscan.io/?cluster=devnet', 'solana', 'https://solscan.io/tx/ID?cluster=devnet'],
] as const)('the app opens a transaction on %s', (explorer, family, url) => {
  expect(explorerLink(transactionUrl(explorer, family, 'ID'), [explorer])).toBe(url);
});
