// What is special to Trails. rails.test.ts has what it shares with every rail.
import { encodeFunctionData, erc20Abi, parseEther } from 'viem';
import { expect, onTestFinished, test } from 'vitest';
import { THIEF, UNSERVED_RECIPIENT } from '../../src/shared/practice-network.ts';
import {
  actionRow,
  DEPOSIT,
  expectAsSimulated,
  pauseLending,
  planJson,
  STAKE,
  SWAP_AND_LEND,
} from '../support/actions.ts';
import { codesOf, deskForEachTest, stagesOf, usdc } from '../support/desk.ts';
import { row, rows } from '../support/files.ts';
import { SILENCE } from '../support/proxy.ts';

const desk = deskForEachTest({ protocols: ['trails'], restarts: true });
const rail = 'trails';

/** Stands before the service, and meddles with the methods that are named. */
async function meddleWith(methods: Record<string, (body: any, forward: any) => any>) {
  const service = await desk.proxyService(rail, (body, forward) => {
    const method = service.heads[service.requests.indexOf(body)]!.path.split('/').at(-1)!;
    return methods[method] ? methods[method](body, forward) : forward();
  });
  return service;
}

test('actions run as simulated, and those that fail are refunded on the destination', async () => {
  const { practice } = desk;
  const scripts = [SWAP_AND_LEND, [DEPOSIT, STAKE]];
  const planned = await planJson(desk, ...scripts.map((actions) => actionRow(actions, { rail })));

  for (const transfer of await desk.until(await desk.approve(planned), 'delivered')) {
    await expectAsSimulated(practice, transfer);
  }

  await practice.controls.setSolver('off');
  const doomed = await planJson(desk, actionRow(SWAP_AND_LEND, { rail }));
  const transfers = await desk.until(await desk.approve(doomed), 'in_flight');
  await pauseLending(practice, 'DAI', true);
  onTestFinished(() => pauseLending(practice, 'DAI', false));
  await practice.controls.setSolver('normal');

  const [refunded] = await desk.until(transfers, 'refunded');
  expect(refunded!.summary).toMatch(/1,000.00 USDC is back in the account on arbitrum/);
  expect(refunded!.books).toMatchObject({ returned: usdc('1000'), fees: usdc('1.5'), held: 0n });
  expect(await desk.spent('arbitrum')).toBe(-usdc('1000'));
});

test('an exact input is quoted with where a refund would land, and spends no more', async () => {
  const cells = row({ rail, from_chain: 'ethereum', from_token: 'DAI', amount: '1001.5' });
  const planned = await desk.api.compose.add({ cells, exact: 'input' });
  expect(planned.warnings.map(({ message }) => message).join()).toMatch(
    /refund may land on arbitrum/,
  );
  expect(codesOf(planned.warnings)).toContain('unverified');

  await desk.until(await desk.approve(planned), 'delivered');
  expect(await desk.received([cells])).toEqual([usdc('1000')]);
  expect(await desk.spent('ethereum', 'DAI')).toBe(parseEther('1001.5'));
});

test('money that is stuck on the destination is recovered there, and only to the account', async () => {
  const stuck = row({ rail, recipient: UNSERVED_RECIPIENT, token: 'DAI', from_token: 'USDC' });
  const transfers = await desk.pay([stuck], 'refundable');
  const ids = transfers.map(({ id }) => id);
  expect(transfers[0]!.summary).toMatch(/no relayer serves .* address on arbitrum/);
  expect(transfers[0]!.reclaim).toMatchObject({ amount: usdc('100'), end: 'destination' });
  await expect(desk.api.transfers.resend(transfers[0]!)).rejects.toThrow(/Refund it first/);

  const refusals = {
    refund: /something else than pay the account/,
    amount: /brings back only/,
    chain: /typed data is not for its calls/,
    target: /something else than was signed for/,
  };
  for (const [about, reason] of Object.entries(refusals)) {
    await desk.practice.controls.setService(rail, { mode: 'lie', about: about as any });
    expect(await desk.api.refunds.send({ ids }), about).toMatchObject({
      refusals: [{ reason: expect.stringMatching(reason) }],
    });
  }
  await desk.practice.controls.setService(rail, { mode: 'normal' });

  const destination = desk.practice.client('arbitrum');
  await destination.setAutomine(false);
  expect(await desk.api.refunds.preview({ ids })).toMatchObject({
    refunds: [{ chain: 'arbitrum', token: 'DAI', amount: parseEther('100'), simulated: true }],
    gas: [{ signatures: 2 }],
  });
  expect((await desk.api.refunds.send({ ids })).refusals).toEqual([]);
  expect(await desk.poll(transfers)).toMatchObject([{ status: 'refund_pending' }]);
  expect((await desk.api.refunds.send({ ids })).refusals).toHaveLength(1);
  await destination.mine({ blocks: 1 });

  const [refunded] = await desk.until(transfers, 'refunded');
  expect(stagesOf(refunded!).slice(-3)).toEqual(['funded', 'forwarded', 'refunded']);
  expect(refunded!.books).toMatchObject({ returned: usdc('100'), fees: usdc('0.15') });
  expect(await desk.spent('arbitrum', 'DAI')).toBe(-parseEther('100'));
  expect(await desk.nonce('arbitrum')).toBe(1);
});

test('an intent that was never executed is recovered at once, or returns after a week', async () => {
  const service = await meddleWith({ ExecuteIntent: (_, forward) => forward({}) });
  const transfers = await desk.pay(rows(2, { rail }), 'in_flight');

  await desk.practice.controls.advance(700);
  service.meddle = undefined;
  const [first] = await desk.until(transfers, 'refundable');
  expect(first!.summary).toMatch(/no longer execute it.* on base/);
  expect((await desk.api.support.diagnose(first!)).diagnosis).toMatchObject({
    next: 'Refund it. It may still arrive, so do not pay it another way.',
    reply: expect.stringMatching(/has not arrived yet, and may still do so. Please do not send it/),
  });

  expect((await desk.api.refunds.send({ ids: [first!.id] })).refusals).toEqual([]);
  expect(await desk.until([first!], 'refunded')).toMatchObject([{ final: false }]);
  expect((await desk.api.support.diagnose(first!)).diagnosis.next).toMatch(
    /Resend it once it is final/,
  );
  expect(await desk.spent()).toBe(usdc('100.15'));
  expect((await desk.api.overview.needs({ limit: 5 })).needs).toMatchObject([
    { kind: 'refundable' },
    { kind: 'refund_not_final', transfer: { id: first!.id } },
  ]);

  await desk.practice.controls.advance(7 * 86_400);
  await desk.until(transfers, 'refunded');
  expect(await desk.spent()).toBe(0n);
});

test('money that the bridge paid out for a deposit which was undone is followed until it is back', async () => {
  const base = desk.practice.client('base');
  await desk.practice.controls.advance(1);
  const before = await base.getBlockNumber();
  const transfers = await desk.send([row({ rail, recipient: UNSERVED_RECIPIENT })]);
  const { destination } = await desk.order(transfers[0]!);
  await desk.until(transfers, (each) => stagesOf(each).includes('forwarded'));
  await expect
    .poll(() => desk.practice.balance('arbitrum', 'USDC', destination.address))
    .toBe(usdc('100'));

  await base.setAutomine(false);
  const depth = Number((await base.getBlockNumber()) - before);
  await base.request({ method: 'anvil_reorg', params: [depth, []] } as any);
  await base.setAutomine(true);
  await desk.practice.sendAs('base', desk.role, { to: desk.account });
  await desk.practice.controls.advance(60);

  expect(await desk.until(transfers, 'failed')).toMatchObject([{ final: false, canResend: false }]);
  await desk.practice.controls.advance(7 * 86_400);
  expect(await desk.until(transfers, 'refunded')).toMatchObject([
    { books: { left: 0n, added: usdc('100'), returned: usdc('100') } },
  ]);
  expect([await desk.spent(), await desk.spent('arbitrum')]).toEqual([0n, -usdc('100')]);
});

test('without --wait, pay stays until its deposit is in a block and its intent is executed', async () => {
  const base = desk.practice.client('base');
  let refusals = 2;
  await meddleWith({ ExecuteIntent: (body, forward) => forward(refusals-- > 0 ? {} : body) });
  await base.setAutomine(false);

  const file = [row({ rail })];
  const paying = desk.command('pay', desk.file(file), '--yes');
  const pending = { address: desk.account, blockTag: 'pending' } as const;
  await expect.poll(() => base.getTransactionCount(pending)).toBe(1);
  await base.setAutomine(true);
  await base.mine({ blocks: 1 });

  expect(await paying).toMatchObject({ status: 0 });
  await expect.poll(() => desk.received(file)).toEqual([usdc('100')]);
});

test('no estimate puts off a recovery for ever, and a part of the money is no refund', async () => {
  await desk.practice.controls.setSolver('off');
  await meddleWith({
    async QuoteIntent(_, forward) {
      const quote = await forward();
      quote.intent.quote.estimatedDuration = 1e9;
      return quote;
    },
    CommitIntent: ({ intent }) => ({ intentId: intent.intentId }),
    ExecuteIntent: () => ({ intentStatus: 'EXECUTING' }),
  });
  const transfers = await desk.pay([row({ rail })], 'in_flight');
  await desk.practice.controls.advance(7_300);
  await desk.until(transfers, 'refundable');

  const base = desk.practice.client('base');
  const { address } = (await desk.order(transfers[0]!)).origin;
  const args = [desk.account, usdc('60')] as const;
  await base.setBalance({ address, value: parseEther('1') });
  await base.impersonateAccount({ address });
  await base.sendUnsignedTransaction({
    from: address,
    to: desk.practice.token('base', 'USDC'),
    data: encodeFunctionData({ abi: erc20Abi, functionName: 'transfer', args }),
  });
  await desk.practice.controls.advance(1);

  expect(await desk.until(transfers, 'attention')).toMatchObject([
    {
      summary: expect.stringMatching(/Only 60.00 USDC of 100.15 USDC came back/),
      canResend: false,
    },
  ]);
});

test('a renewed quote brings no new risk, and one that breaks a decoder counts as silence', async () => {
  const transfers = await desk.approve(await desk.plan([row({ rail })]));
  await desk.practice.controls.advance(3_600);

  let unlock = '1';
  await meddleWith({
    async QuoteIntent(_, forward) {
      const quote = await forward();
      return { ...quote, intent: { ...quote.intent, timedRefundUnlockTimestamp: unlock } };
    },
  });
  const [unsigned] = await desk.poll(transfers);
  expect((await desk.api.batches.get({ batch: unsigned!.batch })).review.errors).toMatchObject([
    { message: expect.stringMatching(/new one the desk cannot check the other signers/) },
  ]);
  expect([unsigned!.status, await desk.nonce()]).toEqual(['planned', 0]);

  unlock = '9'.repeat(78);
  await expect(desk.api.compose.compare({ cells: row({ rail }) })).rejects.toThrow(
    /The quote from trails could not be read/,
  );
});

test('intents go back as they came, outlast a restart, and are not delivered on a word', async () => {
  const { controls } = desk.practice;
  const novelties: unknown[] = [];
  const pages: unknown[] = [];

  await controls.setSolver('off');
  await meddleWith({
    async QuoteIntent(_, forward) {
      const quote = await forward();
      return { ...quote, intent: { ...quote.intent, novelty: [null, '007'] } };
    },
    CommitIntent({ intent: { novelty, ...intent } }, forward) {
      novelties.push(novelty);
      return forward({ intent });
    },
    async GetIntentHistory(body, forward) {
      pages.push(body.page);
      const page = await forward({ ...body, page: { ...body.page, pageSize: 2 } });
      for (const each of page.intents) if (each.status === 'EXECUTING') each.status = 'SUCCEEDED';
      return page;
    },
  });
  const file = rows(3, { rail });
  const transfers = await desk.pay(file, 'in_flight');
  expect(novelties).toEqual(file.map(() => [null, '007']));

  pages.length = 0;
  for (const { status, summary } of await desk.poll(transfers)) {
    expect([status, summary]).toEqual(['in_flight', expect.stringMatching(/shows no payment/)]);
  }
  expect(pages).toHaveLength(2);

  await controls.down();
  await controls.up();
  await meddleWith({ GetIntentHistory: () => SILENCE });
  await controls.setSolver('normal');
  await desk.until(transfers, ({ status, stale }) => status === 'delivered' && !stale);
  expect(await desk.received(file)).toEqual(file.map(() => usdc('100')));
});

test('nothing is paid into an address that is not shown to be ours, or that Trails does not know', async () => {
  let tamper = (_: any): unknown => undefined;
  await meddleWith({
    async QuoteIntent(_, forward) {
      const quote = await forward();
      tamper(quote);
      return quote;
    },
    CommitIntent: ({ intent }, forward) => forward({ intent: { ...intent, salt: '1' } }),
  });

  const honest = tamper;
  const tamperings: [RegExp, typeof tamper][] = [
    [/lacks the configurations/, (quote) => delete quote.destinationConfiguration],
    [/not the wallet/, ({ intent }) => Object.assign(intent, { destinationIntentAddress: THIEF })],
    [/no address on the destination/, ({ intent }) => delete intent.destinationIntentAddress],
  ];
  for (const [reason, how] of tamperings) {
    tamper = how;
    expect((await desk.plan([row({ rail })])).errors).toMatchObject([
      { message: expect.stringMatching(reason) },
    ]);
  }

  tamper = honest;
  expect(await desk.send([row({ rail })])).toMatchObject([{ status: 'planned' }]);
  expect([await desk.nonce(), await desk.spent()]).toEqual([0, 0n]);
});
