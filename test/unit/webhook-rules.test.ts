// Pure functions only. Nothing here connects, or looks a name up.
import { expect, test } from 'vitest';
import { parseWebhookUrl, redacted, refusalOf } from '../../src/main/webhooks/address.ts';
import { advanced, type Cursor } from '../../src/main/webhooks/cursor.ts';
import { retryDelayMs, whyDisabled } from '../../src/main/webhooks/retries.ts';
import { parseEvents } from '../../src/shared/webhooks.ts';

test.each([
  '169.254.7.9',
  '169.254.255.255.',
  '2851997449',
  '0xa9fe0709',
  '0251.0376.7.9',
  '169.254.1801',
  '%31%36%39.254.7.9',
  'example.com@169.254.7.9:8080',
  '[fe80::1]',
  '[FEBF::1]',
  '[::ffff:169.254.7.9]',
  '[0:0:0:0:0:ffff:a9fe:709]',
  '[::169.254.7.9]',
  '[::ffff:0:a9fe:709]',
  '[64:ff9b::a9fe:709]',
  '[2002:a9fe:709::1]',
])('a URL at %s is refused as link-local', (host) => {
  expect(parseWebhookUrl(`http://${host}/in`)).toEqual({
    error: expect.stringMatching(/link-local/),
  });
});

test.each([
  '127.0.0.1:9',
  '[::1]',
  '10.0.0.8',
  '192.168.1.2',
  '[fd12::1]',
  '169.255.0.1',
  'erp.example',
])('a URL at %s is allowed', (host) =>
  expect(parseWebhookUrl(`https://${host}/in`)).toHaveProperty('value'),
);

test.each(['file:///T0KEN', 'erp.example/T0KEN', ''])('%j is no URL, and is not quoted', (text) => {
  expect(parseWebhookUrl(text)).toEqual({ error: expect.not.stringContaining('T0KEN') });
});

test('a name is refused if any address that it resolves to is link-local', () => {
  expect(refusalOf(['10.0.0.8', '::1'])).toBeNull();
  for (const address of ['169.254.7.9', 'fe80::1%eth0', '::ffff:169.254.7.9'])
    expect(refusalOf(['10.0.0.8', address])).toMatch(address);
});

test('a URL is shown without its password, path and query', () => {
  const urls = ['https://a:b@erp.example:8443/T?k=1', 'https://erp.example'];
  expect(urls.map(redacted)).toEqual(['https://erp.example:8443/…', 'https://erp.example']);
});

test('events are given by type or by group, and a misspelt one is refused', () => {
  expect(parseEvents(['transfer', ' alert.low_gas'])).toEqual({
    value: ['transfer.*', 'alert.low_gas'],
  });
  expect(parseEvents(['transfer.paid'])).toEqual({
    error: expect.stringContaining('"transfer.paid"'),
  });
});

const NOW = new Date('2027-01-01T00:00:00Z');
const HOUR = 3_600;

test('retries follow the standard, with jitter, and then go on daily', () => {
  const gaps = Array.from(
    { length: 11 },
    (_, at) => retryDelayMs({ status: 500 }, at + 1, NOW, 0) / 1000,
  );
  expect(gaps).toEqual([
    5,
    300,
    1_800,
    ...[2, 5, 10, 14, 20, 24, 24, 24].map((each) => each * HOUR),
  ]);
  expect(retryDelayMs({ failure: 'refused' }, 1, NOW, 1)).toBeCloseTo(5_500);
});

test.each([
  ['120', 120],
  ['Fri, 01 Jan 2027 01:00:00 GMT', HOUR],
  ['0', 5],
  ['soon', 5],
  ['99999999999999999', 24 * HOUR],
])('Retry-After: %s puts the next try %i s away', (retryAfter, seconds) => {
  expect(retryDelayMs({ status: 429, retryAfter }, 1, NOW, 0)).toBe(1000 * seconds);
});

test.each([
  ['standard', 410, 1, false, true],
  ['standard', 404, 1, true, false],
  ['slack', 404, 1, false, true],
  ['standard', 500, 9, true, false],
  ['standard', 500, 10, true, true],
  ['standard', 500, 10, false, false],
] as const)(
  '%s, HTTP %i at attempt %i, silent %s: disabled %s',
  (kind, status, tries, isSilent, is) => {
    expect(whyDisabled(kind, { status }, tries, isSilent) !== null).toBe(is);
  },
);

test('a cursor stays short, and has a mark not far behind any place in the log', () => {
  let cursor: Cursor = [];
  for (let seq = 1; seq <= 20_000; seq++) cursor = advanced(cursor, { seq, hash: '' });

  expect(cursor.length).toBeLessThan(20);
  for (const back of [1, 10, 100, 1_000]) {
    const mark = cursor.findLast(({ seq }) => seq <= 20_000 - back)!;
    expect(20_000 - mark.seq).toBeLessThanOrEqual(4 * back);
  }
});
