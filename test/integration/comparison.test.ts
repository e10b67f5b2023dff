import { parseEther } from 'viem';
import { expect, test } from 'vitest';
import type { RailQuote } from '../../src/shared/comparison.ts';
import { deploy, testArtifact } from '../support/contracts.ts';
import { codesOf, deskForEachTest, usdc } from '../support/desk.ts';
import { csv, row, rows } from '../support/files.ts';
import { RawReply } from '../support/proxy.ts';

const desk = deskForEachTest({ protocols: ['eco', 'oif', 'relay'] });

async function compare(asked: object = {}): Promise<RailQuote[]> {
  return (await desk.api.compose.compare({ cells: row(), ...asked })).quotes;
}

const railsOf = (all: { rail: string }[]): string[] => all.map(({ rail }) => rail);

test('rails are ranked by cost or by speed, each with its terms and its record here', async () => {
  await desk.pay([row({ rail: 'relay' })]);

  const cheapest = await compare();
  expect(cheapest.map(({ rail, offer }) => [rail, offer!.fee.amount, offer!.refund!.by])).toEqual([
    ['eco', usdc('0.058731'), 'desk'],
    ['lifi', usdc('0.09'), 'desk'],
    ['relay', usdc('0.10'), 'rail'],
    ['oif', usdc('0.12'), 'desk'],
  ]);
  expect(cheapest[0]!.offer).toMatchObject({ floor: { amount: usdc('100') }, total: null });
  expect(cheapest.map(({ record }) => record.delivered)).toEqual([0, 0, 1, 0]);

  // LI.FI quotes no time.
  expect(railsOf(await compare({ rank: 'speed' }))).toEqual(['relay', 'eco', 'oif', 'lifi']);
});

test("a composed transfer joins a draft on the rail that its preview showed, whatever the draft's ranking", async () => {
  const { compose, batches } = desk.api;
  const batch = (await compose.add({ cells: row(), rank: 'speed' })).batch!.id;

  const cells = row();
  expect((await compose.preview({ cells })).quote!.rail).toBe('eco');
  expect(railsOf((await compose.add({ cells, into: { batch } })).transfers)).toEqual([
    'relay',
    'eco',
  ]);
  expect(railsOf((await batches.replan({ batch })).transfers)).toEqual(['relay', 'eco']);
});

test('a row that no rail takes is given one reason', async () => {
  desk.configure(({ chains }) => Object.assign(chains.ethereum.tokens.DAI, { kind: 'volatile' }));
  const unfit = await desk.plan([
    row({ chain: 'base', recipient: desk.account }),
    row({ chain: 'ethereum', token: 'DAI', from_chain: 'base', from_token: 'USDC' }),
  ]);
  expect(unfit.errors.map(({ message }) => message)).toEqual([
    'Direct cannot carry it: the account would pay itself.',
    'Eco cannot carry it: it carries only stablecoins. Nor can any other rail.',
  ]);

  for (const rail of ['eco', 'oif', 'lifi', 'relay']) {
    await desk.proxyService(
      rail,
      () =>
        new RawReply({
          status: 400,
          type: 'application/json',
          body: '{"message": "No liquidity"}',
        }),
    );
  }
  const [refused] = (await desk.plan([row()])).errors;
  expect(refused!.message).toMatch(/^[^.]+\. 3 other rails refused it too\.$/);
});

test('gas counts toward the cost where a fresh feed prices it', async () => {
  const priceEtherAt = async (dollars: bigint, age: number): Promise<void> => {
    const client = desk.practice.client('base');
    const gasFeed = await deploy(client, testArtifact('Feed'), dollars * 10n ** 8n, age);
    desk.configure(({ chains }) => Object.assign(chains.base, { gasFeed }));
  };

  await priceEtherAt(3_000n, 0);
  const quotes = await compare();
  for (const { fee, gas, total } of quotes.map(({ offer }) => offer!)) {
    const cost = (gas!.amount * usdc('3000') + parseEther('1') - 1n) / parseEther('1');
    expect(total!.amount).toBe(fee.amount + cost);
  }
  // A deposit is lighter than an intent's vault, by more than it costs in fees.
  expect(quotes[0]!.rail).toBe('relay');

  await priceEtherAt(3_000n, 2 * 86_400);
  expect((await compare())[0]).toMatchObject({ rail: 'eco', offer: { total: null } });
});

test('a rail that is slow, down or lying is shown with its reason, and the next is taken', async () => {
  const { setService } = desk.practice.controls;
  await setService('eco', { mode: 'slow' });
  await setService('lifi', { mode: 'garble' });
  await setService('oif', { mode: 'lie', about: 'recipient' });

  const [quotes, paid] = await Promise.all([compare(), desk.pay(rows(2))]);

  expect(quotes.map(({ rail, reason }) => `${rail}: ${reason}`)).toEqual([
    'relay: null',
    expect.stringMatching(/^eco: .*took too long/),
    expect.stringMatching(/^oif: .*another recipient/),
    expect.stringMatching(/^lifi: .*not what it should be/),
  ]);
  expect(railsOf(paid)).toEqual(['relay', 'relay']);
});

test("a batch mixes rails, and a row's own rail comes before the option", async () => {
  const file = [row({ rail: 'oif' }), row(), row({ rail: 'eco' })];
  const free = [row(), row({ chain: 'base' })];

  expect(railsOf(await desk.pay(file, 'delivered', { rail: 'lifi' }))).toEqual([
    'oif',
    'lifi',
    'eco',
  ]);
  expect(railsOf(await desk.pay(free, 'delivered', { rank: 'speed' }))).toEqual([
    'relay',
    'direct',
  ]);
  expect(await desk.received([...file, ...free])).toEqual(Array(5).fill(usdc('100')));
  expect(await desk.spent()).toBe(usdc('500.368731'));
});

test('an exact input buys the most that each rail gives, across tokens too', async () => {
  const cells = row({ from_chain: 'ethereum', from_token: 'DAI', amount: '1000' });

  const quotes = await compare({ cells, exact: 'input' });
  expect(railsOf(quotes)).toEqual(['eco', 'lifi', 'relay', 'oif']);
  for (const { offer } of quotes) {
    expect(offer!.spend.amount).toBeLessThanOrEqual(parseEther('1000'));
    expect(offer!.spend.amount).toBeGreaterThan(parseEther('999.99'));
  }

  await desk.until(
    await desk.approve(await desk.api.compose.add({ cells, exact: 'input' })),
    'delivered',
  );
  expect(await desk.received([cells])).toEqual([quotes[0]!.offer!.floor.amount]);
  expect(await desk.spent('ethereum', 'DAI')).toBe(quotes[0]!.offer!.spend.amount);
});

test('on mainnet, a quote that cannot be checked in full waits for the operator to allow it', async () => {
  const planOnMainnet = (allowUnverified: boolean) => {
    desk.configure((config) => {
      const signer = { kind: 'keystore', file: 'key.json' };
      Object.assign(config, { network: 'mainnet' });
      Object.assign(config.accounts[desk.role], { signer, permits: true });
      Object.assign(config.rails.relay, { allowUnverified });
    });
    const text = csv([row({ rail: 'relay' })]);
    return desk.newHome().api.batches.plan({ name: 'a.csv', text, options: {} });
  };

  expect((await planOnMainnet(false)).errors).toMatchObject([
    { message: expect.stringMatching(/cannot check .* until rails.relay.allowUnverified is set/) },
  ]);

  const { errors, warnings } = await planOnMainnet(true);
  expect(codesOf(errors)).toEqual(['home_unchecked']);
  expect(codesOf(warnings)).toContain('unverified');
});

test('a large batch is quoted afresh a wave at a time, just before each is signed', async () => {
  const file = rows(52, { rail: 'oif', amount: '1' });
  const transfers = await desk.approve(await desk.plan(file));
  await desk.practice.controls.advance(3_600);

  const seen: string[] = [];
  const noting = (what: (request: any) => string | null) => (request: any, forward: any) => {
    const step = what(request);
    if (step && step !== seen.at(-1)) seen.push(step);
    return forward();
  };
  const service = await desk.proxyService(
    'oif',
    noting(() => 'quote'),
  );
  await desk.proxyNode(
    'base',
    noting(({ method }) => (method === 'eth_sendRawTransaction' ? 'send' : null)),
  );
  await desk.until(transfers, 'delivered');

  expect(seen).toEqual(['quote', 'send', 'quote', 'send']);
  expect(service.requests).toHaveLength(52);
  expect(await desk.received(file)).toEqual(file.map(() => usdc('1')));
});
