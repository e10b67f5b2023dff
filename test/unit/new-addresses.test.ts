import { expect, test } from 'vitest';
import { newAddressViolations } from '../../src/main/desk/controls/policy/new-addresses.ts';
import type { Draft } from '../../src/shared/draft.ts';
import { type Payee, payeeKeyOf } from '../../src/shared/payee.ts';

const address = 'EQCxE6mUtQJKFnGfaROTKOt1lZbDiiX1kCixRv7Nw2Id_sDs';
const act = { user: 'olga', by: 'Olga', at: '2027-01-01T00:00:00.000Z' };

function payee(name: string, comment: string | null, checks: object): Payee {
  const entry = { address, chain: 'ton', comment, token: null, added: act, ...checks };
  return { id: name, name, category: null, addresses: [entry] };
}

test.each([
  [undefined, false],
  ['invoice 7', false],
  ['1002', true],
])("at an exchange's confirmed address, whether the memo %j is held is %j", (comment, isHeld) => {
  const book = [payee('Ann', null, { confirmed: act }), payee('Bob', '1002', {})];
  const plan = { recipient: address, to: { chain: 'ton', family: 'ton' }, riders: { comment } };
  const drafts = [{ row: { line: 1 }, plan }] as Draft[];

  const errors = newAddressViolations({ secondPerson: true }, book, drafts, {
    own: [],
    now: new Date(),
  });
  expect(errors.map(({ message }) => message.includes('is new for "Bob"'))).toEqual(
    isHeld ? [true] : [],
  );
});

test("the key of the longest name fits in an entry of PostgreSQL's index", () => {
  expect(Buffer.byteLength(payeeKeyOf({ name: '\ufdfa'.repeat(1_000) })!)).toBeLessThan(2_700);
  expect(payeeKeyOf({ name: 'Ann\nLee' })).toBe('name ann\nlee');
});
