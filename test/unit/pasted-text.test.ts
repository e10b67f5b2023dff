import { expect, test } from 'vitest';
import {
  namesIn,
  referencesIn,
  subjectOf,
  subjectsOf,
  whyIncomplete,
} from '../../src/main/desk/support/investigate/text.ts';
import { parseTicket } from '../../src/shared/cases.ts';

const HASH = `0x${'5caf'.repeat(16)}`;
const ADDRESS = '0xF186Dea8b7C383e0cdeaeaa7D862cB3c0D4f1e5c';
const ON_TRON = 'TLXp5WDhX7auVjpdv7q9K5wrXEUWsYAJYk';
const ON_SOLANA = '3p8gxahUoUQoobyjoGs7E7XLC6ZrDauhxLB8ZWqGatzu';

test.each([
  [`tx: ${HASH}`, HASH],
  [`TxHash:${HASH}`, HASH],
  [`I sent it from ${ADDRESS} (see ${HASH}).`, HASH],
  [`basescan.org/tx/${HASH}#eventlog`, HASH],
  [`here: www.basescan.org/address/${ADDRESS}`, ADDRESS],
  [`ethereum:${ADDRESS}`, ADDRESS],
  ['relay.link/transaction/req-7', 'req-7'],
  ['2026/INV 7', '2026/INV 7'],
])('%s is read as %s', (text, value) => {
  expect(subjectOf(text).value).toBe(value);
});

test.each(['INV-1042', '#INV-1042', 'ref: INV-1042', 'Invoice no. #INV-1042'])(
  '%s may be the reference INV-1042',
  (text) => expect(referencesIn(text)).toContain('INV-1042'),
);

test.each([
  [HASH.slice(0, -1), /cut short: it has 63 digits/],
  [`tx: ${HASH.slice(2, 50)}`, /cut short: it has 48 digits/],
  ['0x5caf…f316', /cut short: some of its digits/],
  [`basescan.org/tx/${HASH.slice(0, 20)}...`, /cut short/],
  ['see 3UJQqK…RdKnK', /some of its characters are left out/],
  [`tronscan.org/#/address/${ON_TRON.slice(0, -1)}x`, /a character is wrong or missing/],
  [ON_SOLANA.slice(0, -3), /a character is wrong or missing/],
  [`${HASH}0`, /too long: it has 65 digits/],
])('%s is said to be no whole hash', (text, why) => {
  expect(whyIncomplete(text)).toMatch(why);
});

test.each([HASH, ADDRESS, ON_TRON, ON_SOLANA, '20260301', 'face', 'Paid...maybe'])(
  '%s is not called cut short',
  (text) => {
    expect(whyIncomplete(text)).toBeNull();
  },
);

const HASHES = Array.from({ length: 20 }, (_, n) => `0x${`${n + 10}`.repeat(32)}`);

test.each(['\n', '\r\n', ' ', ',', ', ', ';', '\t', '","', ' | '])(
  'twenty hashes between %j are each read',
  (gap) => {
    const text = `From ${ADDRESS}: ${[...HASHES, HASHES[0]].join(gap)}.`;
    expect(subjectsOf(text).map(({ value }) => value)).toEqual(HASHES);
  },
);

test('a ticket with no hash is read for its addresses and references, and not its amounts', () => {
  const text = `Was 1,250.00 or 100 for ref:INV-7, #1042 or t_abcdef sent to ${ON_TRON} or ${ADDRESS}?`;
  expect(subjectsOf(text).map(({ value }) => value)).toEqual([ON_TRON, ADDRESS]);
  expect(namesIn(text)).toEqual(expect.arrayContaining(['INV-7', '1042', 't_abcdef']));
  expect(namesIn(text).filter((name) => ['100', '250.00', 'sent'].includes(name))).toEqual([]);
});

test.each([
  'javascript:alert(1)',
  'javascript://https://help.example/%0aalert(1)',
  'data:text/html,x',
  'file:///tickets/7',
  '//help.example/7',
  'https://',
  'https://sam:secret@help.example/7',
  'https://help.example/7\n8',
])("%j is no ticket's link", (text) => {
  expect(parseTicket(text)).toHaveProperty('error');
});
