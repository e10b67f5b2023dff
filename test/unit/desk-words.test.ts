import { expect, test } from 'vitest';
import { looksLikeRows } from '../../src/renderer/batches/opening/paste.ts';
import { shortHex } from '../../src/renderer/format/names.ts';
import { spokenLines } from '../../src/renderer/format/problems.ts';
import { stepOf } from '../../src/renderer/overview/need-row.tsx';
import { badgeOfStage } from '../../src/renderer/transfers/detail/stage-badges.ts';
import type { Need } from '../../src/shared/overview.ts';
import type { Stage } from '../../src/shared/transfer-state.ts';
import type { NetworkView } from '../../src/shared/views.ts';
import { inDeskWords, isoTime } from '../../src/shared/words.ts';

test.each([
  ['If this is a new payment, say so (--again).', 'If this is a new payment, say so.'],
  ['Say what to do with it (--column "Paid (y/n)=ignore").', 'Say what to do with it.'],
  ['Ask ann (waybill approvals request B-1 FILE). Then publish.', 'Ask ann. Then publish.'],
  ['Pair it (waybill keys tonconnect).', 'Pair it.'],
  ['Test it (--test-first), or split it (--tranches).', 'Test it, or split it.'],
  ['It is above 1% (fees.maxBps).', 'It is above 1% (fees.maxBps).'],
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

test('a short order id is shown whole', () => {
  expect(['0', '4812345'].map(shortHex)).toEqual(['0', '4812345']);
});

test('the timeline tells a refund to the recipient from one to another address', () => {
  const [recipient, other] = [`0x${'11'.repeat(20)}`, `0x${'22'.repeat(20)}`] as const;
  const labelOf = (to: string) =>
    badgeOfStage({ name: 'refunded', to } as Stage, { recipient }, { title: 'Relay' }).label;

  expect(labelOf(recipient)).toBe('Refunded to the recipient');
  expect(labelOf(other)).toBe('Refunded to another address');
});

test('Needs you does not offer to resend what may have been paid elsewhere, or cannot be signed', () => {
  const stepFor = (verdict: string, account: string) =>
    stepOf(
      { kind: 'unpaid', transfer: { account, resendAdvice: { verdict } } } as Need,
      {
        accounts: [{ tron: 'ours' }, { tron: 'watched', watched: true }],
      } as NetworkView,
    );

  expect(stepFor('safe', 'ours')).toBe('Resend…');
  expect(stepFor('unknown', 'ours')).toBe('Look into it');
  expect(stepFor('safe', 'watched')).toBe('Look into it');
});

test('a deadline beyond any date can still be shown', () => {
  expect(isoTime(99_999_999_999_999 * 60)).toBe('9999-12-31T23:59:59.000Z');
});

test.each([
  [[2], 'line 2'],
  [[2, 3, 9], 'lines 2, 3 and 9'],
  [[2, 3, 4, 5, 6, 7, 8], 'lines 2, 3, 4, 5, 6 and 2 more'],
])('a problem that lines %j share names them once', (lines, words) => {
  expect(spokenLines(lines)).toBe(words);
});
