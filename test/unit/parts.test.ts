import { expect, test } from 'vitest';
import { digestOfPlan } from '../../src/main/desk/model/draft.ts';
import { sum } from '../../src/shared/amount.ts';
import type { Draft } from '../../src/shared/draft.ts';
import { type Split, splitAmount } from '../../src/shared/parts.ts';
import { dice } from '../support/dice.ts';

const money = (amount: bigint, decimals = 6) => ({ amount, token: 'USDC', decimals });

test('the parts of any amount are above zero, and add up to it exactly', () => {
  for (let seed = 0; seed < 500; seed++) {
    const roll = dice(seed);
    const decimals = [2, 6, 18][seed % 3]!;
    const whole = BigInt(101 + roll() * roll()) * 10n ** BigInt(decimals) + BigInt(roll());
    const split = { tranches: 1 + (roll() % 20), ...(seed % 2 && { testFirst: `${roll()}.01` }) };

    const { value: parts } = splitAmount(money(whole, decimals), split) as { value: bigint[] };
    expect([sum(parts), parts.length], `seed ${seed}`).toEqual([
      whole,
      split.tranches + (seed % 2),
    ]);
    expect(parts.every((part) => part > 0n)).toBe(true);
  }
});

test.each<[Split, string]>([
  [{ testFirst: '1' }, 'too little'],
  [{ testFirst: '0.999999', tranches: 2 }, 'too little'],
  [{ testFirst: '0' }, 'is zero'],
  [{ testFirst: '0.0000001' }, 'will not be rounded'],
])('1 USDC is not split as %o', (split, why) => {
  expect(splitAmount(money(1_000_000n), split)).toEqual({ error: expect.stringContaining(why) });
});

test("an approval covers a part's place in its payment", () => {
  const plan = { from: {}, to: {}, amount: 5n, spend: 5n };
  const digests = [undefined, 0, 1].map((index) => {
    const part = index === undefined ? undefined : { payment: 'p', index, amounts: [5n, 5n] };
    return digestOfPlan([{ id: 't', row: { part }, plan } as Draft]);
  });
  expect(new Set(digests).size).toBe(3);
});
