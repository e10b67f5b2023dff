// Nodes that refuse transactions as Nitro, Bor and geth do. No refusal may leave an account stuck.
import { keccak256, parseGwei } from 'viem';
import { expect, test } from 'vitest';
import type { TransferView } from '../../src/shared/views.ts';
import { deskForEachTest, usdc } from '../support/desk.ts';
import { type FileRow, row, rows } from '../support/files.ts';
import { onMethod, rpcResult } from '../support/proxy.ts';
import { feeCap, leastTip, oneSlot, refusing, sizeLimit } from '../support/strict-node.ts';

const desk = deskForEachTest();
const HERE = { chain: 'base' };
const SEND = 'eth_sendRawTransaction';

async function expectPaidOnce(file: FileRow[]): Promise<void> {
  expect(await desk.received(file)).toEqual(file.map(() => usdc('100')));
  expect(await desk.spent()).toBe(usdc('100') * BigInt(file.length));
}

async function successorsOf(transfers: TransferView[]): Promise<TransferView[]> {
  const resent = await desk.until(transfers, ({ resentAs }) => resentAs !== null);
  return desk.until(
    resent.map(({ resentAs }) => ({ id: resentAs! })),
    'delivered',
  );
}

test("expired payments are cancelled in nonce order on Arbitrum's sequencer, and the account goes on", async () => {
  const swallow = onMethod(SEND, (request) => rpcResult(request, keccak256(request.params[0])));
  const node = await desk.proxyNode('arbitrum', swallow);
  const from = { from: 'arbitrum' };
  const expired = await desk.send([...rows(3), row({ chain: 'base' })], from);
  await desk.practice.controls.advance(86_500);

  node.meddle = undefined;
  await desk.until(expired, 'failed');
  expect(await desk.nonce('arbitrum')).toBeGreaterThan(2);

  await desk.pay([row()], 'delivered', from);
  expect(await desk.spent('arbitrum')).toBe(usdc('100'));
});

test('a transaction that is too large is paid in smaller ones, once its cancellation is final', async () => {
  const client = desk.practice.client('base');
  await desk.proxyNode('base', refusing(sizeLimit(9_000)));
  await client.setAutomine(false);
  const file = rows(150, HERE);
  const transfers = await desk.send(file);

  await desk.poll(transfers);
  await client.mine({ blocks: 1 });
  const [cancelled] = await desk.until(transfers, 'failed');
  expect(cancelled!.summary).toMatch(
    /No node would take .*oversized data.*Do not pay it another way/,
  );
  expect((await desk.poll(transfers))[0]!.resentAs).toBeNull();

  await client.setAutomine(true);
  await desk.practice.controls.advance(0);
  await Promise.all([desk.api.sync({}), desk.twin().sync({})]);
  await successorsOf(transfers);
  await expectPaidOnce(file);

  // Another process knows the limit, and has nothing refused.
  const next = await desk.cli('pay', desk.file(rows(150, HERE)), '--yes', '--wait');
  expect(next.status, next.stderr).toBe(0);
});

test('a row that is paid by hand while it waits to be split is warned of, and stops the resend', async () => {
  await desk.proxyNode('base', refusing(sizeLimit(400)));
  const client = desk.practice.client('base');
  await client.setAutomine(false);
  const file = rows(6, HERE).map((each, index) => ({ ...each, reference: `INV-${index}` }));
  const transfers = await desk.send(file);
  await desk.poll(transfers);
  await client.mine({ blocks: 1 });
  await desk.until(transfers, 'failed');

  expect(await desk.api.batches.get({ batch: transfers[0]!.batch })).toMatchObject({
    resending: 6,
  });
  expect(await desk.api.support.diagnose({ id: transfers[0]!.id })).toMatchObject({
    diagnosis: {
      code: 'resending',
      step: null,
      reply: expect.stringContaining('do not pay it another way'),
    },
  });
  const byHand = await desk.plan([{ ...file[0]!, reference: 'BY-HAND' }]);
  expect(byHand.warnings).toContainEqual(
    expect.objectContaining({
      code: 'recent_payment',
      message: expect.stringContaining('about to send it again'),
    }),
  );

  await desk.proxyNode('base');
  await client.setAutomine(true);
  await desk.poll(await desk.approve(byHand));
  await desk.practice.controls.advance(0);
  const resent = await desk.until(transfers, ({ resentAs }) => resentAs !== null);

  expect(await desk.poll([{ id: resent[0]!.resentAs! }])).toMatchObject([{ status: 'planned' }]);
  await expectPaidOnce([file[0]!]);
});

test('a batch that is cancelled while it waits to be split is not sent again', async () => {
  await desk.proxyNode('base', refusing(sizeLimit(400)));
  const client = desk.practice.client('base');
  await client.setAutomine(false);
  const transfers = await desk.send(rows(6, HERE));
  await desk.poll(transfers);
  await client.mine({ blocks: 1 });
  await desk.until(transfers, 'failed');

  await desk.api.batches.cancel({ batch: transfers[0]!.batch });
  await client.setAutomine(true);
  await desk.practice.controls.advance(0);

  await desk.until(transfers, ({ canResend }) => canResend);
  expect((await desk.poll(transfers))[0]).toMatchObject({
    resentAs: null,
    summary: expect.not.stringContaining('sends it again'),
  });
  expect(await desk.spent()).toBe(0n);
});

test("a transaction over the node's fee cap is repriced at its own nonce, or split if no price fits", async () => {
  const client = desk.practice.client('base');
  const atBaseFee = async (gwei: string): Promise<void> => {
    await client.setAutomine(false);
    await client.setNextBlockBaseFeePerGas({ baseFeePerGas: parseGwei(gwei) });
    await client.mine({ blocks: 1 });
  };

  // Signed at twice the base fee, and the cap leaves room for one and a half times.
  await atBaseFee('100');
  const few = rows(20, HERE);
  const planned = await desk.plan(few);
  await desk.proxyNode(
    'base',
    refusing(feeCap(planned.batch!.review.gas[0]!.gas * parseGwei('150'))),
  );
  const transfers = await desk.poll(await desk.approve(planned));
  await desk.poll(transfers);
  await client.mine({ blocks: 1 });

  await desk.until(transfers, 'delivered');
  expect(await desk.nonce()).toBe(2);

  // A node with a cap that is not known yet, which no price that would be mined can meet.
  await atBaseFee('100');
  const many = rows(20, HERE);
  await desk.proxyNode(
    'base',
    refusing(feeCap(planned.batch!.review.gas[0]!.gas * parseGwei('50'))),
  );
  const refused = await desk.send(many);
  await desk.poll(refused);
  await client.setAutomine(true);
  await desk.until(refused, 'failed');
  await desk.practice.controls.advance(0);

  await successorsOf(refused);
  await expectPaidOnce([...few, ...many]);
});

test("a tip under the node's floor is raised to it at once, and the next payment starts there", async () => {
  const floor = parseGwei('25');
  const node = await desk.proxyNode('base', refusing(leastTip(floor)));
  const file = [row(HERE), row(HERE)];
  for (const each of file) await desk.pay([each]);

  expect(node.requests.filter(({ method }) => method === SEND)).toHaveLength(3);
  await expectPaidOnce(file);
});

test('an account that may have one transaction pooled sends them in turn, with no trouble', async () => {
  const client = desk.practice.client('base');
  await desk.proxyNode('base', refusing(oneSlot(desk.nonce)));
  await client.setAutomine(false);
  const file = rows(3, HERE);
  const transfers = await desk.send(file);

  expect(await desk.api.sync({})).toMatchObject({ sending: true, blocked: false, troubles: [] });
  await client.setAutomine(true);
  await desk.until(transfers, 'delivered');
  await expectPaidOnce(file);
});

test('a payment that is refused for no known reason frees its nonce after ten minutes', async () => {
  const refused = row(HERE);
  await desk.proxyNode(
    'base',
    refusing(
      ({ raw }) => raw.includes(refused.recipient.slice(2).toLowerCase()) && 'address is filtered',
    ),
  );
  const stuck = await desk.send([refused]);
  await desk.practice.controls.advance(601);

  const [failed] = await desk.until(stuck, 'failed');
  expect(failed!.summary).toContain('address is filtered');

  const file = [row(HERE)];
  await desk.pay(file);
  await expectPaidOnce(file);
});
