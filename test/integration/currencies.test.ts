// Tokens that differ from USDC in their decimals, or in their currency.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseEther } from 'viem';
import { describe, expect, test } from 'vitest';
import { preferenceFor } from '../../src/main/desk/payouts/plan/ask.ts';
import { parseConfig } from '../../src/main/hosts/storage/config-text.ts';
import type { Row } from '../../src/shared/transfer.ts';
import { deploy, testArtifact } from '../support/contracts.ts';
import { codesOf, deskForEachTest, usdc } from '../support/desk.ts';
import { row } from '../support/files.ts';

const desk = deskForEachTest({ protocols: ['eco', 'across', 'oif', 'relay', 'trails'] });

test.each([
  [['eco', 'across', 'oif', 'lifi', 'relay', 'trails'], 'legacy'],
  [['across'], 'v1'],
])('18 decimals are paid from 6 and from 18, and pay 6, on %j (%s)', async (rails, apiVersion) => {
  desk.configure((config) => Object.assign(config.rails.across, { apiVersion }));

  // Six decimals cannot hold this amount, so its price must be rounded up.
  const fine = { token: 'DAI', amount: '100.000000000000000001' };
  const fromDai = { from_chain: 'ethereum', from_token: 'DAI' };
  const file = rails.flatMap((rail) => [
    row({ rail, ...fine, from_chain: 'base', from_token: 'USDC' }),
    row({ rail, ...fine, ...fromDai }),
    row({ rail, amount: '100.000001', ...fromDai }),
  ]);

  await desk.pay(file);

  const wanted = [parseEther(fine.amount), parseEther(fine.amount), usdc('100.000001')];
  for (const [index, received] of (await desk.received(file)).entries()) {
    expect(received, file[index]!.rail).toBeGreaterThanOrEqual(wanted[index % 3]!);
    expect(received, file[index]!.rail).toBeLessThan((wanted[index % 3]! * 101n) / 100n);
  }

  const count = BigInt(rails.length);
  expect((await desk.spent()) / count / usdc('1')).toBe(100n);
  expect((await desk.spent('ethereum', 'DAI')) / count / parseEther('1')).toBe(200n);
});

describe('EURC', () => {
  const euros = (changes: Record<string, string> = {}) =>
    row({ token: 'EURC', from_chain: 'ethereum', ...changes });

  // The practice DAI plays EURC. It is listed with no kind, as a person might list it.
  test.beforeEach(() => {
    const asDai = <T extends { token: string }>(each: T): T =>
      each.token === 'EURC' ? { ...each, token: 'DAI' } : each;
    const audits = desk.audits.splice(0);
    desk.audits.push(
      ...audits.map(
        (audit): typeof audit =>
          (transfers) =>
            audit(
              transfers.map((each) => ({
                ...each,
                from: asDai(each.from),
                holdings: each.holdings.map(asDai),
              })),
            ),
      ),
    );

    desk.configure(({ chains }) => {
      for (const { tokens } of [chains.ethereum, chains.arbitrum]) {
        tokens.EURC = tokens.DAI;
        delete tokens.DAI;
      }
    });
  });

  test('is paid from itself, and is never added to dollars', async () => {
    const file = [
      euros({ chain: 'ethereum' }),
      ...['relay', 'oif', 'lifi'].map((rail) => euros({ rail })),
      row({ chain: 'base', amount: '7' }),
    ];
    const planned = await desk.plan(file);
    const { id: batch, review } = planned.batch!;
    await expect(
      desk.api.batches.approve({ batch, digest: review.digest, total: '407' }),
    ).rejects.toThrow(/400.00 EURC \+ 7.00 USDC|7.00 USDC \+ 400.00 EURC/);
    await desk.until(await desk.approve(planned), 'delivered');

    const held = file
      .slice(0, 4)
      .map(({ chain, recipient }) => desk.practice.balance(chain as 'ethereum', 'DAI', recipient));
    expect(await Promise.all(held)).toEqual(Array(4).fill(parseEther('100')));

    const { days, total } = await desk.api.overview.activity({ days: 7 });
    expect(days.flatMap(({ amounts }) => amounts)).toMatchObject([{ amount: usdc('7') }]);
    expect(total.amounts.map(({ token }) => token).sort()).toEqual(['EURC', 'USDC']);
  });

  test.each([
    [{ from_token: 'USDC' }, /USDC is not at par with EURC/],
    [{ token: 'USDC', from_token: 'EURC', rail: 'relay' }, /EURC is not at par with USDC/],
    [{ chain: 'ethereum', from_token: 'USDC' }, /cannot carry it/],
    ...['eco', 'across', 'trails'].map((rail) => [{ rail }, /only dollar stablecoins/] as const),
  ])('is refused with %o', async (changes, reason) => {
    expect((await desk.plan([euros(changes)])).errors).toMatchObject([
      { code: 'no_rail', message: expect.stringMatching(reason) },
    ]);
  });

  test('has no fee floor or gas price in dollars', async () => {
    const client = desk.practice.client('ethereum');
    const gasFeed = await deploy(client, testArtifact('Feed'), 3_000n * 10n ** 8n, 0);
    desk.configure((config) => {
      config.chains.ethereum.gasFeed = gasFeed;
      config.fees = { maxBps: 1, minCap: '0.5' };
    });

    const small = [euros({ rail: 'relay' }), row({ rail: 'relay' })];
    expect((await desk.plan(small)).errors).toMatchObject([{ code: 'fee_over_cap', line: 2 }]);

    desk.configure((config) => Object.assign(config, { fees: {} }));
    const totalOf = async (cells: object) =>
      (await desk.api.compose.compare({ cells })).quotes[0]!.offer!.total;
    expect(await totalOf(euros())).toBeNull();
    expect(await totalOf(row({ from_chain: 'ethereum' }))).not.toBeNull();
  });

  test('is not ranked by what time is worth in dollars', async () => {
    desk.configure((config) => Object.assign(config, { routing: { costPerHour: '15' } }));
    const config = parseConfig(JSON.parse(readFileSync(join(desk.folder, 'config.json'), 'utf8')));
    const costFor = (token: string) =>
      preferenceFor(config, { chain: 'arbitrum', token } as Row, {}).costPerHour;

    expect([costFor('USDC'), costFor('EURC')]).toEqual(['15', '0']);
  });

  test('is under no limit or threshold that is set for dollars', async () => {
    const setPolicy = (policy: object) =>
      desk.configure(({ accounts }) => Object.assign(accounts[desk.role], { policy }));
    const [euro, dollar] = [euros({ chain: 'ethereum' }), row({ chain: 'base' })];

    setPolicy({ limits: [{ token: 'USDC', perTransfer: '1000' }] });
    expect((await desk.plan([euro])).errors[0]!.message).toMatch(/no limit for EURC/);

    setPolicy({ approvals: { above: '1000', required: 1, approvers: { ann: row().recipient } } });
    expect(codesOf((await desk.plan([euro])).warnings)).toContain('needs_approval');
    expect(codesOf((await desk.plan([dollar])).warnings)).not.toContain('needs_approval');
  });
});
