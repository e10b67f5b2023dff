import { join } from 'node:path';
import { sql } from 'kysely';
import { expect, test } from 'vitest';
import { UNSERVED_RECIPIENT } from '../../src/shared/practice-network.ts';
import { runCli } from '../support/cli.ts';
import { codesOf, deskForEachTest, PAST_REWARD, stagesOf, usdc } from '../support/desk.ts';
import { csv, type FileRow, row, rows } from '../support/files.ts';
import { newAddress } from '../support/practice-intents.ts';
import { onMethod, SILENCE } from '../support/proxy.ts';
import { diagnosed, only, sendStray, strangersIntent } from '../support/support.ts';

const desk = deskForEachTest();

test("a stranger's transfer is one and the same by any hash, id, address or link, and needs no key", async () => {
  desk.configure((config) => Object.assign(config, { accounts: {}, defaults: {} }));
  const { creator, recipient, hash, tx } = await strangersIntent(desk);

  const first = await only(desk, tx);
  const { stages } = await diagnosed(desk, first, 'delivered');
  expect(first).toMatchObject({
    found: true,
    rail: 'eco',
    account: creator,
    recipient,
    amount: usdc('100'),
    orderId: hash,
    originTx: tx,
  });
  const txOf = (name: string): string => stages.find((stage) => stage.name === name)!.tx!;

  const searchKeys = [
    hash,
    ` ${tx.toUpperCase().slice(2)}\u200b`,
    txOf('fulfilled'),
    txOf('withdrawn'),
    `https://arbiscan.example/tx/${txOf('fulfilled')}#eventlog`,
    creator.toLowerCase(),
    recipient,
    (await desk.order(first)).vault,
  ];
  for (const text of searchKeys) {
    const { transfers } = await desk.newHome().api.support.investigate({ text });
    expect(transfers, text).toMatchObject([
      { id: first.id, status: 'delivered', books: { left: usdc('100.05'), held: 0n } },
    ]);
    expect((await only(desk, text)).id).toBe(first.id);
  }

  expect((await desk.api.transfers.list({})).total).toBe(1);
  expect((await desk.api.audit.verify({})).faults).toEqual([]);
});

test("the desk's own transfers are found by reference and by hash, and never added again", async () => {
  const twin = row({ chain: 'base' });
  const paid = await desk.pay([row({ reference: 'INV-1' }), twin, twin, row({ chain: 'base' })]);

  expect(await only(desk, 'INV-1')).toMatchObject({ id: paid[0]!.id, found: false });
  for (const text of [paid[0]!.originTx!, 'inv-1', '#INV-1'])
    expect((await only(desk, text)).id).toBe(paid[0]!.id);
  expect(
    await desk.api.support.investigate({ text: paid[0]!.originTx!.slice(0, 50) }),
  ).toMatchObject({ transfers: [], remarks: [expect.stringMatching(/cut short: it has 48/)] });
  for (const text of [paid[1]!.originTx!, desk.account])
    await desk.api.support.investigate({ text });

  expect((await desk.api.transfers.list({})).total).toBe(4);
});

test("an intent that a stranger published in the treasury's name is never taken for the treasury's debt", async () => {
  await desk.practice.controls.setSolver('off');
  const payout = row();
  const terms = { inNameOf: desk.account, recipient: payout.recipient, funded: 1n };
  const forged = await only(desk, (await strangersIntent(desk, terms)).tx);
  const { warnings } = await desk.api.remedies.preview({ id: forged.id, step: 'top-up' });
  expect(warnings).toContainEqual(expect.stringMatching(/somebody else published it/));

  await desk.practice.controls.advance(PAST_REWARD);
  await desk.api.refunds.send({ ids: [forged.id] });
  await desk.until([forged], 'refunded');
  await desk.practice.controls.advance(60);
  expect(await desk.until([forged], ({ final }) => final)).toMatchObject([{ canResend: false }]);
  await expect(desk.api.transfers.resend(forged)).rejects.toThrow(/Somebody else sent it/);

  expect((await desk.plan([payout])).errors).toEqual([]);
  expect(await desk.api.transfers.get(forged)).toMatchObject({ resentAs: null });
  expect(await desk.spent()).toBe(-1n);
});

test('acknowledging a history drops an unsigned payment that an investigation has found paid', async () => {
  const file = [row({ chain: 'base' })];
  const planned = await desk.plan(file);
  const restored = desk.newHome();
  await sql`vacuum into ${join(restored.path, 'journal.sqlite')}`.execute(
    (await desk.home.open()).journal.db,
  );
  const [paid] = await desk.until(await desk.approve(planned), 'delivered');

  await restored.api.support.investigate({ text: paid!.originTx! });
  await restored.api.history.acknowledge();
  expect(await restored.api.transfers.get(paid!)).toMatchObject({ status: 'failed' });
});

test("with no journal, a batch's transaction gives all its transfers, and the expired ones come back", async () => {
  const file = [
    row(),
    row({ recipient: UNSERVED_RECIPIENT }),
    row({ recipient: UNSERVED_RECIPIENT, amount: '7' }),
  ];
  const sent = await desk.send(file);
  const [paid] = await desk.until(sent.slice(0, 1), (each) => stagesOf(each).includes('withdrawn'));
  await desk.practice.controls.advance(PAST_REWARD);

  const { path } = desk.newHome();
  const found = await runCli(path, 'investigate', paid!.originTx!, '--json');
  expect(
    found.json.transfers.map(({ orderId, diagnosis }: any) => [orderId, diagnosis.code]),
  ).toEqual([
    [sent[0]!.orderId, 'delivered'],
    [sent[1]!.orderId, 'refundable'],
    [sent[2]!.orderId, 'refundable'],
  ]);

  expect((await runCli(path, 'refund', '--all', '--yes')).status).toBe(0);
  expect(await desk.spent()).toBe(paid!.from.spend);
});

test('a plain payment is found too, and what is not found says where it was looked for', async () => {
  const recipient = newAddress();
  const { transactionHash } = await sendStray(desk, 'ethereum', 'USDT', recipient, 5n);
  expect(await only(desk, transactionHash)).toMatchObject({
    rail: 'direct',
    status: 'delivered',
    recipient,
    token: 'USDT',
    amount: 5n,
  });

  await desk.proxyNode('arbitrum', () => SILENCE);
  expect(await desk.api.support.investigate({ text: `0x${'12'.repeat(32)}` })).toEqual({
    transfers: [],
    looked: expect.arrayContaining(['the journal', 'ethereum', 'base', 'the eco rail']),
    unreached: [{ place: 'arbitrum', reason: expect.stringMatching(/gave no answer/) }],
    remarks: [],
  });
});

test('a restored backup recovers what it lacks, and pays neither that file nor its own old plans again', async () => {
  await desk.pay([row({ chain: 'base' })]);
  const planned = [row({ reference: 'INV-1' }), row({ chain: 'base', reference: 'INV-2' })];
  const transfers = await desk.approve(await desk.plan(planned));

  const restored = desk.newHome();
  await sql`vacuum into ${join(restored.path, 'journal.sqlite')}`.execute(
    (await desk.home.open()).journal.db,
  );
  const later = [
    row({ reference: 'INV-3' }),
    ...rows(3, { from_chain: 'ethereum', chain: 'ethereum', token: 'USDT' }),
  ];
  await desk.until(transfers, 'delivered');
  await desk.pay(later);

  const plan = (file: FileRow[]) =>
    restored.api.batches.plan({ name: 'a.csv', text: csv(file), options: {} });
  expect(codesOf((await plan(later)).errors)).toContain('journal_behind');

  const recovered = await runCli(restored.path, 'recover', desk.account, '--json');
  expect([recovered.status, recovered.json.chains.map(({ found }: any) => found)]).toEqual([
    0,
    [3, 3, 0],
  ]);

  await restored.api.sync({});
  expect(codesOf((await plan(later)).errors)).toEqual(Array(4).fill('repeat'));
  expect(codesOf((await plan(planned)).errors)).toEqual(['repeat']);
  expect(await restored.api.transfers.get({ id: 'INV-1' })).toMatchObject({
    found: true,
    status: 'delivered',
  });
  expect(await desk.received([...planned, ...later])).toEqual(Array(6).fill(usdc('100')));

  expect((await plan([row()])).errors).toEqual([]);
  expect((await restored.api.books.reconcile({})).differences).toEqual([]);
});

test('a recovery that is cut off goes on, and a payment that was resent is not resent again', async () => {
  await desk.practice.controls.setSolver('off');
  const [expired] = await desk.pay([row()], 'in_flight');
  await desk.practice.controls.advance(PAST_REWARD);
  await desk.practice.controls.setSolver('normal');
  await desk.until(await desk.approve(await desk.api.transfers.resend(expired!)), 'delivered');

  const node = await desk.proxyNode(
    'base',
    onMethod('eth_getTransactionReceipt', () => SILENCE),
  );
  const { api } = desk.newHome();
  const onBase = async () => (await api.history.recover({})).find(({ chain }) => chain === 'base');
  expect(await onBase()).toMatchObject({
    found: 0,
    behind: expect.stringMatching(/Recover again/),
  });

  node.meddle = undefined;
  expect(await onBase()).toMatchObject({ found: 2, behind: null });
  await expect(api.transfers.resend({ id: expired!.orderId! })).rejects.toThrow(
    /may have been resent/,
  );

  node.requests.length = 0;
  expect(await onBase()).toMatchObject({ found: 0 });
  const asked = node.requests.filter(({ method }) => method === 'eth_getTransactionReceipt');
  expect(asked.map(({ params }) => params[0])).not.toContain(expired!.originTx);
});
