import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { keyOf } from '../../src/main/desk/controls/screening/screen.ts';
import { readList } from '../../src/shared/screening/read-list.ts';
import { inChunks, sdnXml } from '../support/sdn.ts';

const HEX = '0xa614f803B6FD780986A42c78Ec9c7f77e6DeD13C';
// USDT's contract on Tron, whose bytes are the above.
const TRON = 'TR7NHqjeKQxGTCi8q8ZY4pL8otSzgjLj6t';
const SOLANA = 'EPjFWdd5AufqSSqeM2qN1xzybapC8G4wEGGkZwyTDt1v';
const TON = 'EQCxE6mUtQJKFnGfaROTKOt1lZbDiiX1kCixRv7Nw2Id_sDs';

const read = (text: string, size?: number) => readList('file', inChunks(text, size));

test.each([1, 7, 65_536])('SDN.XML is read whole in chunks of %i bytes', async (size) => {
  const text = `\uFEFF${sdnXml([HEX, TRON])}`;
  expect(await read(text, size)).toEqual({
    list: 'ofac',
    published: new Date().toISOString().slice(0, 10),
    digest: createHash('sha256').update(text).digest('hex'),
    records: 4,
    fault: null,
    entries: [
      { address: HEX, label: 'Zoë ROE & SONS 1' },
      { address: TRON, label: 'Zoë ROE & SONS 2' },
    ],
  });
});

test.each([
  [sdnXml([HEX]).slice(0, -5), /cut short/],
  [sdnXml([HEX]).slice(0, 700), /cut short/],
  [sdnXml([HEX], { stated: 9 }), /3 records, and its Record_Count is 9/],
  [sdnXml([HEX]).replace(/<Record_Count>.*/, ''), /no Record_Count/],
  [sdnXml([]), /no addresses/],
])('a file that is not whole says so (%#)', async (text, fault) => {
  expect((await read(text)).fault).toMatch(fault);
});

test.each([
  [' \n', /is empty/],
  ['<!DOCTYPE html><html><body>Sorry</body></html>', /not OFAC's SDN.XML/],
  [sdnXml([HEX]).replace(/\d\d\/\d\d\//, '02/30/'), /no Publish_Date/],
  [`${HEX}\r\n${HEX.slice(0, -1)}`, /line 2/],
  [TRON.toLowerCase(), /line 1/],
  ['x'.repeat(20_000), /too long/],
])('what is no list is refused (%#)', async (text, words) => {
  await expect(read(text, 43)).rejects.toThrow(words);
});

test('a plain list takes a header, comments, notes and any checksum', async () => {
  const miscased = HEX.replace('a6', 'A6');
  const { list, entries } = await read(
    `address,note\r\n# ours\r\n${miscased}, Fraud\r\n\r\n${TON}`,
    5,
  );
  expect([list, entries]).toEqual([
    'own',
    [
      { address: miscased, label: 'Fraud' },
      { address: TON, label: '' },
    ],
  ]);
});

test.each([
  [HEX, HEX.toUpperCase(), true],
  [HEX, TRON, true],
  [TRON, `41${HEX.slice(2)}`, true],
  [TRON, TRON.replace('NH', 'Nh'), false],
  [SOLANA, SOLANA.replace('EP', 'Ep'), false],
  [TON, '0:b113a994b5024a16719f69139328eb759596c38a25f59028b146fecdc3621dfe', true],
])('%s matches %s: %s', (a, b, matches) => {
  expect(keyOf(a) === keyOf(b)).toBe(matches);
});
