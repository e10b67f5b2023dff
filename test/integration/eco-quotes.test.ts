import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { encodeFunctionData, erc20Abi, parseAbi } from 'viem';
import { expect, test } from 'vitest';
import { finished, startCli } from '../support/cli.ts';
import { codesOf, deskForEachTest, usdc } from '../support/desk.ts';
import { dearerBy, doctorQuotes, useEarlierPortal } from '../support/eco.ts';
import { row, rows } from '../support/files.ts';
import { eventTexts } from '../support/journal.ts';
import { newAddress } from '../support/practice-intents.ts';
import { onMethod, RawReply, rpcResult, SILENCE } from '../support/proxy.ts';

const desk = deskForEachTest();

test("a quote's own intent is used where it pays the exact amount, with the hash and vault of the Portal", async () => {
  const quoted: string[] = [];
  await desk.proxyService('eco', async (_, forward) => {
    const quote = await forward();
    quoted.push(quote.intentHash);
    return quote;
  });
  await desk.practice.controls.setSolver('off');

  const [transfer] = await desk.pay([row({ amount: '98765.432101' })], 'in_flight');

  expect(quoted).toContain(transfer!.orderId);
  const { portal, vault } = await desk.order(transfer!);
  const status = await desk.practice.client('base').readContract({
    address: portal,
    abi: parseAbi(['function getRewardStatus(bytes32) view returns (uint8)']),
    args: [transfer!.orderId as `0x${string}`],
  });
  expect(status).toBe(1);
  expect(await desk.practice.balance('base', 'USDC', vault)).toBe(await desk.spent());
});

test('the vault is worked out for the build that is known, and asked of any other', async () => {
  await desk.practice.controls.setSolver('off');
  const [asked] = await desk.pay([row()], 'in_flight');
  await useEarlierPortal(desk, 'base');
  const [derived] = await desk.pay([row()], 'in_flight');

  for (const transfer of [asked!, derived!]) {
    const { vault } = await desk.order(transfer);
    expect(await desk.practice.balance('base', 'USDC', vault)).toBe(transfer.from.spend);
  }
});

test('a price with a fixed part and a share is found, and the recipient gets the exact amount', async () => {
  await desk.proxyService(
    'eco',
    dearerBy((input) => (input * 5n) / 10_000n),
  );
  const file = [row()];

  const [transfer] = await desk.pay(file);

  expect(await desk.received(file)).toEqual([usdc('100')]);
  // 100.108785 less 5 basis points, rounded down, and less 0.058731, is 100.
  expect(await desk.spent()).toBe(usdc('100.108785'));
  expect((await desk.order(transfer!)).quote).not.toBeNull();
});

test('a quote of another shape gives neither its intent nor its price', async () => {
  const refusal = async () => {
    const { errors, transfers } = await desk.plan([row()]);
    expect([codesOf(errors), transfers]).toEqual([['no_rail'], []]);
    return errors[0]!.message;
  };

  await desk.practice.controls.setService('eco', { mode: 'cctp' });
  expect(await refusal()).toMatch(/runs on base itself, as a route through CCTP/);
  await desk.practice.controls.setService('eco', { mode: 'normal' });

  await desk.proxyService('eco', async (_, forward) => ({ ...(await forward()), execution: null }));
  expect(await refusal()).toMatch(/holds no intent/);

  await doctorQuotes(desk, ({ reward }) => Object.assign(reward, { prover: newAddress() }));
  expect(await refusal()).toMatch(/names the prover/);

  await doctorQuotes(desk, ({ route }) => {
    const args = [newAddress(), route.tokens[0].amount] as const;
    route.calls[0].data = encodeFunctionData({ abi: erc20Abi, functionName: 'transfer', args });
  });
  expect(await refusal()).toMatch(/another recipient/);
});

test("a solver's 502 refuses its own row, once, and an outage's 502 does not pass for one", async () => {
  const file = rows(12);
  const declined = file.slice(0, 10).map(({ recipient }) => recipient);
  await desk.practice.controls.setService('eco', { mode: 'decline' });
  expect((await desk.plan([row()])).errors[0]!.message).toMatch(/solver rejected/);
  await desk.practice.controls.setService('eco', { mode: 'normal' });

  const body = JSON.stringify({ status: 502, code: 'solver-error', title: 'No' });
  const service = await desk.proxyService('eco', ({ destination }, forward) =>
    declined.includes(destination.recipient)
      ? new RawReply({ status: 502, type: 'application/problem+json', body })
      : forward(),
  );
  const { errors } = await desk.plan(file);
  expect(errors.map(({ line }) => line)).toEqual(declined.map((_, index) => index + 2));
  const asked = service.requests.map(({ destination }) => destination.recipient);
  expect(asked.filter((recipient) => declined.includes(recipient))).toHaveLength(10);

  service.meddle = () => new RawReply({ status: 502, type: 'text/html', body: 'Bad Gateway' });
  await expect(desk.plan([row()])).rejects.toMatchObject({ code: 'UNAVAILABLE' });
});

test('actions are priced as a custom quote of their calls, and go out as that intent', async () => {
  const service = await desk.proxyService('eco');
  await desk.api.recipes.save({ name: 'save', actions: '[{"do":"deposit","amount":"all"}]' });

  const [transfer] = await desk.pay([row({ recipe: 'save' })]);

  const { route, quote } = await desk.order(transfer!);
  const calls = route.calls.map((call: object) => ({ ...call, value: '0' }));
  expect([quote, calls.length]).toEqual([expect.any(String), 2]);
  expect(service.requests.map(({ type, destination }) => [type, destination.calls])).toEqual([
    ['custom', calls],
    ['custom', calls],
  ]);
});

test('200 rows from arbitrum, approved ten minutes late, are quoted again and delivered on those intents', async () => {
  const quoted = new Set<string>();
  const service = await desk.proxyService('eco', async (_, forward) => {
    const quote = await forward();
    quoted.add(quote.intentHash);
    return quote;
  });
  const file = rows(200, { from_chain: 'arbitrum', chain: 'base' });
  const planned = await desk.plan(file);
  expect(codesOf(planned.warnings)).not.toContain('not_quoted');
  // Only the first eight, which are asked for at once, do not know the fee.
  expect(service.requests).toHaveLength(208);

  quoted.clear();
  await desk.practice.controls.advance(600);
  const delivered = await desk.until(await desk.approve(planned), 'delivered');

  expect(delivered.filter(({ orderId }) => !quoted.has(orderId!))).toEqual([]);
  expect(await desk.received(file)).toEqual(file.map(() => usdc('100')));
  expect(await desk.spent('arbitrum')).toBe(200n * usdc('100.058731'));
});

test('a quoted intent that is unsent a minute before its deadline is cancelled, and never funded', async () => {
  const node = await desk.proxyNode(
    'base',
    onMethod('eth_sendRawTransaction', (request) => rpcResult(request, '0x')),
  );
  const sent = await desk.send([row()]);

  await desk.practice.controls.advance(240);
  node.meddle = undefined;

  await desk.until(sent, 'failed');
  expect(await desk.spent()).toBe(0n);
});

test('a plan that was approved as quoted is not sent as an intent built here', async () => {
  const planned = await desk.plan([row()]);
  await desk.practice.controls.advance(100);
  await doctorQuotes(desk, ({ reward }) => Object.assign(reward, { deadline: 2n ** 40n }));

  const { status, json } = await desk.cli('publish', planned.batch!.id, '--yes', '--json');

  expect([status, json.errors[0].message]).toEqual([2, expect.stringMatching(/not be a quoted/)]);
  expect(await desk.nonce()).toBe(0);
});

test('a quote for a Portal that config.json does not pin is refused', async () => {
  await desk.proxyService('eco', async (_, forward) => {
    const quote = await forward();
    quote.execution.transaction.to = newAddress();
    return quote;
  });

  expect((await desk.plan([row()])).errors).toMatchObject([
    { message: expect.stringMatching(/config.json pins 0x\w+ on base/) },
  ]);

  await doctorQuotes(desk, ({ route }) => {
    route.portal = newAddress();
  });
  expect((await desk.plan([row()])).errors).toMatchObject([
    { message: expect.stringMatching(/config.json pins 0x\w+ on arbitrum/) },
  ]);
});

test('an expired quote is refreshed at the same price, and not at a higher one', async () => {
  const [cheap, dear] = [await desk.plan([row()]), await desk.plan([row()])];
  await desk.practice.controls.advance(400);

  const [paid] = await desk.until(await desk.approve(cheap), 'delivered');
  expect(paid!.orderId).not.toBe(cheap.transfers[0]!.orderId);
  expect(await desk.spent()).toBe(cheap.transfers[0]!.from.spend);

  await desk.proxyService(
    'eco',
    dearerBy(() => 1n),
  );
  for (const _ of ['first', 'second']) {
    const { status, json } = await desk.command('publish', dear.batch!.id, '--yes', '--json');
    expect([status, ...codesOf(json.errors)]).toEqual([2, 'price_moved']);
  }
  expect(await desk.spent()).toBe(cheap.transfers[0]!.from.spend);
});

test('a fee may rise on renewal by what the review said, and by no more', async () => {
  desk.configure((config) => {
    config.fees = { maxRisePercent: 20 };
  });
  const [within, beyond] = [await desk.plan([row()]), await desk.plan([row()])];
  const { spend, fee } = within.transfers[0]!.from;
  expect(within.warnings).toContainEqual(expect.objectContaining({ code: 'fee_may_rise' }));
  await desk.practice.controls.advance(400);

  const service = await desk.proxyService(
    'eco',
    dearerBy(() => fee / 5n),
  );
  await desk.until(await desk.approve(within), 'delivered');
  expect(await desk.spent()).toBe(spend + fee / 5n);

  service.meddle = dearerBy(() => fee / 5n + 1n);
  await desk.poll(await desk.approve(beyond));
  expect(codesOf((await desk.api.batches.whole({ batch: beyond.batch!.id })).errors)).toEqual([
    'price_moved',
  ]);
});

test("a solver's refusal after approval holds its own row, until it quotes again", async () => {
  const file = [row(), row(), row({ chain: 'base' })];
  const planned = await desk.plan(file);
  await desk.practice.controls.advance(70);

  const body = JSON.stringify({ status: 502, code: 'solver-error', title: 'No' });
  const service = await desk.proxyService('eco', ({ destination }, forward) =>
    destination.recipient === file[0]!.recipient
      ? new RawReply({ status: 502, type: 'application/problem+json', body })
      : forward(),
  );
  const [refused, ...others] = await desk.approve(planned);
  await desk.until(others, 'delivered');
  expect(await desk.poll([refused!])).toMatchObject([
    { held: expect.stringContaining('no quote') },
  ]);

  service.meddle = undefined;
  await desk.until([refused!], 'delivered');
  expect(await desk.received(file)).toEqual(file.map(() => usdc('100')));
});

test('with the service down nothing is planned, unless the operator sets a reward', async () => {
  await desk.proxyService('eco', () => SILENCE);
  const file = [row()];

  await expect(desk.plan(file)).rejects.toMatchObject({ code: 'UNAVAILABLE' });

  await desk.pay(file, 'delivered', { rewardBps: 10 });
  expect(await desk.spent()).toBe(usdc('100.10'));
});

test("a service's key, and one in a node's URL, reach neither the journal nor the output", async () => {
  const secret = 'not-for-the-record';
  const service = await desk.proxyService('eco');
  const node = await desk.proxyNode('arbitrum');
  desk.configure(({ chains }) => {
    chains.arbitrum.rpc = [`${node.url}/?key=${secret}`];
  });
  const run = (...args: string[]) =>
    finished(startCli(desk.folder, args, { WAYBILL_ECO_API_KEY: secret }));

  const paid = await run('pay', desk.file([row()]), '--yes', '--wait', '--json');
  node.meddle = () => SILENCE;
  const stale = await run('sync', '--json');

  expect([paid.status, stale.status]).toEqual([0, 1]);
  expect(service.heads[0]).toMatchObject({ path: '/v1/quotes', headers: { 'x-api-key': secret } });

  const journal = readdirSync(desk.folder).filter((name) => name.startsWith('journal'));
  const written = journal.map((name) => readFileSync(join(desk.folder, name), 'latin1'));
  const shown = JSON.stringify(await desk.api.network.describe());
  expect(
    [
      ...written,
      ...eventTexts(desk.folder),
      shown,
      paid.stdout,
      paid.stderr,
      stale.stdout,
      stale.stderr,
    ].join(),
  ).not.toContain(secret);
});
