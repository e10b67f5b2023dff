import { concat, keccak256, pad, toHex } from 'viem';
import { expect, test } from 'vitest';
import { sum } from '../../src/shared/amount.ts';
import type { PracticeChain } from '../../src/shared/practice-network.ts';
import type { PlanResult } from '../../src/shared/views.ts';
import { CHAINS, codesOf, deskForEachTest, PAST_REWARD, usdc } from '../support/desk.ts';
import { dice } from '../support/dice.ts';
import { row, rows } from '../support/files.ts';
import { RawReply } from '../support/proxy.ts';

const desk = deskForEachTest({ protocols: ['eco', 'relay'] });

const AUTO = { from: 'auto' };

const originsOf = ({ transfers }: PlanResult): string[] => transfers.map(({ from }) => from.chain);
const feesOf = ({ transfers }: PlanResult): bigint => sum(transfers.map(({ from }) => from.fee));

/** Sets the account's USDC on every chain. One that is left out gets none. */
async function hold(balances: Partial<Record<PracticeChain, string>>): Promise<void> {
  desk.skipAudit('the opening balances are rewritten');

  for (const chain of CHAINS) {
    const client = desk.practice.client(chain);
    await client.setStorageAt({
      address: desk.practice.token(chain, 'USDC'),
      index: keccak256(concat([pad(desk.account), toHex(9, { size: 32 })])),
      value: toHex(usdc(balances[chain] ?? '0'), { size: 32 }),
    });
    await client.mine({ blocks: 1 });
  }
}

test('on seeded random balances, auto never overdraws, nor costs more than the best single origin', async () => {
  let compared = 0;

  for (const seed of [1, 2, 3, 4]) {
    const roll = dice(`origins ${seed}`);
    const balances = Object.fromEntries(CHAINS.map((chain) => [chain, `${roll() * 40}`]));
    await hold(balances);
    const file = Array.from({ length: 5 }, () =>
      row({ amount: `${50 + roll() * 7}`, chain: CHAINS[roll() % CHAINS.length]! }),
    );

    const auto = await desk.plan(file, AUTO);
    expect(auto.errors, `seed ${seed}`).toEqual([]);
    for (const chain of CHAINS) {
      const spends = auto.transfers.map(({ from }) => (from.chain === chain ? from.spend : 0n));
      expect(sum(spends)).toBeLessThanOrEqual(
        await desk.practice.balance(chain, 'USDC', desk.account),
      );

      const single = await desk.plan(file, { from: chain });
      if (single.errors.length > 0) continue;
      expect(feesOf(auto), `seed ${seed}, ${chain}`).toBeLessThanOrEqual(feesOf(single));
      compared++;
    }
  }
  expect(compared).toBeGreaterThan(2);
});

test('a file that no single chain covers is paid from several, and only once', async () => {
  await hold({ base: '250', arbitrum: '150' });
  const file = [...rows(2), row({ from_chain: 'base' })];

  const fixed = await desk.plan(file);
  expect(fixed.errors[0]!.message).toMatch(/on base.*It also has 150.00 USDC on arbitrum\.$/);

  const planned = await desk.api.batches.replan({ batch: fixed.batch!.id, from: 'auto' });
  expect(originsOf(planned)).toEqual(['arbitrum', 'base', 'base']);
  const renewed = await desk.api.batches.replan({ batch: fixed.batch!.id, keepPrices: true });
  expect(originsOf(renewed)).toEqual(originsOf(planned));
  await desk.until(await desk.approve(renewed), 'delivered');

  await hold({ ethereum: '1000' });
  const again = await desk.plan(file, AUTO);
  expect(again.transfers.map(({ id }) => id)).toEqual(planned.transfers.map(({ id }) => id));
  await desk.poll([]);
  expect(await desk.received(file)).toEqual(file.map(() => usdc('100')));
});

test('what another batch has approved is not chosen twice, nor a chain without gas', async () => {
  await hold({ base: '150', arbitrum: '150', ethereum: '5000' });
  await desk.practice.client('ethereum').setBalance({ address: desk.account, value: 0n });
  await desk.practice.client('ethereum').mine({ blocks: 1 });

  const first = await desk.plan([row()], AUTO);
  await desk.approve(first);
  const second = await desk.plan([row()], AUTO);
  await desk.approve(second);
  expect([first, second].flatMap(originsOf)).toEqual(['arbitrum', 'base']);

  const third = await desk.plan([row()], AUTO);
  expect(codesOf(third.errors)).toEqual(['shortfall']);
  expect(third.errors[0]!.message).toContain('5,000.00 USDC on ethereum (no gas there)');
});

test('a transfer whose origin was automatic is resent from that origin', async () => {
  await hold({ ethereum: '500' });
  await desk.practice.controls.setSolver('off');
  const file = [row({ rail: 'eco' })];
  const [sent] = await desk.pay(file, 'in_flight', AUTO);

  await desk.practice.controls.advance(PAST_REWARD);
  await desk.until([sent!], 'refundable');
  await desk.command('refund', sent!.id, '--yes');
  await desk.until([sent!], ({ canResend }) => canResend);
  await desk.practice.controls.setSolver('normal');

  const resent = await desk.api.transfers.resend({ id: sent!.id });
  expect(originsOf(resent)).toEqual(['ethereum']);
  await desk.until(await desk.approve(resent), 'delivered');
  expect((await desk.plan(file, AUTO)).transfers).toMatchObject([{ id: resent.transfers[0]!.id }]);
  expect(await desk.received(file)).toEqual([usdc('100')]);
});

test('the quotes that choose the origins do not grow with the file, and a fixed origin adds none', async () => {
  const { requests } = await desk.proxyService('eco');

  async function quotesFor(count: number): Promise<number> {
    requests.length = 0;
    const planned = await desk.plan(rows(count), AUTO);
    expect(new Set(originsOf(planned))).toEqual(new Set(['arbitrum']));
    return requests.length;
  }
  const few = await quotesFor(1);
  expect(few).toBeGreaterThan(0);
  expect(await quotesFor(60)).toBe(few);

  requests.length = 0;
  const fixed = await desk.plan([row()]);
  expect(requests).toHaveLength(few / 2);
  expect(fixed.batch!.review.saving).toEqual({
    transfers: 1,
    chains: ['arbitrum'],
    fees: [{ amount: feesOf(fixed), token: 'USDC', decimals: 6 }],
  });
});

test('a chain that is down is left out, and fails no plan that does not need it', async () => {
  await desk.pay([row({ chain: 'base' })]);
  await hold({ base: '50', arbitrum: '500', ethereum: '500' });
  await desk.proxyNode(
    'ethereum',
    () => new RawReply({ status: 401, type: 'text/plain', body: 'no key' }),
  );

  const auto = await desk.plan([row({ chain: 'base' })], AUTO);
  expect([auto.errors, originsOf(auto)]).toEqual([[], ['arbitrum']]);
  expect(codesOf((await desk.plan([row()])).errors)).toEqual(['shortfall']);
});

test('Compose leaves room for the draft that a transfer joins', async () => {
  await hold({ base: '500', arbitrum: '150' });
  const { compose } = desk.api;
  const cells = () => row({ from_chain: 'auto' });

  const batch = (await compose.add({ cells: cells() })).batch!.id;
  expect((await compose.preview({ cells: cells(), beside: batch })).quote!.from.chain).toBe('base');
  const added = await compose.add({ cells: cells(), into: { batch } });
  expect([added.errors, originsOf(added)]).toEqual([[], ['arbitrum', 'base']]);
});

test('the commands take an automatic origin, and a time to deliver within', async () => {
  const quoted = await desk.command(
    'quote',
    '5',
    'USDC',
    'arbitrum',
    row().recipient,
    '--from',
    'auto',
  );
  expect(quoted.stdout).toContain('Paid from arbitrum.');

  const hurried = await desk.command('plan', desk.file([row({ rail: 'eco' })]), '--within', '1s');
  expect(hurried.stdout).toContain('is to be delivered within 1 second');
});
