import { expect, test } from 'vitest';
import { dueRun, nextRun, refuseUnlessTiming } from '../../src/main/desk/automation/calendar.ts';
import { moveFor } from '../../src/main/desk/automation/level.ts';
import { derivedReference, ruleOfReference } from '../../src/shared/automation.ts';

test.each([
  ['a skipped time runs at the change', '30 2 * * *', '2027-03-27T02:00Z', '2027-03-28T01:00'],
  ['and not again that day', '30 2 * * *', '2027-03-28T01:00Z', '2027-03-29T00:30'],
  ['a doubled time runs the first time', '30 2 * * *', '2027-10-30T12:00Z', '2027-10-31T00:30'],
  ['and not the second', '30 2 * * *', '2027-10-31T00:30Z', '2027-11-01T01:30'],
  ['even if asked in the second hour', '30 2 * * *', '2027-10-31T01:10Z', '2027-11-01T01:30'],
  ['the last weekday is no Sunday', '0 9 LW * *', '2027-01-01T00:00Z', '2027-01-29T08:00'],
  ['February has no 31st', '0 9 31 * *', '2027-02-01T00:00Z', '2027-03-31T07:00'],
])('in Berlin, %s', (_, cron, after, next) => {
  expect(nextRun({ cron, timeZone: 'Europe/Berlin' }, after)).toBe(`${next}:00.000Z`);
});

test.each(['0 9 30 2 *', '* * * * * *', 'monthly', '61 9 * * *', '2027-01-01T09:00:00'])(
  '%s is refused as a timing',
  (cron) => expect(() => refuseUnlessTiming({ cron, timeZone: 'UTC' }, new Date())).toThrow(cron),
);

test('of the runs that were missed, only the latest is due', () => {
  const due = (now: string) =>
    dueRun({ cron: '0 9 1 * *', timeZone: 'UTC' }, '2027-01-01T09:00:00.000Z', new Date(now));

  expect([due('2026-06-01T00:00Z'), due('2027-02-01T08:59Z')]).toEqual([null, null]);
  expect(due('2027-02-01T09:00Z')).toEqual({ due: '2027-02-01T09:00:00.000Z' });
  expect(due('2027-04-10T00:00Z')).toEqual({
    due: '2027-04-01T09:00:00.000Z',
    skipped: { count: 2, first: '2027-02-01T09:00:00.000Z', last: '2027-03-01T09:00:00.000Z' },
  });
});

test.each([
  [100n, 0n, 0n, null],
  [99n, 0n, 0n, { topUp: 101n }],
  [10n, 40n, 0n, { topUp: 150n }],
  [10n, 90n, 0n, null],
  [150n, 0n, 100n, null],
  [300n, 500n, 0n, null],
  [301n, 0n, 0n, { sweep: 101n }],
  [900n, 0n, 500n, { sweep: 200n }],
  [900n, 0n, 700n, null],
])('a float that holds %i, with %i coming and %i going', (balance, incoming, outgoing, move) => {
  const band = { floor: 100n, target: 200n, ceiling: 300n };
  expect(moveFor(band, { balance, incoming, outgoing })).toEqual(move);
});

test("a run's references keep each row's own, and neither nest nor collide", () => {
  const of = (prefix: string, reference: string | null) =>
    derivedReference(prefix, { line: 2, reference });
  const [schedule, repeat] = ['s_0123456789/20270101T0900Z', 'b_0123456789/1'];

  expect(of(schedule, '#2')).not.toBe(of(schedule, null));
  expect(of(repeat, of(schedule, 'INV/7'))).toBe('b_0123456789/1/INV/7');
  expect(of(repeat, of(schedule, null))).toBe('b_0123456789/1#2');
  expect([of(schedule, null), of(repeat, null), 'INV-7'].map(ruleOfReference)).toEqual([
    's_0123456789',
    null,
    null,
  ]);
});
