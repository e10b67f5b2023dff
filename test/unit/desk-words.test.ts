import { expect, test } from 'vitest';
import { looksLikeRows } from '../../src/renderer/batches/opening/paste.ts';
import { inDeskWords } from '../../src/renderer/format/problems.ts';
import { isoTime } from '../../src/shared/words.ts';

test.each([
  ['If this is a new payment, say so (--again).', 'If this is a new payment, say so.'],
  ['Say what to do with it (--column "Paid (y/n)=ignore").', 'Say what to do with it.'],
  ['Deploy them: waybill contracts deploy --chain base', 'Deploy them in Settings, under Chains.'],
  ['Pair it (waybill keys tonconnect).', 'Pair it.'],
  ['Check it (waybill doctor, or Home in Settings).', 'Check it (Home in Settings).'],
])('a screen says "%s" with no flag or command', (message, expected) => {
  expect(inDeskWords(message)).toBe(expected);
});

test.each([
  [`0x${'ab'.repeat(20)} 5`, true],
  ['Hosting EU\t5\nRent\t7', true],
  ['correct horse, battery 9', false],
  [`0x${'ab'.repeat(32)}`, false],
  ['1. abandon\n2. ability\n3. able', false],
])('pasting %j on the Batches list opens a draft: %s', (text, expected) => {
  expect(looksLikeRows(text)).toBe(expected);
});

test('a deadline beyond any date can still be shown', () => {
  expect(isoTime(99_999_999_999_999 * 60)).toBe('9999-12-31T23:59:59.000Z');
});
